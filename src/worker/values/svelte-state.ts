// Svelte's `$state` proxy never writes to its target, which therefore keeps the first value for ever.
// The current one is in a Map that its traps share, and is read from there without running them.
import { types } from 'node:util';
import { compiledText } from '../disguise';
import { adopt, isObject } from '../realm';
import { closureVariable } from './inspector';

const states = new WeakMap<object, { sources: Map<PropertyKey, { v: unknown }>; copy: object }>();

function sourcesOf(handler: unknown): Map<PropertyKey, { v: unknown }> | undefined {
  const isPlain = isObject(handler) && !types.isProxy(handler);
  const trap: unknown = isPlain && Reflect.getOwnPropertyDescriptor(handler, 'get')?.value;
  if (typeof trap !== 'function' || !compiledText(trap).includes('STATE_SYMBOL')) return undefined;
  const sources = closureVariable(trap, 'sources');
  return types.isMap(sources) ? (sources as Map<PropertyKey, { v: unknown }>) : undefined;
}

/** Svelte's mark for a property that was deleted, or only asked about. */
const isAbsent = (value: unknown): boolean =>
  typeof value === 'symbol' && /^(uninitialized|)$/.test(value.description ?? '');

/** A plain object with what such a proxy holds now. It is the same one each time, so cycles show. */
export function svelteState(proxy: object, target: object, handler: unknown): object | undefined {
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
