// Reads, compares and writes back all that one object holds, without running any of its code.
import { inspect, types } from 'node:util';
import { isObject, realm } from '../../runtime/realm';
import { Buffer } from '../host/node';

/** A property that is more than a writable, enumerable, configurable value. */
class Special {
  constructor(readonly descriptor: PropertyDescriptor) {}
}

const HOLE = Symbol('hole');
/** Listing the keys of a longer array costs more than all the rest. */
let maxListed = 1000;
const OBJECT_PROTOTYPE: unknown = realm.Object.prototype;
const NO_KEYS: PropertyKey[] = [];
const { compare } = Buffer;

/** Call before code runs that may give a long array a getter or a hidden property. */
export function listEveryArray(): void {
  maxListed = Infinity;
}

export interface ObjectState {
  prototype: object | null;
  isExtensible: boolean;
  keys: PropertyKey[];
  values: unknown[];
  /** An array's items, a collection's entries, a date's time or a buffer's bytes. */
  inner: unknown[] | Uint8Array | undefined;
}

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;

export function bufferOf(view: object): ArrayBuffer {
  return Reflect.get(
    types.isDataView(view) ? DataView.prototype : typedArray,
    'buffer',
    view,
  ) as ArrayBuffer;
}

function bytesOf(value: object): Uint8Array | undefined {
  try {
    if (types.isAnyArrayBuffer(value)) return new Uint8Array(value);
    const prototype = types.isDataView(value) ? DataView.prototype : typedArray;
    const read = (key: string): number => Reflect.get(prototype, key, value) as number;
    return new Uint8Array(bufferOf(value), read('byteOffset'), read('byteLength'));
  } catch {
    // It has been transferred away.
    return new Uint8Array(0);
  }
}

const isBinary = (value: object): boolean =>
  ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);

/** Most objects are, and this spares them the dearer questions. */
const isRecord = (value: object): boolean => Reflect.getPrototypeOf(value) === OBJECT_PROTOTYPE;

const lookupGetter = Reflect.get(Object.prototype, '__lookupGetter__') as (key: number) => unknown;

/** A long array is taken to have no getters among its items. */
function itemOf(list: readonly unknown[], index: number): unknown {
  if (!(index in list)) return HOLE;
  const isComputed = list.length <= maxListed && lookupGetter.call(list, index);
  if (!isComputed) return list[index];
  return Object.hasOwn(list, index) ? propertyOf(list, index) : HOLE;
}

/** Binary data is not copied. */
function innerOf(value: object): ObjectState['inner'] {
  if (isRecord(value)) return undefined;
  if (Array.isArray(value)) {
    // oxlint-disable-next-line no-new-array
    const items = new Array<unknown>(value.length);
    for (let index = 0; index < value.length; index++) items[index] = itemOf(value, index);
    return items;
  }
  if (types.isMap(value)) return [...Map.prototype.entries.call(value)].flat();
  if (types.isSet(value)) return [...Set.prototype.values.call(value)];
  if (types.isDate(value)) return [Date.prototype.getTime.call(value)];
  return isBinary(value) ? bytesOf(value) : undefined;
}

/** Only `inspect` can pass over the items. It prints a list's other keys after their count. */
const hasOnlyItems = (list: object): boolean =>
  inspect(list, {
    maxArrayLength: 0,
    depth: 0,
    customInspect: false,
    breakLength: Infinity,
  }).endsWith(' more items ]');

function keysOf(value: object): PropertyKey[] {
  if (isRecord(value)) return Reflect.ownKeys(value);
  if (ArrayBuffer.isView(value)) return NO_KEYS;
  if (Array.isArray(value) && value.length > maxListed && hasOnlyItems(value)) return NO_KEYS;
  const keys = Reflect.ownKeys(value);
  if (Array.isArray(value)) return keys.slice(keys.indexOf('length') + 1);
  // These are made as they are read.
  if (typeof value === 'function')
    return keys.filter((key) => key !== 'arguments' && key !== 'caller');
  return keys[0] === 'stack' && types.isNativeError(value) ? keys.slice(1) : keys;
}

function propertyOf(value: object, key: PropertyKey): unknown {
  const descriptor = Reflect.getOwnPropertyDescriptor(value, key) ?? {};
  const { writable, enumerable, configurable } = descriptor;
  return writable && enumerable && configurable ? descriptor.value : new Special(descriptor);
}

/** Looking for `instanceof` would run a proxy's trap. */
const isSpecial = (value: unknown): value is Special =>
  typeof value === 'object' &&
  value !== null &&
  !types.isProxy(value) &&
  Reflect.getPrototypeOf(value) === Special.prototype;

const FIELDS = ['value', 'get', 'set', 'writable', 'enumerable', 'configurable'] as const;

const isSameProperty = (a: unknown, b: unknown): boolean =>
  Object.is(a, b) ||
  (isSpecial(a) &&
    isSpecial(b) &&
    FIELDS.every((field) => Object.is(a.descriptor[field], b.descriptor[field])));

export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false;
  return true;
}

