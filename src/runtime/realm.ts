// The program's realm, as it was before the program could change it. Whatever is handed to the
// program is made from these, or `instanceof` would fail on it.

import { host } from './host';
import { inspection } from './inspection';

const programGlobal = host.global;

export const realm = {
  global: programGlobal,
  Object: programGlobal.Object,
  Array: programGlobal.Array,
  Function: programGlobal.Function,
  Map: programGlobal.Map,
  Promise: programGlobal.Promise,
  Error: programGlobal.Error,
  TypeError: programGlobal.TypeError,
  SyntaxError: programGlobal.SyntaxError,
  RangeError: programGlobal.RangeError,
  ReferenceError: programGlobal.ReferenceError,
  parseJson: programGlobal.JSON.parse,
};

const { then } = realm.Promise.prototype;

export function whenSettled(
  promise: Promise<unknown>,
  onValue: (value: unknown) => void,
  onError: (error: unknown) => void,
): void {
  Reflect.apply(then, promise, [onValue, onError]);
}

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** Makes a plain function, array or object of Gloss's one of the program's. */
export function adopt<Value extends object>(value: Value): Value {
  const { prototype } =
    typeof value === 'function'
      ? realm.Function
      : Array.isArray(value)
        ? realm.Array
        : realm.Object;
  return Object.setPrototypeOf(value, prototype) as Value;
}

/** An error whose stack starts at whoever called `from`. */
export function programError(
  Kind: new (message: string) => Error,
  message: string,
  from: (...args: never[]) => unknown,
): Error {
  const error = new Kind(message);
  if (!inspection.isPure) captureStackTrace(error, from);
  return error;
}

const { captureStackTrace } = realm.Error;
