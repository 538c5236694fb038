// An object's own idea of how it prints. The program's is asked only where that can do no harm.
import { inspect, inspection, runPurely } from '../inspection';
import { isObject, programError, realm } from '../realm';
import { callPackageHook, isPackageHook } from './package-hooks';
import { chainOf, dataOf, isError, isNodePrototype, namespaces } from './members';

const CUSTOM = Symbol.for('nodejs.util.inspect.custom');
const OPTIONS = {
  showHidden: false,
  colors: false,
  customInspect: true,
  showProxy: false,
  maxArrayLength: 100,
  maxStringLength: 10_000,
  sorted: false,
  getters: false,
  numericSeparator: false,
  stylize: (text: string) => text,
};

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

export const hasCustomView = (value: object): boolean =>
  typeof (projectPreviewOf(value) ?? dataOf(value, CUSTOM)) === 'function';

/** A string to show, or another value to show instead. `depth` is how many levels are left. */
export function customView(
  value: object,
  depth = 2,
  breakLength = Infinity,
  /** A hook that fails on a copy may still work on the real thing. */
  isCopy = false,
): { value: unknown } | undefined {
  const ofProject = projectPreviewOf(value);
  const hook = ofProject ?? dataOf(value, CUSTOM);
  if (typeof hook !== 'function' || refused.has(hook)) return undefined;
  if (namespaces.has(value) || isError(value)) return undefined;
  // A class's prototype has the hook, but is no instance for it to work on.
  const constructor = dataOf(value, 'constructor');
  if (isObject(constructor) && dataOf(constructor, 'prototype') === value) return undefined;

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
  const options = { ...OPTIONS, depth, breakLength, compact: breakLength === Infinity || 3 };
  const call = (): unknown => Reflect.apply(hook, value, [depth, options, inspect]);
  const isOfPackage = !ofProject && !inspection.isPure && isPackageHook(hook);
  const result = isOfPackage ? callPackageHook(hook, call) : (runPurely(call) ?? 'impure');
  if (typeof result === 'string') return void (isCopy || refused.add(hook));
  return result?.value === value ? undefined : result;
}
