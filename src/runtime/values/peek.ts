// The value of a property path, for a hover.
import { internalSlots, runPurely, types } from '../inspection';
import { isObject, realm } from '../realm';
import type { Scope } from '../scopes/scope';
import { dataOf, descriptorOf, namespaces } from './members';
import { fullText } from './preview';
import { svelteState } from './svelte-state';

type Found = { value: unknown } | 'refused' | undefined;

/** Vue's and Svelte's traps give what the object holds, but also take note of who reads it. */
function reactiveMember(proxy: object, key: string): Found {
  const [target, handler] =
    (types.isProxy(proxy) && internalSlots(proxy, ['[[Target]]', '[[Handler]]'])) || [];
  if (!isObject(target) || !isObject(handler)) return undefined;
  const isVue = typeof dataOf(handler, '_isReadonly') === 'boolean';
  const state = isVue ? target : svelteState(proxy, target, handler);
  const found = state && readMember(state, key);
  const isRef =
    typeof found === 'object' && isObject(found.value) && dataOf(found.value, '__v_isRef');
  const unwraps = isVue && isRef && !dataOf(handler, '_isShallow') && !Array.isArray(target);
  return unwraps ? readMember(found.value, 'value') : found;
}

export function readMember(holder: unknown, key: string): Found {
  if (holder === undefined || holder === null) return undefined;
  const object = isObject(holder) ? holder : (realm.Object(holder) as object);
  const descriptor = descriptorOf(object, key);
  if (descriptor && !descriptor.get) return { value: descriptor.value };
  const read = (): unknown => (holder as Record<string, unknown>)[key];
  if (namespaces.has(object)) return { value: read() };
  // What is left is a getter, a missing property, or something that a proxy decides.
  return (
    runPurely(read) ??
    reactiveMember(object, key) ??
    (descriptor || types.isProxy(object) ? 'refused' : undefined)
  );
}

export function peek(scope: Scope, name: string, keys: readonly string[]): string | undefined {
  const binding = scope.bindings.get(name);
  // A global such as `console` has a hover already, and a value that says nothing.
  if (!binding?.isBound) return undefined;
  try {
    let found: Found = { value: binding.current() };
    for (const key of keys) if (typeof found === 'object') found = readMember(found.value, key);
    if (found === 'refused') return '[Getter: not run, as it has side effects or throws]';
    return found && fullText(found.value);
  } catch {
    // An import whose module has not got as far as that name.
    return undefined;
  }
}
