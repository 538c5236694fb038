// Adds to a selection the declarations that it needs and that have not run.
import type { Statement } from '../../protocol/code';
import type { Picked } from './picking';
import { OUTSIDE, type ScopeRecord } from './scope-record';

const DECLARING = new Set<Statement['kind']>(['import', 'function', 'declaration']);

const declarersByOutline = new WeakMap<object, Map<string, Statement[]>>();

export function declarersIn(statements: readonly Statement[]): Map<string, Statement[]> {
  let declarers = declarersByOutline.get(statements);
  if (declarers) return declarers;
  declarersByOutline.set(statements, (declarers = new Map()));
  for (const statement of statements) {
    for (const name of statement.declares) {
      if (!declarers.get(name)?.push(statement)) declarers.set(name, [statement]);
    }
  }
  return declarers;
}

const isFunction = (declarers: readonly Statement[] = []): boolean =>
  declarers.some(({ usesLater }) => usesLater.length > 0);

/** A declaration that has been edited since it ran has not run. */
export function withNeededDeclarations(
  picked: readonly Picked[],
  statements: readonly Statement[],
  scope: ScopeRecord,
): Picked[] {
  const declarers = declarersIn(statements);
  const provided = new Set(picked.flatMap(({ declares }) => declares));
  const needed = new Set<Statement>();
  const asked = new Set<Picked>(picked);
  const visited = new Set<Picked>(picked);
  for (const user of visited) {
    // What has run needs nothing more, but the functions that it holds will when they are called.
    const willRun = needed.has(user) || asked.has(user);
    const names = willRun ? user.uses : user.uses.filter((name) => isFunction(declarers.get(name)));
    for (const name of [...names, ...user.usesLater]) {
      const all = declarers.get(name);
      if (!all || provided.has(name) || user.locals?.includes(name)) continue;
      if (scope.declarerOf(name) === OUTSIDE) continue;
      const current = all.find(({ key }) => key === scope.declarerOf(name));
      const candidates = all.filter(({ kind }) => DECLARING.has(kind));
      const chosen =
        current ?? candidates.findLast(({ start }) => start < user.start) ?? candidates[0];
      if (!chosen || (!current && !willRun && user.uses.includes(name))) continue;
      if (!current && !needed.has(chosen)) {
        needed.add(chosen);
        visited.delete(chosen);
      }
      visited.add(chosen);
    }
  }

  // Those further down go first too, unless they are built from what the selection declares.
  const inOrder = [...needed, ...picked].sort((a, b) => a.start - b.start);
  const waiting = new Set<string>();
  const early: Picked[] = [];
  const late: Picked[] = [];
  for (const statement of inOrder) {
    const isLate = !needed.has(statement) || statement.uses.some((name) => waiting.has(name));
    (isLate ? late : early).push(statement);
    if (isLate && statement.kind !== 'function')
      for (const name of statement.declares) waiting.add(name);
  }
  return [...early, ...late];
}

/** The imported names that TypeScript would drop. One that nothing uses yet is kept for a selection. */
export function unneededImports(
  running: readonly Statement[],
  statements: readonly Statement[],
  isWholeFile: boolean,
): string[] {
  const imported = running.flatMap(({ kind, declares }) => (kind === 'import' ? declares : []));
  if (!imported.length) return [];
  const all = [...statements, ...running];
  const values = new Set(all.flatMap(({ uses, usesLater }) => [...uses, ...usesLater]));
  const types = new Set(all.flatMap(({ usesAsType }) => usesAsType));
  return imported.filter((name) => !values.has(name) && (isWholeFile || types.has(name)));
}
