// An object's own idea of how it prints. It is asked only where that can do no harm.
import { inspect } from 'node:util';
import { isObject } from '../realm';
import { runPurely } from './inspector';
import { dataOf, isError, isNodePrototype, namespaces } from './members';

const CUSTOM = Symbol.for('nodejs.util.inspect.custom');
const OPTIONS = { depth: 2, breakLength: Infinity, compact: true, stylize: (text: string) => text };

/** Hooks that hung, threw or had a side effect. Finding that out is slow, so it is done once. */
const refused = new WeakSet<object>();

/** A string to show, or another value to show instead. */
export function customView(value: object): { value: unknown } | undefined {
  const hook = dataOf(value, CUSTOM);
  if (typeof hook !== 'function' || refused.has(hook)) return undefined;
  if (namespaces.has(value) || isError(value)) return undefined;
  // A class's prototype has the hook, but is no instance for it to work on.
  if (Object.hasOwn(value, 'constructor') && isObject(dataOf(value, 'constructor')))
    return undefined;

  if (!Object.hasOwn(value, CUSTOM) && isNodePrototype(Reflect.getPrototypeOf(value))) {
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
