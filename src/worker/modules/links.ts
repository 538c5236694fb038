// Keeps an evaluated file's imports current, without running the rest of it again.
import type { Task, Work } from '../../runtime/code/task';
import { Package } from '../packages/registry';
import { Unit, type Link } from './unit';
import { hasOldPackage, importGraphOf, outdate, recordLoads } from './units';

/** Runs an import, and keeps it if it reached a workspace module or a package. */
export function* runLink(unit: Unit, names: string[], run: Link['run'], task: Task): Work<unknown> {
  const reached = new Set<Unit | Package>();
  const key = names.join() || `#${unit.links.size}`;
  recordLoads(reached);
  let hasFailed = true;
  try {
    const result = yield* run(task);
    hasFailed = false;
    return result;
  } finally {
    recordLoads(undefined);
    const units = [...reached].filter((each) => each instanceof Unit);
    const loaded = new Map(units.map((each) => [each, each.generation]));
    const packages = [...reached].filter((each) => each instanceof Package);
    if (loaded.size || (packages.length && names.length && !hasFailed))
      unit.links.set(key, { loaded, packages, names, run, hasFailed });
  }
}

/** These names have been declared anew, so an old import must not take them back. */
export function dropLinks(unit: Unit, names: readonly string[]): void {
  for (const [key, link] of unit.links) {
    if (link.names.some((name) => names.includes(name))) unit.links.delete(key);
  }
}

const hasCurrentModules = (unit: Unit, { loaded }: Link): boolean =>
  [...loaded].every(
    ([each, generation]) =>
      each === unit || (each.state !== 'stale' && each.generation === generation),
  );

/**
 * A module that failed may have had effects, so it is tried again only if `mayRetry` its names. A file
 * keeps its copy of a package that has been loaded anew, until a load would bring it the new one too.
 */
export function* refreshLinks(
  unit: Unit,
  { mayRetry, willLoad }: { mayRetry: (names: string[]) => boolean; willLoad: boolean },
  task: Task,
): Work<void> {
  const loads = willLoad || [...unit.links.values()].some((each) => !hasCurrentModules(unit, each));
  if (loads) {
    const outdated = importGraphOf(unit).filter((each) => each !== unit && hasOldPackage(each));
    outdate(outdated.map(({ file }) => file));
    for (const each of unit.packages) if (each.retired) unit.packages.delete(each);
  }
  for (const [key, link] of new Map(unit.links)) {
    const { packages, names, run, hasFailed } = link;
    const isCurrent =
      hasCurrentModules(unit, link) && !(loads && packages.some(({ retired }) => retired));
    if (hasFailed ? !mayRetry(names) : isCurrent) continue;
    unit.links.delete(key);
    try {
      yield* runLink(unit, names, run, task);
    } catch (error) {
      // A module that is broken for now fails only the code that uses it.
      const fail = (): never => {
        throw error;
      };
      for (const name of names) unit.scope.binding(name).link({ read: fail, probe: fail });
    }
  }
}
