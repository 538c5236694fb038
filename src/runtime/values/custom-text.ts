// An object's own idea of how it prints. It is asked only where that can do no harm.
import { inspect, runPurely } from '../inspection';
import { isObject, programError, realm } from '../realm';
import { chainOf, dataOf, isError, isNodePrototype, namespaces } from './members';

const CUSTOM = Symbol.for('nodejs.util.inspect.custom');
const OPTIONS = { depth: 2, breakLength: Infinity, compact: true, stylize: (text: string) => text };

/** Hooks that hung, threw or had a side effect. Finding that out is slow, so it is done once. */
const refused = new WeakSet<object>();

type Hook = (this: object) => unknown;

/** From `gloss.preview`, by prototype. */
const projectPreviews = new Map<object, Hook>();

export function setPreview(type: unknown, describe: unknown): void {
  const prototype = typeof type === 'function' && dataOf(type, 'prototype');
  if (!isObject(prototype) || typeof describe !== 'function')
    throw programError(realm.TypeError, 'gloss.preview takes a class and a function.', setPreview);
  projectPreviews.set(prototype, function () {
    return describe(this);
  });
}

/** Lets Node's `inspect` see them for a moment. The program's own logs stay as they were. */
export function withProjectPreviews<Result>(action: () => Result): Result {
  const undo = [...projectPreviews].map(([prototype, value]) => {
    const own = Reflect.getOwnPropertyDescriptor(prototype, CUSTOM);
    Reflect.defineProperty(prototype, CUSTOM, { value, configurable: true });
    return () =>
      own
        ? Reflect.defineProperty(prototype, CUSTOM, own)
        : Reflect.deleteProperty(prototype, CUSTOM);
  });
  try {
    return action();
  } finally {
    for (const each of undo) each();
  }
}

const projectPreviewOf = (value: object): Hook | undefined =>
  projectPreviews.size
    ? chainOf(value)
        .slice(1)
        .map((link) => projectPreviews.get(link))
        .find(Boolean)
    : undefined;

/** A string to show, or another value to show instead. */
export function customView(value: object): { value: unknown } | undefined {
  const ofProject = projectPreviewOf(value);
  const hook = ofProject ?? dataOf(value, CUSTOM);
  if (typeof hook !== 'function' || refused.has(hook)) return undefined;
  if (namespaces.has(value) || isError(value)) return undefined;
  // A class's prototype has the hook, but is no instance for it to work on.
  if (Object.hasOwn(value, 'constructor') && isObject(dataOf(value, 'constructor')))
    return undefined;

  if (
    !ofProject &&
    !Object.hasOwn(value, CUSTOM) &&
    isNodePrototype(Reflect.getPrototypeOf(value))
  ) {
    try {
      return { value: inspect(value, { depth: 1, breakLength: Infinity, compact: true }) };
    } catch {
      return undefined;
    }
  }
  const result = runPurely(() => Reflect.apply(hook, value, [2, OPTIONS, inspect]));
  if (!result) refused.add(hook);
  return result?.value === value ? undefined : result;
}
