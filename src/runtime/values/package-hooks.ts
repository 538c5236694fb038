// Calls the inspect hook that a package gives its objects, as Node does, but under a time limit.
import { closureKind, compiledText } from '../function-text';
import { hooks } from '../hooks';
import { inspection } from '../inspection';

/** A first call may have code to compile and to load. */
const LIMIT_MS = 500;
/** A limit takes a thread each time. A running program can be interrupted without one. */
const CALLS_TO_TRUST = 50;

/** How often each package's hook has returned in time. Nothing for a hook of the program's. */
const calls = new WeakMap<object, number | undefined>();

export function isPackageHook(hook: object): boolean {
  if (!calls.has(hook)) {
    // A bound or a generated function may be anybody's.
    const isKnown = !/^function anonymous\(|\[native code\] \}$/.test(compiledText(hook));
    const isForeign =
      isKnown && !closureKind(hook) && hooks.runLimited && hooks.isOfPackage?.(hook);
    calls.set(hook, isForeign ? 0 : undefined);
  }
  return calls.get(hook) !== undefined;
}

/** Nothing if it throws, which it may for one object and not for another. */
export function callPackageHook(
  hook: object,
  call: () => unknown,
): { value: unknown } | 'hung' | undefined {
  const attempt = (): { value: unknown } | undefined => {
    try {
      return { value: call() };
    } catch {
      return undefined;
    }
  };
  const count = calls.get(hook)!;
  if (count >= CALLS_TO_TRUST && !inspection.isAsking) return attempt();
  calls.set(hook, count + 1);
  try {
    return hooks.runLimited!(attempt, LIMIT_MS);
  } catch {
    return 'hung';
  }
}
