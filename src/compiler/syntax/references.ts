// Tells what an identifier is doing where it stands.
import { isLocal, withWrappers, type Path } from './tree';

export type Use = 'read' | 'write' | 'declare' | 'typeof' | 'delete';

const NEVER_BOUND = new Set(['undefined', 'NaN', 'Infinity', 'arguments', 'eval', 'this']);

export function isVariable({ node, parent, key }: Path): boolean {
  const holder = parent?.node;
  if (!holder) return false;
  if (node.type === 'JSXIdentifier') {
    if (holder.type === 'JSXMemberExpression') return key === 'object';
    return holder.type === 'JSXOpeningElement' && /^[^a-z][^-]*$/.test(node.name);
  }
  switch (key) {
    case 'key':
    case 'property':
      return 'computed' in holder && !!holder.computed;
    case 'label':
    case 'meta':
    case 'imported':
    case 'exported':
      return false;
    case 'id':
      return holder.type === 'VariableDeclarator';
    case 'right':
      return holder.type !== 'TSQualifiedName';
    case 'local': {
      const list = parent.parent?.node;
      return list?.type === 'ExportNamedDeclaration' && !list.source;
    }
    default:
      return true;
  }
}

/** The name, if this is a use of a top-level or global variable. */
export function freeName(path: Path): string | undefined {
  const { node } = path;
  if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return undefined;
  if (NEVER_BOUND.has(node.name) || !isVariable(path)) return undefined;
  return isLocal(node.name, path.scope) ? undefined : node.name;
}

function isInPattern({ parent, key }: Path): boolean {
  switch (parent?.node.type) {
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'AssignmentPattern':
      return key === 'left';
    case 'Property':
      return key === 'value' && parent.parent?.node.type === 'ObjectPattern';
    default:
      return false;
  }
}

/** Of a name or a property. */
export function useOf(target: Path): Use {
  let path = withWrappers(target);
  while (path.parent && isInPattern(path)) path = path.parent;
  const holder = path.parent?.node;
  switch (holder?.type) {
    case 'VariableDeclarator':
      return path.key === 'id' ? 'declare' : 'read';
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return path.key === 'left' ? 'write' : 'read';
    case 'UpdateExpression':
      return 'write';
    case 'UnaryExpression':
      return holder.operator === 'typeof' || holder.operator === 'delete'
        ? holder.operator
        : 'read';
    default:
      return 'read';
  }
}

const QUOTED_THROUGH =
  /^(Member|Chain|Parenthesized|Binary|Logical|Unary|Sequence|Array|Assignment)Expression$|^TemplateLiteral$/;

/**
 * Whether V8 may quote this expression in a message, as in "a.b is not a function". It prints the
 * compiled code, so what stands in such a place must print as the source does.
 */
export function isQuotable(expression: Path): boolean {
  // V8 quotes more, but nobody reads a name this far from the start of a message.
  for (let path = expression, depth = 0; path.parent && depth < 100; path = path.parent, depth++) {
    const holder = path.parent.node;
    if (path.key === 'callee' || path.key === 'tag' || holder.type === 'SpreadElement') return true;
    if (holder.type === 'ForOfStatement') return path.key === 'right';
    if (holder.type === 'YieldExpression') return holder.delegate;
    if (holder.type === 'VariableDeclarator') return holder.id.type !== 'Identifier';
    if ('left' in holder && holder.left.type.endsWith('Pattern')) return true;
    if (!QUOTED_THROUGH.test(holder.type)) return false;
  }
  return false;
}

export const isDirectEval = ({ node }: Path): boolean =>
  node.type === 'CallExpression' &&
  node.callee.type === 'Identifier' &&
  node.callee.name === 'eval';

export function awaitsAtTopLevel({ node, callable }: Path): boolean {
  if (callable) return false;
  if (node.type === 'VariableDeclaration') return node.kind === 'await using';
  return node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await);
}

export function isModuleSyntax(path: Path): boolean {
  const { node } = path;
  if (node.type === 'MetaProperty') return node.meta.name === 'import';
  return /^(Import|Export\w+)Declaration$/.test(node.type) || awaitsAtTopLevel(path);
}
