// Reads objects without running the program's getters or proxy traps.
import { closureKind, compiledText } from '../function-text';
import { internalSlots, runPurely, types } from '../inspection';
import { isObject, realm } from '../realm';
import { svelteState } from './svelte-state';

const { isProxy, isNativeError } = types;

/** The namespaces of workspace modules. Their getters are Gloss's own, and only read a binding. */
export const namespaces = new WeakSet<object>();

/** What stands behind any number of proxies; none if one is revoked. */
export function withoutProxies(value: object): object | undefined {
  let target: unknown = value;
  while (isProxy(target)) {
    const [inner, handler] = internalSlots(target as object, ['[[Target]]', '[[Handler]]']) ?? [];
    target = (isObject(inner) && svelteState(target as object, inner, handler)) || inner;
  }
  return isObject(target) ? target : undefined;
}

/** An object and its prototypes, up to the first proxy. */
export function chainOf(value: object): object[] {
  const chain: object[] = [];
  for (
    let link: object | null = value;
    link && !isProxy(link);
    link = Reflect.getPrototypeOf(link)
  ) {
    chain.push(link);
  }
  return chain;
}

export function descriptorOf(value: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (
    let link: object | null = value;
    link && !isProxy(link);
    link = Reflect.getPrototypeOf(link)
  ) {
    const descriptor = Reflect.getOwnPropertyDescriptor(link, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** A data property, own or inherited. */
export const dataOf = (value: object, key: PropertyKey): unknown => descriptorOf(value, key)?.value;

const nodeGlobals = new Set(Object.getOwnPropertyNames(realm.global));

export const isNodeGlobal = (name: string): boolean => nodeGlobals.has(name);

/** Whether this is the prototype of one of Node's global classes, whose code can be trusted. */
export function isNodePrototype(prototype: object | null): boolean {
  const constructor = prototype && !isProxy(prototype) && dataOf(prototype, 'constructor');
  const name = typeof constructor === 'function' && dataOf(constructor, 'name');
  if (typeof name !== 'string' || !nodeGlobals.has(name) || closureKind(constructor)) return false;
  return (
    Reflect.get(realm.global, name) === constructor &&
    dataOf(constructor as object, 'prototype') === prototype
  );
}

export const isError = (value: object): boolean =>
  isNativeError(value) || chainOf(value).includes(realm.Error.prototype, 1);

/** A property of an error. DOMException, and many a package's class, keep these behind getters. */
export function propertyOf(error: object, key: PropertyKey): unknown {
  const descriptor = descriptorOf(error, key);
  const getter = descriptor?.get;
  if (!getter) return descriptor?.value;
  const read = (): unknown => Reflect.apply(getter, error, []);
  const holder = chainOf(error).find((link) => Object.hasOwn(link, key));
  if (!holder || holder === error || !isNodePrototype(holder)) return runPurely(read)?.value;
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The name of the nearest class, or null for an object that has none. */
export function classNameOf(value: object): string | null {
  for (const link of chainOf(value).slice(1)) {
    const constructor: unknown = Reflect.getOwnPropertyDescriptor(link, 'constructor')?.value;
    const name = isObject(constructor) && dataOf(constructor, 'name');
    if (typeof name === 'string' && name) return name;
  }
  return Reflect.getPrototypeOf(value) ? 'Object' : null;
}

const { propertyIsEnumerable } = Object.prototype;

export const enumerableKeys = (value: object): (string | symbol)[] => [
  ...Object.keys(value),
  ...Object.getOwnPropertySymbols(value).filter((key) => propertyIsEnumerable.call(value, key)),
];

export type PromiseState =
  { state: 'pending' } | { state: 'fulfilled' | 'rejected'; value: unknown };

/** Calling `then` would run the program's code, and would count as handling a rejection. */
export function promiseState(promise: object): PromiseState | undefined {
  const slots = internalSlots(promise, ['[[PromiseState]]', '[[PromiseResult]]']);
  return slots && ({ state: slots[0], value: slots[1] } as PromiseState);
}

const privacies = new WeakMap<object, boolean>();

/** Asking the inspector is slow, so it is asked only of a class whose text has a `#name`. */
export function mayHavePrivates(value: object): boolean {
  if (typeof value === 'function') return closureKind(value) === 'open';
  const prototype = Reflect.getPrototypeOf(value);
  if (!prototype || prototype === realm.Object.prototype || prototype === realm.Array.prototype)
    return false;
  let may = privacies.get(prototype);
  if (may === undefined) {
    const texts = chainOf(prototype)
      .map((link) => dataOf(link, 'constructor'))
      .filter((each) => typeof each === 'function');
    privacies.set(prototype, (may = texts.some((each) => /#[A-Za-z_$]/.test(compiledText(each)))));
  }
  return may;
}
