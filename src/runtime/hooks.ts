// What a host may add once the runtime has loaded. Without any of it, the runtime still works.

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
  /** The names of the program's environment variables, by which the engine explains a failure. */
  variables?(): string[];
  /** While this is set, no `catch` of live code may keep it. */
  stopping?: Error;
  /** In live mode: where an execution's statement stands in its file, and whether it still counts. */
  turnOf?(execution: object): { position: number; isAlive: boolean } | undefined;
} = { exposed: new Map() };
