/** The one global that Gloss adds to a program. */
declare namespace gloss {
  type Column = 'kind' | 'name' | 'type' | 'value' | 'owner';

  /** A list that may have been cut. If it was, `stopped` says at which limit. */
  type Found<Item> = Item[] & { stopped?: string };

  /** Lists a value's members. It runs no getter. */
  function ls(
    value: unknown,
    options?: {
      /** How many levels to list; 1 by default. */
      depth?: number;
      /** Whether to list `#private` fields; false by default. */
      private?: boolean;
      /** Whether to list what its classes give it; true by default. */
      inherited?: boolean;
      /** Keeps the members whose name matches. */
      filter?: string | RegExp;
      sort?: Column;
      columns?: Column[];
      /** 1000 by default. */
      limit?: number;
    },
  ): Found<Record<Column, string>>;

  /** The paths inside a value whose name matches, nearest first. A text matches in any case. */
  function find(
    value: unknown,
    pattern: string | RegExp,
    options?: { limit?: number },
  ): Found<string>;

  /** The paths whose name or value matches. */
  function grep(
    value: unknown,
    pattern: string | number | RegExp,
    options?: { limit?: number },
  ): Found<string>;

  /** A function's or a class's source, with its doc comment. */
  function src(value: Function): string;

  /** A package's README, or the documentation of a part of Node's core, by its value or its name. */
  function doc(subject: unknown): string;

  /** A Vega-Lite specification for numbers, pairs, records, or an object of numbers or of series. */
  function plot(
    data: object,
    options?: {
      mark?: 'line' | 'bar' | 'point' | 'area';
      x?: string;
      y?: string;
      color?: string;
      title?: string;
    },
  ): Record<string, unknown>;

  /**
   * Adds a command to the console: `db:reset` is typed as `.db:reset`, and `user add` as `.user add`.
   * The rest of the line is split at spaces, but for those in quotes. The result is awaited and printed.
   */
  function command(
    name: string,
    options: { help?: string },
    action: (...args: string[]) => unknown,
  ): void;

  /** Shows a class's instances as the text or the value that `describe` gives. It must change nothing. */
  function preview<Instance>(
    type: abstract new (...args: never[]) => Instance,
    describe: (instance: Instance) => unknown,
  ): void;

  /** Lasts from run to run, in live mode too, until the worker restarts. */
  const storage: Map<unknown, unknown>;

  /**
   * Runs `hook` before the worker ends: on restart, on close, and on SIGTERM and SIGINT. Hooks run
   * in the order of their names, each awaited, and a second hook of one name replaces the first.
   */
  function onShutdown(name: string, hook: () => unknown): void;
}
