// A value as JSON, for the clipboard. It runs `toJSON` and getters only where they change nothing.
import { COPY_LENGTH } from '../../protocol/limits';
import { runPurely, types } from '../inspection';
import { isObject } from '../realm';
import { Refusal } from '../refusal';
import {
  dataOf,
  isError,
  isNodePrototype,
  namespaces,
  propertyOf,
  withoutProxies,
} from './members';

export function jsonOf(root: unknown): string {
  const ancestors = new Set<object>();
  let size = 0;

  function read(holder: object, key: string, path: string): unknown {
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
    if (!descriptor?.get) return descriptor?.value;
    const get = (): unknown => Reflect.get(holder, key);
    const result = namespaces.has(holder) ? { value: get() } : runPurely(get);
    if (!result) throw new Refusal(`The getter ${path} has side effects or throws.`);
    return result.value;
  }

  function replacement(value: object, path: string): unknown {
    const toJson = dataOf(value, 'toJSON');
    if (types.isMap(value)) return [...Map.prototype.entries.call(value)];
    if (types.isSet(value)) return [...Set.prototype.values.call(value)];
    if (typeof toJson !== 'function') return value;
    const call = (): unknown => Reflect.apply(toJson, value, ['']);
    const isTrusted =
      !Object.hasOwn(value, 'toJSON') && isNodePrototype(Reflect.getPrototypeOf(value));
    const result = isTrusted ? { value: call() } : runPurely(call);
    if (!result) throw new Refusal(`${path}.toJSON has side effects or throws.`);
    return result.value;
  }

  function plain(given: unknown, path: string): unknown {
    const target = isObject(given) ? withoutProxies(given) : given;
    const value = isObject(target) ? replacement(target, path) : target;
    size += typeof value === 'string' ? value.length : 4;
    if (size > COPY_LENGTH)
      throw new Refusal(`The value is over ${COPY_LENGTH} characters as JSON.`);
    if (typeof value === 'bigint') return String(value);
    if (typeof value === 'function') return undefined;
    if (!isObject(value) || types.isBoxedPrimitive(value)) return value;
    if (ancestors.has(target as object))
      throw new Refusal(`${path} is circular, which JSON cannot hold.`);

    ancestors.add(target as object);
    const member = (key: string): unknown =>
      plain(read(value, key, `${path}.${key}`), `${path}.${key}`);
    const told = isError(value)
      ? ['name', 'message'].map((key) => [key, propertyOf(value, key)])
      : [];
    const copy = Array.isArray(value)
      ? Array.from({ length: value.length }, (_, index) => member(String(index)))
      : Object.fromEntries([...told, ...Object.keys(value).map((key) => [key, member(key)])]);
    ancestors.delete(target as object);
    return copy;
  }

  try {
    const text = JSON.stringify(plain(root, 'value'), null, 2) as string | undefined;
    if (text === undefined) throw new Refusal('JSON has no form for this value.');
    return text;
  } catch (error) {
    throw error instanceof RangeError ? new Refusal('The value is too deep for JSON.') : error;
  }
}
