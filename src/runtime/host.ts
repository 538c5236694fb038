// All that the runtime needs of the place where it runs. A host calls `setHost` before it loads any
// other part of the runtime, since those read it as they load.
import type { Location } from '../protocol/places';

export interface Host {
  /** The program's global object. */
  global: typeof globalThis;
  channel: Channel;
  clock: Clock;
  scripts: Scripts;
  inspector: Inspector;
}

/** The way to the engine. Requests come the other way, and are the host's to serve. */
export interface Channel {
  /** Lines of JSON. They must be on their way when this returns: the program may hang next. */
  write(lines: string): void;
  /** Blocks until the engine has answered the question with this id. */
  awaitAnswer(id: number): unknown;
}

export interface Clock {
  /** Milliseconds, which live mode's replay does not touch. */
  now(): number;
  /** A timer that does not keep the program from counting as finished. */
  later(delay: number, action: () => void): unknown;
  /** Indexed by `PULSE`. A host with no second thread leaves it at 0, and every call is timed. */
  pulse: Int32Array;
  /** Has the second thread end the recorder's rest in a millisecond. */
  wakeSoon(): void;
}

export interface Scripts {
  /** Makes a function in the program's realm. Stacks give its script as `name`. */
  compile(
    body: string,
    parameters: string[],
    name: string,
    /** Serves `import()` in the code that this goes on to evaluate. */
    load?: (specifier: string, options: object) => Promise<unknown>,
  ): (...args: never[]) => unknown;
  /** Whether this script is the runtime's or the host's, whose frames no stack shows. */
  isOwn(script: string): boolean;
  /** The source behind a position in a script that is no chunk. Lines and columns count from 1. */
  locate(script: string, line: number, column: number): Location | undefined;
}

type Is<Kind> = (value: unknown) => value is Kind;

/** Tells a value's kind in any realm, and runs none of its code. */
export type Types = Record<
  | 'isProxy'
  | 'isWeakMap'
  | 'isWeakSet'
  | 'isMapIterator'
  | 'isSetIterator'
  | 'isBoxedPrimitive'
  | 'isAnyArrayBuffer'
  | 'isArrayBufferView'
  | 'isDataView'
  | 'isExternal'
  | 'isArgumentsObject'
  | 'isGeneratorObject'
  | 'isModuleNamespaceObject',
  (value: unknown) => boolean
> & {
  isMap: Is<Map<unknown, unknown>>;
  isSet: Is<Set<unknown>>;
  isDate: Is<Date>;
  isRegExp: Is<RegExp>;
  isPromise: Is<Promise<unknown>>;
  isNativeError: Is<Error>;
  isArrayBuffer: Is<ArrayBuffer>;
  isUint8Array: Is<Uint8Array>;
  isTypedArray: Is<ArrayBufferView & ArrayLike<unknown>>;
};

/** Looks at values without side effects. Where it cannot see, it gives nothing. */
export interface Inspector {
  types: Types;
  /** The platform's own printer, with the options of Node's `util.inspect`. */
  inspect(value: unknown, options: object): string;
  withoutColours(text: string): string;
  /** By name, such as `[[PromiseState]]`. */
  internalSlots(value: object, names: readonly string[]): unknown[] | undefined;
  privateFields(value: object): [string, unknown][];
  /** A variable of the function that a closure was made in. */
  closureVariable(closure: object, name: string): unknown;
  /** Its line and column count from 1. */
  functionPosition(value: object): { script: string; line: number; column: number } | undefined;
  /** The action's result; none if it throws, takes longer, or would change anything. */
  runPurely(action: () => unknown, milliseconds: number): { value: unknown } | undefined;
}

export let host: Host;

export function setHost(given: Host): void {
  host = given;
}
