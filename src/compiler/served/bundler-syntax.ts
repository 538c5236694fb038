// Finds the code that a bundler reads before it runs, and would no longer know with anything put into it.
import type { Node } from 'oxc-parser';
import { isFunction, unwrap, type Path } from '../syntax/tree';

const BUILD_NAMES = /^(process|module|require|__webpack\w+|__DEV__)$/;

function isOfBuild(given: Node): boolean {
  const node = unwrap(given);
  switch (node.type) {
    case 'MemberExpression':
      return isOfBuild(node.object);
    case 'CallExpression':
      return isOfBuild(node.callee);
    case 'ChainExpression':
      return isOfBuild(node.expression);
    case 'NewExpression':
      return node.callee.type === 'Identifier' && /^(URL|(Shared)?Worker)$/.test(node.callee.name)
        ? node.arguments.some(isOfBuild)
        : false;
    case 'UnaryExpression':
      return node.operator === 'typeof' && Reflect.get(node.argument, 'name') === 'window';
    case 'MetaProperty':
      return node.meta.name === 'import';
    case 'Identifier':
      return BUILD_NAMES.test(node.name);
    // styled-jsx takes its template out.
    case 'JSXElement':
      return Reflect.get(node.openingElement.name, 'name') === 'style';
    default:
      return node.type === 'ImportExpression';
  }
}

/** A branch that such a condition rules out is not bundled, and may import what a page cannot have. */
function conditionAround(path: Path): Path | undefined {
  let found: Path | undefined;
  for (let inner = path; inner.parent; inner = inner.parent) {
    const { type } = inner.parent.node;
    if (inner.key === 'test' || (type === 'LogicalExpression' && inner.key === 'left'))
      found = inner;
    if (!/^(Logical|Binary|Unary|Parenthesized)Expression$/.test(type)) break;
  }
  return found;
}

/** `paths` has each parent before its children. */
export function readByBundlers(paths: readonly Path[]): Set<Node> {
  const wholes = paths.filter(({ node }) => isOfBuild(node));
  const found = new Set(wholes.flatMap((path) => conditionAround(path)?.node ?? []));
  const outer = new Set(wholes.map(({ node }) => node));
  for (const { node, parent } of paths)
    if (parent && !isFunction(parent.node) && (found.has(parent.node) || outer.has(parent.node)))
      found.add(node);
  return found;
}
