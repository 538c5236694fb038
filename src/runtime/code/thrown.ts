// Remembers where a value was thrown, which its stack, if it has one, may not say.
import type { Location, Place } from '../../protocol/places';
import { isObject } from '../realm';

const places = new WeakMap<object, Place | Location>();
let lastPrimitive: { value: unknown; place: Place | Location } | undefined;

/** The first place stands: later ones only pass the error on. */
export function blame<Value>(value: Value, place: Place | Location): Value {
  if (!isObject(value)) lastPrimitive = { value, place };
  else if (!places.has(value)) places.set(value, place);
  return value;
}

export function thrownAt(value: unknown): Place | Location | undefined {
  if (isObject(value)) return places.get(value);
  return lastPrimitive && Object.is(lastPrimitive.value, value) ? lastPrimitive.place : undefined;
}

/** Once reported, a value that is thrown again has a new story. */
export function forgetThrow(value: unknown): void {
  if (isObject(value)) places.delete(value);
  lastPrimitive = undefined;
}

export const missingPackages = new WeakMap<object, string>();
