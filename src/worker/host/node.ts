// What the loader gives this bundle, and Node's globals as they were before the program could change them.
import type { ApplicationWiring, InThread } from '../../protocol/application';

declare const programGlobal: typeof globalThis;
declare const programApplication: (ApplicationWiring & InThread) | undefined;
declare const loadPrivately: (bundle: string) => unknown;

export const nodeGlobal = programGlobal;

export const { process, Buffer, setTimeout, clearTimeout, setImmediate } = programGlobal;

/** Set inside a running application. Only what joins or serves one reads it; the rest asks `can`. */
export const application = programApplication;

export const can = {
  /** The process is Gloss's. Otherwise its streams, globals, timers and life are the program's own. */
  controlProcess: !application,
  /** Otherwise Node has loaded the program, whose modules and stacks stay as they are. */
  loadModules: !application || !!application.main,
  /** Otherwise a module that has run is never emptied or loaded again. */
  rerunCode: !application,
};

/** Loads another of the worker's bundles into Gloss's realm. */
export const loadBundle = (name: string): unknown => loadPrivately(name);

/** A timer of Gloss's own, which does not keep the program from counting as finished. */
export const later = (delay: number, action: () => void): NodeJS.Timeout =>
  setTimeout(action, delay).unref();
