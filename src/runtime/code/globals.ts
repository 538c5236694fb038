import { host } from '../host';

const { compile } = host.scripts;
/** The runtime shares the program's realm, as in a page, whose policy may forbid compiling. */
const isOneRealm = host.global === globalThis;
const readers = new Map<string, () => unknown>();

/** The script of the functions that Gloss makes in the program's realm. */
export const HELPER_SCRIPT = 'gloss:helper';

/** Globals that come and go, as the DOM's do, and so must be looked for each time. */
export const passingGlobals = new Set<string>();

/** A function for each global, in which V8 can fold `Math` to a constant as it would in the program. */
export function globalReader(name: string): () => unknown {
  let reader = readers.get(name);
  if (!reader) {
    reader = isOneRealm
      ? () => Reflect.get(globalThis, name) as unknown
      : (compile(`return ${name}`, [], HELPER_SCRIPT) as () => unknown);
    readers.set(name, reader);
  }
  return reader;
}

/** A copy of a method that uses nothing around it. V8 inlines a function only within one realm. */
export function inProgramRealm<Method extends (...args: never[]) => unknown>(
  method: Method,
): Method {
  if (isOneRealm) return method;
  const code = `'use strict'; return { ${String(method)} }.${method.name}`;
  return (compile(code, [], HELPER_SCRIPT) as () => Method)();
}
