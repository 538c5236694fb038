// One level of an object, read without running any of its code.
import { preview } from '../../values/preview';
import type { Kind } from './kinds';

/** A property that is an accessor, or is not enumerable. */
export class Unusual {
  readonly #descriptor: PropertyDescriptor;

  constructor(descriptor: PropertyDescriptor) {
    this.#descriptor = descriptor;
  }

  /** None for any other value. `instanceof` would run a proxy's trap. */
  static descriptorOf(value: unknown): PropertyDescriptor | undefined {
    const isOne = typeof value === 'object' && value !== null && #descriptor in value;
    return isOne ? value.#descriptor : undefined;
  }
}

export const ABSENT = Symbol('absent');

export interface Contents {
  prototype: object | null;
  /** Each key, and then its value. */
  entries: unknown[];
  /** An array's items, a map's keys and values in turn, a set's values, bytes, a time, or a preview. */
  inner: unknown[] | Uint8Array | number | string | undefined;
}

/** To list a longer array's keys takes too long, and nothing shows them. */
const MAX_LISTED = 10_000;
const NONE: unknown[] = [];

/** One that grows takes room for sixteen items more, and there is one of these for each object. */
// oxlint-disable-next-line no-new-array
export const listOf = (length: number): unknown[] => new Array<unknown>(length);

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;

export function bytesOf(view: object): Uint8Array {
  const [buffer, offset, length] = ['buffer', 'byteOffset', 'byteLength'].map(
    (key) => Reflect.get(typedArray, key, view) as unknown,
  );
  return length
    ? new Uint8Array(buffer as ArrayBuffer, offset as number, length as number)
    : new Uint8Array(0);
}

export function ownValue(holder: object, key: PropertyKey): unknown {
  const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
  if (!descriptor) return ABSENT;
  return descriptor.enumerable && 'value' in descriptor
    ? descriptor.value
    : new Unusual(descriptor);
}

/** How many items it has, or their worth in bytes. It is known before any is copied. */
export function innerSize(object: object, kind: Kind): number {
  if (kind === 'array') return (object as unknown[]).length;
  if (kind === 'map') return 2 * Reflect.get(Map.prototype, 'size', object);
  if (kind === 'set') return Reflect.get(Set.prototype, 'size', object);
  if (kind === 'sealed') return 40;
  return kind === 'bytes' ? Number(Reflect.get(typedArray, 'byteLength', object)) >>> 3 : 0;
}

function itemsOf(array: readonly unknown[]): unknown[] {
  const { length } = array;
  const items = listOf(length);
  for (let at = 0; at < length; at++)
    items[at] = length <= MAX_LISTED || !Object.hasOwn(array, at) ? ownValue(array, at) : array[at];
  return items;
}

function innerOf(object: object, kind: Kind): Contents['inner'] {
  const items: unknown[] = [];
  switch (kind) {
    case 'array':
      return itemsOf(object as unknown[]);
    case 'map':
      Map.prototype.forEach.call(object, (value, key) => items.push(key, value));
      return items;
    case 'set':
      Set.prototype.forEach.call(object, (value) => items.push(value));
      return items;
    case 'bytes':
      return bytesOf(object).slice();
    case 'date':
      return Date.prototype.getTime.call(object);
    case 'sealed':
      return preview(object);
    default:
      return undefined;
  }
}

function keysOf(object: object, kind: Kind): readonly PropertyKey[] {
  switch (kind) {
    case 'array': {
      if ((object as unknown[]).length > MAX_LISTED) return [];
      const keys = Reflect.ownKeys(object);
      return keys.slice(keys.lastIndexOf('length') + 1);
    }
    case 'function':
      return Object.keys(object);
    // To read an error's stack for the first time would run the program's hook.
    case 'error':
      return Reflect.ownKeys(object).filter((key) => key !== 'stack');
    case 'bytes':
    case 'sealed':
    case 'hidden':
      return [];
    default:
      return Reflect.ownKeys(object);
  }
}

export function readContents(object: object, kind: Kind): Contents {
  const keys = keysOf(object, kind);
  const entries = keys.length ? listOf(2 * keys.length) : NONE;
  for (let at = 0; at < keys.length; at++) {
    entries[2 * at] = keys[at];
    entries[2 * at + 1] = ownValue(object, keys[at]!);
  }
  return { prototype: Reflect.getPrototypeOf(object), entries, inner: innerOf(object, kind) };
}

export function isSameValue(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const [one, other] = [Unusual.descriptorOf(a), Unusual.descriptorOf(b)];
  if (!one || !other) return false;
  return Object.is(one.value, other.value) && one.get === other.get && one.set === other.set;
}

function isSameList(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++)
    if (a[at] !== b[at] && !isSameValue(a[at], b[at])) return false;
  return true;
}

export const isSame = (a: Contents, b: Contents): boolean =>
  a.prototype === b.prototype &&
  isSameList(a.entries, b.entries) &&
  (typeof a.inner === 'object'
    ? isSameList(a.inner, b.inner as unknown[])
    : Object.is(a.inner, b.inner));

export const sizeOf = ({ entries, inner }: Contents): number =>
  1 +
  entries.length +
  (Array.isArray(inner)
    ? inner.length
    : ArrayBuffer.isView(inner)
      ? inner.length >>> 3
      : inner
        ? 40
        : 0);

/** The objects that show inside it. Functions are left out: they seldom hold anything. */
export function eachChild({ entries, inner }: Contents, visit: (child: object) => void): void {
  eachObject(entries, visit);
  if (Array.isArray(inner)) eachObject(inner, visit);
}

function eachObject(list: readonly unknown[], visit: (child: object) => void): void {
  for (let at = 0; at < list.length; at++) {
    const each = list[at];
    if (typeof each === 'object' && each !== null && !Unusual.descriptorOf(each)) visit(each);
  }
}
