// What can follow in an expression, read from live values with no side effect.
import { builtinModules } from 'node:module';
import type { Completion, ConsoleOperations } from '../../protocol/console';
import { isName } from '../../protocol/patterns';
import { namesOf } from '../../runtime/inspect/slots';
import { isObject, realm } from '../../runtime/realm';
import { ownNames } from '../../runtime/scopes/names';
import type { Scope } from '../../runtime/scopes/scope';
import { chainOf, isNodeGlobal, withoutProxies } from '../../runtime/values/members';
import { readMember } from '../../runtime/values/peek';
import { unitToLookIn } from '../inspect/units';
import { unitOf } from '../modules/units';
import { asInteractive, valueOfName } from './pure-value';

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

/** The editor knows Node's globals and modules by their types, and needs no second list of them. */
function startOfPath(scope: Scope, name: string, withGlobals: boolean): unknown {
  const isNodes = name !== 'globalThis' && (isNodeGlobal(name) || builtinModules.includes(name));
  const isLeftOut = !withGlobals && isNodes && !scope.bindings.get(name)?.isBound;
  return isLeftOut ? undefined : asInteractive(scope, () => valueOfName(scope, name));
}

export const complete: ConsoleOperations['complete'] = ({ file, path, prefix, withGlobals }) => {
  const { scope } = unitToLookIn(file) ?? unitOf(file);
  const [name, ...keys] = path;
  if (name === undefined) {
    const outside = withGlobals
      ? [
          ...membersOf(realm.global, prefix),
          ...[...builtinModules, ...KEYWORDS].map((each) => ({ name: each })),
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
    let value = startOfPath(scope, name, withGlobals);
    for (const key of keys) {
      const found = readMember(value, key);
      value = typeof found === 'object' ? found.value : undefined;
    }
    return membersOf(value, prefix);
  } catch {
    // An export that is still in its dead zone.
    return [];
  }
};
