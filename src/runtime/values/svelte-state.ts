// Svelte's `$state` proxy never writes to its target, which therefore keeps the first value for ever.
// The current one is in a Map that its traps share, and is read from there without running them.
import { compiledText } from '../function-text';
import { closureVariable, internalSlots, types } from '../inspection';
import { adopt, isObject, realm } from '../realm';

const states = new WeakMap<object, { sources: Map<PropertyKey, { v: unknown }>; copy: object }>();

function sourcesOf(handler: unknown): Map<PropertyKey, { v: unknown }> | undefined {
  const isPlain = isObject(handler) && !types.isProxy(handler);
  const trap: unknown = isPlain && Reflect.getOwnPropertyDescriptor(handler, 'get')?.value;
  if (typeof trap !== 'function' || !compiledText(trap).includes('STATE_SYMBOL')) return undefined;
  const sources = closureVariable(trap, 'sources');
  return types.isMap(sources) ? (sources as Map<PropertyKey, { v: unknown }>) : undefined;
}

/** The target of `...rest` in `$props()` has all the props, and the names to leave out. */
function restOfProps(target: object): object | undefined {
  if (types.isProxy(target)) return undefined;
  const [props, exclude] = ['props', 'exclude'].map(
    (key): unknown => Reflect.getOwnPropertyDescriptor(target, key)?.value,
  );
  const names = types.isSet(exclude)
    ? [...Set.prototype.values.call(exclude)]
    : Array.isArray(exclude) && !types.isProxy(exclude)
      ? Array.from(exclude)
      : [];
  if (!isObject(props) || types.isProxy(props) || !names.includes('$$slots')) return undefined;
  const members = Object.entries(Object.getOwnPropertyDescriptors(props)).filter(
    ([key]) => !names.includes(key),
  );
  return Object.defineProperties(adopt({}), Object.fromEntries(members));
}

/** Svelte's mark for a property that was deleted, or only asked about. */
const isAbsent = (value: unknown): boolean =>
  typeof value === 'symbol' && /^(uninitialized|)$/.test(value.description ?? '');

/** A plain object with what such a proxy holds now. It is the same one each time, so cycles show. */
export function svelteState(proxy: object, target: object, handler: unknown): object | undefined {
  const rest = restOfProps(target);
  if (rest) return rest;
  let state = states.get(proxy);
  if (!state) {
    const sources = sourcesOf(handler);
    if (!sources) return undefined;
    states.set(proxy, (state = { sources, copy: adopt(Array.isArray(target) ? [] : {}) }));
  }
  const { sources, copy } = state;
  for (const key of Reflect.ownKeys(copy)) Reflect.deleteProperty(copy, key);
  Object.defineProperties(copy, Object.getOwnPropertyDescriptors(target));
  for (const [key, { v: value }] of Map.prototype.entries.call(sources)) {
    const isPlain = !Object.hasOwn(copy, key);
    if (isAbsent(value)) Reflect.deleteProperty(copy, key);
    else
      Reflect.defineProperty(
        copy,
        key,
        isPlain ? { value, enumerable: true, writable: true, configurable: true } : { value },
      );
  }
  return copy;
}

const LOGGED_DEPTH = 4;
const LOGGED_MEMBERS = 100;

/** For `console.log`, which would print the target. Only what leads to such a proxy is copied. */
export function withCurrentState(value: unknown, depth = LOGGED_DEPTH): unknown {
  if (typeof value !== 'object' || value === null || depth === 0) return value;
  const [target, handler] =
    (types.isProxy(value) && internalSlots(value, ['[[Target]]', '[[Handler]]'])) || [];
  const state = isObject(target)
    ? svelteState(value, target, handler)
    : types.isProxy(value)
      ? undefined
      : value;
  const isList = Array.isArray(state);
  if (!state || !(isList || Reflect.getPrototypeOf(state) === realm.Object.prototype)) return value;
  const keys = isList
    ? Array.from({ length: Math.min(state.length, LOGGED_MEMBERS) }, (_, at) => at)
    : Object.keys(state).slice(0, LOGGED_MEMBERS);
  let copy: object | undefined;
  for (const key of keys) {
    const member: unknown = Reflect.getOwnPropertyDescriptor(state, key)?.value;
    const current = withCurrentState(member, depth - 1);
    if (Object.is(current, member)) continue;
    copy ??= Object.defineProperties(
      adopt(isList ? [] : {}),
      Object.getOwnPropertyDescriptors(state),
    );
    Reflect.defineProperty(copy, key, { value: current });
  }
  return copy ?? state;
}
