// Keeps an evaluated file's imports current, without running the rest of it again.
import type { Task, Work } from '../../runtime/code/task';
import type { Link, Unit } from './unit';
import { recordLoads } from './units';

/** Runs an import, and keeps it if it reached a workspace module. */
export function* runLink(unit: Unit, names: string[], run: Link['run'], task: Task): Work<unknown> {
  const units = new Set<Unit>();
  const key = names.join() || `#${unit.links.size}`;
  recordLoads(units);
  let hasFailed = true;
  try {
    const result = yield* run(task);
    hasFailed = false;
    return result;
  } finally {
    recordLoads(undefined);
    const loaded = new Map([...units].map((each) => [each, each.generation]));
    if (loaded.size) unit.links.set(key, { loaded, names, run, hasFailed });
  }
}

/** These names have been declared anew, so an old import must not take them back. */
export function dropLinks(unit: Unit, names: readonly string[]): void {
  for (const [key, link] of unit.links) {
    if (link.names.some((name) => names.includes(name))) unit.links.delete(key);
  }
}

/** A module that failed may have had effects, so it is tried again only if `mayRetry` its names. */
export function* refreshLinks(
  unit: Unit,
  mayRetry: (names: string[]) => boolean,
  task: Task,
): Work<void> {
  for (const [key, { loaded, names, run, hasFailed }] of new Map(unit.links)) {
    const isCurrent = [...loaded].every(
      ([each, generation]) =>
        each === unit || (each.state !== 'stale' && each.generation === generation),
    );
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
