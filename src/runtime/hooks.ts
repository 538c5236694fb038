// What a host may add once the runtime has loaded. Without any of it, the runtime still works.

import type { Picked } from '../protocol/recording';
import type { RawFrame } from '../protocol/worker-messages';

/** Words, and the values to print between them. */
export type View = Iterable<string | { value: unknown }>;

export const hooks: {
  /** The values that the program has exposed, by name. Every scope that is evaluated in has them. */
  exposed: ReadonlyMap<string, () => unknown>;
  /** A top-level name of a file, for paths that start from one. */
  bindingIn?(file: string, name: string): { isBound: boolean; current(): unknown } | undefined;
  /** Better words for an error's message. */
  rewordError?(error: object, code: unknown): string | undefined;
  /** Runs the program's code with all its effects, and throws if that takes longer. */
  runLimited?<Result>(action: () => Result, milliseconds: number): Result;
  /** Whether a function that Gloss has not compiled is a package's or the platform's. */
  isOfPackage?(value: object): boolean;
  /** Whether a function is the platform's own, where compiled code does not tell. */
  isBuiltIn?(value: unknown): boolean;
  /** How a value shows, where that is not as Node prints it. */
  viewOf?(value: object): View | undefined;
  /** In a browser `%d` drops a fraction, which Node keeps. */
  hasBrowserConsole?: boolean;
  /** A JSX element as HTML. */
  renderElement?(element: object, file: string): string | undefined;
  /** An error's frames, where Gloss does not format its stack. */
  framesOf?(error: object): RawFrame[];
  /** The names of the program's environment variables, by which the engine explains a failure. */
  variables?(): string[];
  /** While this is set, no `catch` of live code may keep it. */
  stopping?: Error;
  /** What has set the running code going, such as a page's event. */
  causeOfCall?(): { source: object; label: string } | undefined;
  pickElement?(action: 'begin' | 'ask' | 'cancel'): Picked;
  /** A file's module. `lend` makes its names readable without a side effect, until what it gives is called. */
  moduleToLookIn?(file: string): { unit: object; lend?(): () => void } | undefined;
  /** In live mode: where an execution's statement stands in its file, and whether it still counts. */
  turnOf?(execution: object): { position: number; isAlive: boolean } | undefined;
} = { exposed: new Map() };
