// What can follow in an expression, read from live values with no side effect.
import { builtinModules } from 'node:module';
import { isName } from '../../protocol/patterns';
import type { Completion, ValueOperations } from '../../protocol/values';
import { namesOf } from '../../runtime/inspect/slots';
import { isObject, realm } from '../../runtime/realm';
import { ABSENT } from '../../runtime/scopes/binding';
import { ownNames } from '../../runtime/scopes/names';
import type { Scope } from '../../runtime/scopes/scope';
import { chainOf, descriptorOf, isNodeGlobal, withoutProxies } from '../../runtime/values/members';
import { readMember } from '../../runtime/values/peek';
import { unitToLookIn } from '../inspect/units';
import { unitOf } from '../modules/units';

const MAX_COMPLETIONS = 500;

function membersOf(value: unknown, prefix: string): Completion[] {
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

function valueOfName(scope: Scope, name: string, withGlobals: boolean): unknown {
  const binding = scope.bindings.get(name);
  if (binding?.isBound) return binding.current();
  if (
    !withGlobals &&
    name !== 'globalThis' &&
    (isNodeGlobal(name) || builtinModules.includes(name))
  )
    return undefined;
  // Node makes many of its globals on first use, through getters.
  if (isNodeGlobal(name)) return Reflect.get(realm.global, name);
  const global = descriptorOf(realm.global, name);
  const value = global
    ? global.value
    : scope.own(name) === ABSENT
      ? scope.lenient(name)
      : scope.own(name);
  return value === ABSENT ? undefined : value;
}

export const complete: ValueOperations['complete'] = ({ file, path, prefix, withGlobals }) => {
  const { scope } = unitToLookIn(file) ?? unitOf(file);
  const [name, ...keys] = path;
  if (name === undefined) {
    const outside = withGlobals
      ? [...membersOf(realm.global, prefix), ...builtinModules.map((each) => ({ name: each }))]
      : [];
    const all = [...ownNames(scope).map((each) => ({ name: each })), ...outside];
    const fitting = all.filter((each) => isName(each.name) && each.name.startsWith(prefix));
    return [...new Map(fitting.map((each) => [each.name, each])).values()].slice(
      0,
      MAX_COMPLETIONS,
    );
  }
  const wasInteractive = scope.isInteractive;
  scope.isInteractive ||= withGlobals;
  try {
    let value = valueOfName(scope, name, withGlobals);
    for (const key of keys) {
      const found = readMember(value, key);
      value = typeof found === 'object' ? found.value : undefined;
    }
    return membersOf(value, prefix);
  } catch {
    // A name that is still in its dead zone.
    return [];
  } finally {
    scope.isInteractive = wasInteractive;
  }
};
