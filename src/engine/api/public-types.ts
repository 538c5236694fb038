/** The `gloss.*` settings, without the prefix. */
export interface Settings {
  /** The Node that runs the program. By default it is looked for, starting with the project's pin. */
  nodePath?: string;
  /** Flags for that Node. */
  nodeArgs?: readonly string[];
  /** Variables for the program's environment. They win over `envFile`; `null` removes one. */
  env?: Readonly<Record<string, string | null>>;
  /** A file of `NAME=value` lines, relative to the root. */
  envFile?: string;
  /** The program's working folder, relative to the root. */
  cwd?: string;
  /** Whether declarations that a selection needs are run before it. True by default. */
  runDeclarations?: boolean;
  /** How long, in milliseconds, one statement may take in live mode. 5000 by default. */
  liveTimeout?: number;
  /**
   * `hold` stops a live statement before it changes anything outside the process, until it is
   * evaluated. A file's first update is not held. `run`, the default, holds nothing.
   */
  liveEffects?: 'hold' | 'run';
  /** How much memory, in megabytes, a recording may take. 250 by default. */
  recordingLimit?: number;
  /** A setup file, relative to the root, which each worker imports before anything else runs. */
  preload?: string;
  /** Runs the worker under Node's permission model, in which it can only read the root. */
  restricted?: boolean;
  /** `auto`, the default, builds a file, and runs a test, as its project's tools do. `node` ignores them. */
  toolchain?: 'auto' | 'node';
}

/** UTF-16 offsets into a text; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface Repl {
  /**
   * With a selection: evaluates it and keeps the file's scope. An empty selection is a cursor, and
   * stands for its top-level statement. With none: the whole file, from an empty scope.
   * With `fresh`, the whole file gives what a new process would: modules and packages load anew.
   *
   * `file` is absolute and need not exist on disk. A program's failure is a Run, not a rejection.
   */
  evaluate(request: {
    file: string;
    text: string;
    selection?: Span;
    fresh?: boolean;
  }): Promise<Run>;
  /**
   * Live mode: brings the file's notes to what a fresh run of `text` would give, running only what
   * has to run. An update that a newer one overtakes ends as `interrupted`.
   */
  update(request: { file: string; text: string }): Promise<Run>;
  /** What the margin shows now. */
  notes(file: string): readonly Note[];
  interrupt(): Promise<void>;
  restart(): Promise<void>;
  close(): Promise<void>;
}

export interface Run {
  status: 'ok' | 'error' | 'interrupted' | 'exited';
  /** The first line of each top-level statement, or test, that was executed. Lines count from 1. */
  ran: number[];
  /** A preview of the last one's value. */
  value?: string;
  error?: { name: string; code?: string; message: string; text: string; frames: Frame[] };
}

export interface Frame {
  name?: string;
  file: string;
  line: number;
  column: number;
}

export interface Note {
  line: number;
  kind: 'value' | 'log' | 'error' | 'info';
  text: string;
  count: number;
  stale: boolean;
}
