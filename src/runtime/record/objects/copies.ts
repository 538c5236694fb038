// Makes an object that holds what another once did, and does the recorded changes to it.
import { compiledText } from '../../function-text';
import { dataOf } from '../../values/members';
import { ABSENT, Unusual, type Contents } from './contents';
import { METHOD } from './history';
import type { Kind } from './kinds';

type Method = (...args: unknown[]) => unknown;

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;
const PROTOTYPES: Partial<Record<Kind, object>> = {
  array: Array.prototype,
  bytes: typedArray,
  map: Map.prototype,
  set: Set.prototype,
};

/** Those to which a plain assignment could do something else. */
const unusual = new WeakSet<object>();

export function typedArrayOf(model: object, bytes: Uint8Array): object {
  const name = Reflect.get(typedArray, Symbol.toStringTag, model) as 'Uint8Array';
  return new globalThis[name](bytes.buffer as ArrayBuffer);
}

function put(copy: object, key: PropertyKey, value: unknown): void {
  if (value === ABSENT) return void Reflect.deleteProperty(copy, key);
  const given = Unusual.descriptorOf(value);
  if (key === 'length' && Array.isArray(copy)) copy.length = given!.value as number;
  else if (!given && Object.hasOwn(copy, key) && !unusual.has(copy))
    (copy as Record<PropertyKey, unknown>)[key] = value;
  else {
    if (given) unusual.add(copy);
    const descriptor = given ?? { value, enumerable: true };
    const isLocked = key === 'lastIndex' && Object.hasOwn(copy, key);
    const rights = { configurable: !isLocked, ...('value' in descriptor && { writable: true }) };
    if (!Reflect.defineProperty(copy, key, { ...descriptor, ...rights }))
      Reflect.defineProperty(copy, key, { value: descriptor.value as unknown });
  }
}

export function emptyCopy(model: object, kind: Kind, { inner }: Contents): object {
  switch (kind) {
    case 'array':
      return [];
    case 'bytes':
      return typedArrayOf(model, (inner as Uint8Array).slice());
    case 'map':
      return new Map();
    case 'set':
      return new Set();
    case 'date':
      return new Date(inner as number);
    case 'regexp':
      return new RegExp(model as RegExp);
    case 'error': {
      const get = (): unknown => Reflect.get(model, 'stack');
      return Object.defineProperty(new Error(), 'stack', { get, configurable: true });
    }
    case 'function': {
      const made = compiledText(model).startsWith('class') ? class {} : (): void => {};
      return Object.defineProperty(made, 'name', { value: dataOf(model, 'name') });
    }
    default:
      return {};
  }
}

/** `map` gives what stands for each value that it holds. */
export function fill(
  copy: object,
  kind: Kind,
  { prototype, entries, inner }: Contents,
  map = (value: unknown): unknown => value,
): object {
  const items = Array.isArray(inner) ? inner : [];
  for (let at = 0; at < items.length; at++) {
    const item = map(items[at]);
    if (kind === 'map') (copy as Map<unknown, unknown>).set(item, map(items[++at]));
    else if (kind === 'set') (copy as Set<unknown>).add(item);
    else if (item === ABSENT || Unusual.descriptorOf(item)) put(copy, at, item);
    else (copy as unknown[])[at] = item;
  }
  if (kind === 'array') (copy as unknown[]).length = items.length;
  for (let at = 0; at < entries.length; at += 2)
    put(copy, entries[at] as PropertyKey, map(entries[at + 1]));
  return Object.setPrototypeOf(copy, prototype) as object;
}

export const copyOf = (model: object, kind: Kind, contents: Contents): object =>
  fill(emptyCopy(model, kind, contents), kind, contents);

export function replay(copy: object, kind: Kind, key: PropertyKey, value: unknown): void {
  if (key !== METHOD) return put(copy, key, value);
  const [name, ...args] = value as [string, ...unknown[]];
  // `splice` would call a subclass's constructor.
  const own = name === 'splice' && Reflect.getPrototypeOf(copy);
  const hides = own && !Array.isArray(own);
  try {
    if (hides) Object.setPrototypeOf(copy, Array.prototype);
    Reflect.apply(Reflect.get(PROTOTYPES[kind]!, name) as Method, copy, args);
  } catch {
    // It threw in the program too.
  } finally {
    if (hides) Object.setPrototypeOf(copy, own);
  }
}