function hasItems(list: readonly unknown[], items: readonly unknown[]): boolean {
  if (list.length !== items.length) return false;
  for (let index = 0; index < items.length; index++)
    if (!isSameProperty(itemOf(list, index), items[index])) return false;
  return true;
}

let lastKeys = NO_KEYS;

export function readState(value: object): ObjectState {
  const own = keysOf(value);
  // The rows of a table share one list.
  const keys = isSameList(own, lastKeys) ? lastKeys : (lastKeys = own);
  const inner = innerOf(value);
  return {
    prototype: Reflect.getPrototypeOf(value),
    isExtensible: Reflect.isExtensible(value),
    keys,
    values: keys.map((key) => propertyOf(value, key)),
    inner: inner instanceof Uint8Array ? inner.slice() : inner,
  };
}

export function isInState(
  value: object,
  { prototype, isExtensible, keys, values, inner }: ObjectState,
): boolean {
  if (Reflect.getPrototypeOf(value) !== prototype || Reflect.isExtensible(value) !== isExtensible)
    return false;
  if (!isSameList(keysOf(value), keys)) return false;
  for (let index = 0; index < keys.length; index++) {
    if (!isSameProperty(propertyOf(value, keys[index]!), values[index])) return false;
  }
  if (!inner) return true;
  if (Array.isArray(value)) return hasItems(value, inner as unknown[]);
  const now = innerOf(value);
  return inner instanceof Uint8Array
    ? compare(inner, now as Uint8Array) === 0
    : isSameList(inner, now as unknown[]);
}

/** Freezing, and making a property permanent, cannot be taken back. */
export function isReversible(before: ObjectState, after: ObjectState): boolean {
  if (before.isExtensible !== after.isExtensible) return false;
  if (before.inner instanceof Uint8Array && before.inner.length !== after.inner?.length)
    return false;
  const locks = ({ keys, values, inner }: ObjectState): unknown[] =>
    [...values, ...(Array.isArray(inner) && inner.length <= maxListed ? inner : [])].flatMap(
      (value, at) =>
        isSpecial(value) && !value.descriptor.configurable
          ? [keys[at], value.descriptor.writable]
          : [],
    );
  return (
    isSameList(locks(before), locks(after)) &&
    (after.isExtensible || isSameList(before.keys, after.keys))
  );
}

function writeInner(value: object, inner: NonNullable<ObjectState['inner']>): void {
  if (inner instanceof Uint8Array) bytesOf(value)?.set(inner);
  else if (Array.isArray(value)) {
    Reflect.set(value, 'length', inner.length);
    inner.forEach((item, index) => {
      const wasComputed = inner.length <= maxListed && lookupGetter.call(value, index);
      if (item === HOLE || wasComputed) Reflect.deleteProperty(value, index);
      if (isSpecial(item)) Reflect.defineProperty(value, index, item.descriptor);
      else if (item !== HOLE) Reflect.set(value, index, item);
    });
  } else if (types.isDate(value)) Date.prototype.setTime.call(value, inner[0] as number);
  else if (types.isSet(value)) {
    Set.prototype.clear.call(value);
    for (const item of inner) Set.prototype.add.call(value, item);
  } else {
    Map.prototype.clear.call(value);
    for (let at = 0; at < inner.length; at += 2)
      Map.prototype.set.call(value, inner[at], inner[at + 1]);
  }
}

export function writeState(value: object, state: ObjectState): void {
  const { prototype, keys, inner } = state;
  Reflect.setPrototypeOf(value, prototype);
  if (inner) writeInner(value, inner);
  // Keys come back in their order only if those from the first that differs are all added anew.
  const present = keysOf(value);
  const differs = present.findIndex((key, at) => key !== keys[at]);
  for (const key of differs < 0 ? [] : present.slice(differs)) Reflect.deleteProperty(value, key);
  descriptorsOf(state).forEach((descriptor, at) =>
    Reflect.defineProperty(value, keys[at]!, descriptor),
  );
}

/** Calls `visit` with each object that a state refers to, and its key if it has one. */
export function eachChild(
  state: ObjectState,
  visit: (child: object, key?: PropertyKey) => void,
): void {
  const { prototype, keys, values, inner } = state;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!isObject(value)) continue;
    if (!isSpecial(value)) visit(value, keys[index]);
    else
      for (const field of ['value', 'get', 'set'] as const) {
        const member: unknown = value.descriptor[field];
        if (isObject(member)) visit(member, keys[index]);
      }
  }
  const mayHaveGetters = Array.isArray(inner) && inner.length <= maxListed;
  for (const item of Array.isArray(inner) ? inner : []) {
    const child = mayHaveGetters && isSpecial(item) ? item.descriptor.get : item;
    if (isObject(child)) visit(child);
  }
  if (prototype) visit(prototype, 'prototype');
}

export const descriptorsOf = ({ values }: ObjectState): PropertyDescriptor[] =>
  values.map((value) =>
    isSpecial(value)
      ? value.descriptor
      : { value, writable: true, enumerable: true, configurable: true },
  );
