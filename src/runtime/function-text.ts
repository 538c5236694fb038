// Gives functions that Gloss has compiled or wrapped their own text in `Function.prototype.toString`.
import { readClosureKind, withoutMarks, type ClosureKind } from '../protocol/marks';
import { adopt, realm } from './realm';

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

const originals = new WeakMap<object, Callable>();
const wrappers = new WeakMap<object, Callable>();
const { toString } = realm.Function.prototype;

/** What a wrapper of Gloss's stands for; anything else is itself. */
export function originalOf(value: object): object {
  const original = originals.get(value);
  return original ? originalOf(original) : value;
}

/** What Gloss has put in a function's place; anything else is itself. */
export function wrapperOf(value: object): object {
  const wrapper = wrappers.get(value);
  return wrapper ? wrapperOf(wrapper) : value;
}

/** A function's text as compiled, marks and all. */
export const compiledText = (value: unknown): string =>
  Reflect.apply(toString, originalOf(value as object), []) as string;

/** What the compiler found a function to hold; nothing for one that it did not compile. */
export const closureKind = (value: unknown): ClosureKind | undefined =>
  readClosureKind(compiledText(value));

/** Whether this is a function that Gloss has not compiled. */
export const isForeignFunction = (value: unknown): value is object =>
  typeof value === 'function' && !closureKind(value);

/** Replaces a method with a wrapper that has its name, its properties and its text. */
export function patch(
  owner: object,
  key: string,
  wrap: (original: Callable) => Callable,
): Callable {
  const original = Reflect.get(owner, key) as Callable;
  const wrapper = adopt(wrap(original));
  for (const property of Reflect.ownKeys(original)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(original, property);
    if (descriptor) Reflect.defineProperty(wrapper, property, descriptor);
  }
  originals.set(wrapper, original);
  if (Object.hasOwn(owner, key)) wrappers.set(original, wrapper);
  if (Object.hasOwn(owner, key)) Reflect.set(owner, key, wrapper);
  else Reflect.defineProperty(owner, key, { value: wrapper, writable: true, configurable: true });
  return wrapper;
}

/** Programs send a function's text to browsers and threads, where Gloss's names mean nothing. */
export function hideMarks(
  prototype: object = realm.Function.prototype,
  mend: (text: string) => string = String,
): void {
  const methods = {
    toString(this: unknown): string {
      return mend(withoutMarks(compiledText(this)));
    },
  };
  patch(prototype, 'toString', () => methods.toString);
}
