import type { Execution } from '../code/ownership';

/** The component instance that a script's statements run in. It is never rendered. */
export interface Instance {
  /** The framework's module. */
  readonly framework: unknown;
  /** Runs a statement as its framework would run it during set-up. */
  around<Result>(owner: Execution, run: () => Result): Result;
  /** One of `INSTANCE_NAMES`. */
  provide(name: string): unknown;
  /** Each run brings the component's options as they now are. */
  describe(options: () => unknown): void;
}

/** Namespaces of the project's own packages, by specifier. */
export type Modules = Record<string, unknown>;
