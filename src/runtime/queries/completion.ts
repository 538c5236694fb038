// What can follow in an expression, read from live values with no side effect.
import type { Completion, ConsoleOperations } from '../../protocol/console';
import { isName } from '../../protocol/patterns';
import { namesOf } from '../inspect/slots';
import { isObject, realm } from '../realm';
import { ownNames } from '../scopes/names';
import type { Scope } from '../scopes/scope';
import { chainOf, withoutProxies } from '../values/members';
import { readMember } from '../values/peek';

const MAX_COMPLETIONS = 500;
const KEYWORDS = (
  'async await break case catch class const continue default delete else export extends false ' +
  'finally for function import instanceof let new null return switch this throw true try typeof ' +
  'var void while yield'
).split(' ');

export function membersOf(value: unknown, prefix: string): Completion[] {
  if (value === undefined || value === null) return [];
  const target = isObject(value) ? withoutProxies(value) : (realm.Object(value) as object);
  const found = new Map<string, Completion>();
  for (const link of target ? chainOf(target) : []) {
    for (const name of namesOf(link)) {
      if (found.size >= MAX_COMPLETIONS) break;
      if (found.has(name) || !name.startsWith(prefix) || !isName(name)) continue;
      const descriptor = Reflect.getOwnPropertyDescriptor(link, name);
      found.set(name, { name, type: descriptor?.get ? 'getter' : typeof descriptor?.value });
    }
  }
  return [...found.values()];
}

/** `modules` are further names that need no import. `valueOf` gives that of a path's first name. */
export function completeIn(
  scope: Scope,
  { path, prefix, withGlobals }: Parameters<ConsoleOperations['complete']>[0],
  { modules, valueOf }: { modules: readonly string[]; valueOf(name: string): unknown },
): Completion[] {
  const [name, ...keys] = path;
  if (name === undefined) {
    const outside = withGlobals
      ? [
          ...membersOf(realm.global, prefix),
          ...[...modules, ...KEYWORDS].map((each) => ({ name: each })),
        ]
      : [];
    const all = [...ownNames(scope).map((each) => ({ name: each })), ...outside];
    const fitting = all.filter((each) => isName(each.name) && each.name.startsWith(prefix));
    return [...new Map(fitting.map((each) => [each.name, each])).values()].slice(
      0,
      MAX_COMPLETIONS,
    );
  }
  try {
    let value = valueOf(name);
    for (const key of keys) {
      const found = readMember(value, key);
      value = typeof found === 'object' ? found.value : undefined;
    }
    return membersOf(value, prefix);
  } catch {
    // An export that is still in its dead zone.
    return [];
  }
}
