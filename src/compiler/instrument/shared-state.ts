// Tells whether one test can leave something for the next in a file's own variables.
import type { Node } from 'oxc-parser';
import { kindOfMethod } from '../access/methods';
import { namesOfStatement, withoutExport } from '../syntax/declarations';
import { isVariable, useOf } from '../syntax/references';
import { scopeOf, withWrappers, type Path } from '../syntax/tree';
import type { FoundTests } from './test-sites';

/** `isAnyCall`: a method that is no built-in's may change its object too. */
function changes(name: Path, isAnyCall: boolean): boolean {
  let path = withWrappers(name);
  while (path.parent && path.key === 'object') path = withWrappers(path.parent);
  if (/^(write|delete)$/.test(useOf(path))) return true;
  const { node } = path;
  if (path.key !== 'callee' || node.type !== 'MemberExpression') return false;
  const kind = kindOfMethod(node.property.type === 'Identifier' ? node.property.name : '');
  return kind === 'changes' || (isAnyCall && !kind);
}

export function sharesState(paths: readonly Path[], tests: FoundTests | undefined): boolean {
  const isVariableDeclaration = (node: Node): boolean =>
    withoutExport(node).type === 'VariableDeclaration' && !isRequire(withoutExport(node));
  const topLevel = new Set(
    paths.flatMap(({ node, parent }) =>
      !parent && isVariableDeclaration(node) ? namesOfStatement(node) : [],
    ),
  );
  const siteAround = ({ start }: Node, kind: string): number =>
    tests?.sites.findIndex(
      (site) => site.kind === kind && site.start <= start && start < site.end,
    ) ?? -1;
  const uses = paths.filter((path) => {
    const { node, callable, scope } = path;
    if (node.type !== 'Identifier' || !callable || path.isType || !isVariable(path)) return false;
    const declarer = scopeOf(node.name, scope)?.path.node;
    if (!declarer) return topLevel.has(node.name);
    return !!tests && siteAround(declarer, 'test') < 0 && siteAround(declarer, 'suite') >= 0;
  });
  const nameOf = ({ node }: Path): string => (node as { name: string }).name;
  const isReset = (path: Path): boolean => {
    const callee = tests?.calls[siteAround(path.node, 'hook')]?.callee;
    return callee?.type === 'Identifier' && callee.name === 'beforeEach' && useOf(path) === 'write';
  };
  const reset = new Set(uses.filter(isReset).map(nameOf));
  return uses.some(
    (path) =>
      !reset.has(nameOf(path)) &&
      (!tests || siteAround(path.node, 'test') >= 0) &&
      changes(path, !!tests),
  );
}

function isRequire(node: Node): boolean {
  const init = node.type === 'VariableDeclaration' && node.declarations[0]?.init;
  const callee = init && init.type === 'CallExpression' && init.callee;
  return !!callee && callee.type === 'Identifier' && callee.name === 'require';
}
