// Finds the reads that need no event, as the one event that gave their variable its value tells all.
import { useOf } from '../syntax/references';
import { isFunction, scopeOf, type LocalScope, type Path } from '../syntax/tree';
import { holderOfThis } from './site-table';

/** A declarator of that one name, which runs whenever its scope goes on past it. */
function declaresPlainly({ parent, key }: Path, scope: LocalScope): boolean {
  if (key !== 'id' || parent?.node.type !== 'VariableDeclarator' || !parent.node.init) return false;
  return parent.parent?.parent === scope.path;
}

/** Gives a test for a read of `this`, or of a function's own variable that is given a value once. */
export function steadyReads(paths: readonly Path[]): (path: Path) => boolean {
  /** For each scope's names: where the one declarator ends, or Infinity if there is more than that. */
  const settled = new Map<LocalScope | undefined, Map<string, number>>();
  const usesArguments = new Set<Path | undefined>();
  for (const path of paths) {
    const { node, key, parent } = path;
    if (node.type === 'WithStatement') return () => false;
    if (node.type !== 'Identifier' || path.isType) continue;
    if (node.name === 'eval') return () => false;
    if (node.name === 'arguments') usesArguments.add(holderOfThis(path));
    if (key !== 'id' && (key === 'params' || useOf(path) === 'read')) continue;
    // A function's name is in the scope around it.
    const scope = scopeOf(node.name, parent && isFunction(parent.node) ? parent.scope : path.scope);
    const names = settled.get(scope) ?? new Map<string, number>();
    const isOnce = !!scope && !names.has(node.name) && declaresPlainly(path, scope);
    settled.set(scope, names.set(node.name, isOnce ? parent!.node.end : Infinity));
  }

  return ({ node, scope: inner, callable }) => {
    // Other code runs in the middle of those, so their objects are looked at again as they are read.
    if (!callable || !isFunction(callable.node) || callable.node.async || callable.node.generator)
      return false;
    if (node.type === 'ThisExpression') return callable.node.type !== 'ArrowFunctionExpression';
    if (node.type !== 'Identifier') return false;
    const scope = scopeOf(node.name, inner);
    const end = settled.get(scope)?.get(node.name);
    if (scope?.path !== callable) return scope?.path.callable === callable && end! <= node.start;
    const isParameter = callable.node.params.some(
      (each) => 'name' in each && each.name === node.name,
    );
    return isParameter && end === undefined && !usesArguments.has(callable);
  };
}
