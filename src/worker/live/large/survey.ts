// Looks at a sample of a value, to tell how large it is and what it is made of, without walking it.
import { types } from 'node:util';
import { isObject } from '../../../runtime/realm';
import { eachChild, readState } from '../../state/object-state';
import { visibilityOf } from '../visibility';

const SAMPLES = 128;
const FEWEST_SAMPLES = 4;
/** An object with more keys is a dictionary, whose members are alike. */
const MAX_FIELDS = 40;
const MAX_VISITS = 10_000;
const BYTES_AN_OBJECT = 256;

export interface Survey {
  /** An estimate of its objects and their items. */
  size: number;
  isOpaque: boolean;
  hasFunctions: boolean;
}

/** Spread evenly, with the first and the last. */
function sampleOf(length: number, count: number, at: (index: number) => unknown): unknown[] {
  if (length <= count) return Array.from({ length }, (_, index) => at(index));
  return Array.from({ length: count }, (_, index) =>
    at(Math.round((index * (length - 1)) / (count - 1))),
  );
}

function firstOf(items: Iterable<unknown>, count: number): unknown[] {
  const found: unknown[] = [];
  for (const item of items) if (found.push(item) >= count) break;
  return found;
}

function ownAt(holder: object, key: PropertyKey): unknown {
  const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
  return descriptor?.get ?? descriptor?.value;
}

/** Nothing for an object that is no collection. */
function sampleMembers(
  value: object,
  count: number,
): { length: number; sample: unknown[] } | undefined {
  if (Array.isArray(value))
    return {
      length: value.length,
      sample: sampleOf(value.length, count, (at) => ownAt(value, at)),
    };
  if (types.isMap(value) || types.isSet(value)) {
    const { prototype } = types.isMap(value) ? Map : Set;
    const entries = firstOf(
      Reflect.apply(prototype.entries, value, []) as Iterable<unknown>,
      count,
    );
    return {
      length: 2 * (Reflect.get(prototype, 'size', value) as number),
      sample: entries.flat(),
    };
  }
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value))
    return { length: value.byteLength / BYTES_AN_OBJECT, sample: [] };
  const keys = Reflect.ownKeys(value);
  if (keys.length <= MAX_FIELDS) return undefined;
  return {
    length: keys.length,
    sample: sampleOf(keys.length, count, (at) => ownAt(value, keys[at]!)),
  };
}

/** Nothing if it is too varied to judge. What `isKnown` is another region's. */
export function survey(
  roots: readonly object[],
  isKnown: (value: object) => boolean,
): Survey | undefined {
  const found: Survey = { size: 0, isOpaque: false, hasFunctions: false };
  // Each with how many objects it stands for, and how many have been picked beside it.
  const pending = new Map<object, { weight: number; breadth: number; isPrototype?: boolean }>([
    [roots, { weight: 1, breadth: 1 }],
  ]);
  for (const [value, { weight, breadth, isPrototype = false }] of pending) {
    if (pending.size > MAX_VISITS) return undefined;
    const visibility =
      value === roots ? 'plain' : isKnown(value) ? 'fixed' : visibilityOf(value, isPrototype);
    if (visibility === 'fixed') continue;
    found.hasFunctions ||= typeof value === 'function' || visibility === 'opaque';
    found.isOpaque ||= visibility === 'opaque';
    if (visibility === 'opaque') continue;
    const members = sampleMembers(value, Math.max(FEWEST_SAMPLES, Math.floor(SAMPLES / breadth)));
    found.size += weight * (1 + (members?.length ?? 0));
    if (!members) {
      eachChild(readState(value), (child, key) => {
        if (!pending.has(child))
          pending.set(child, { weight, breadth, isPrototype: key === 'prototype' });
      });
      continue;
    }
    const { length, sample } = members;
    const each = { weight: (weight * length) / sample.length, breadth: breadth * sample.length };
    for (const member of sample)
      if (isObject(member) && !pending.has(member)) pending.set(member, each);
  }
  return found;
}
