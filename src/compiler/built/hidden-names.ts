// Built code has names that must not be its scope's: see `hiddenName`.
import { createHash } from 'node:crypto';
import type { Node } from 'oxc-parser';
import { hiddenName, INSTANCE_NAMES, VIEW, type Regions } from '../../protocol/built-code';
import type { Step } from '../../protocol/code';
import { unwrap } from '../syntax/tree';
import { callOf, namesOf } from './regions';

/** The name that a `VIEW` is of, and whether it is read as any other name is. */
export function viewIn(statement: Node): { name: string; isPlain: boolean } | undefined {
  const [name, read] = callOf(statement, VIEW) ?? [];
  if (name?.type !== 'Literal' || !read) return undefined;
  const isPlain =
    read.type === 'ArrowFunctionExpression' && unwrap(read.body).type === 'Identifier';
  return { name: String(name.value), isPlain };
}

/**
 * A build numbers what it adds (`_temp2`, `__vite_glob_0_0`), so the same name can mean another thing
 * in the next one, while functions of the earlier one still use it. Equal additions share a binding.
 */
function addedNames(
  statements: readonly Node[],
  regions: Regions,
  code: string,
): [string, string][] {
  const written = new Set(['default', ...regions.declared]);
  const adding = statements.filter((node) => namesOf(node).some((name) => !written.has(name)));
  const hash = createHash('sha1');
  for (const { start, end } of adding) hash.update(code.slice(start, end));
  const tag = hash.digest('hex').slice(0, 8);
  const names = adding.flatMap(namesOf).filter((name) => !written.has(name));
  // What Vue makes of `export default`.
  const isDefault = (name: string): boolean =>
    !!regions.component && /^(_sfc_main|__default__)$/.test(name);
  return names.map((name) => [name, isDefault(name) ? 'default' : hiddenName(name, tag)]);
}

export function hiddenNames(
  all: readonly Node[],
  kept: readonly Node[],
  regions: Regions | undefined,
  code: string,
): Map<string, string> {
  const reactive = all.flatMap((node) => viewIn(node) ?? []).filter(({ isPlain }) => !isPlain);
  const names = [
    ...reactive.map(({ name }) => name),
    ...(regions?.component ? INSTANCE_NAMES : []),
  ];
  return new Map([
    ...(regions ? addedNames(kept, regions, code) : []),
    ...names.map((name): [string, string] => [name, hiddenName(name)]),
  ]);
}

/** Compiled code takes its bindings by position, so only the step's lists need to change. */
export function renameBindings(step: Step, names: ReadonlyMap<string, string>): void {
  const renamed = (name: string): string => names.get(name) ?? name;
  step.bindings = step.bindings.map(renamed);
  for (const pair of [...step.declares, ...(step.import?.names ?? [])]) pair[0] = renamed(pair[0]);
  for (const pair of step.exports ?? []) pair[1] = renamed(pair[1]);
}
