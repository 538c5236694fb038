// The engine and the worker talk over four pipes, apart from the program's own standard streams.
import type { Access, Statement } from './code';
import type { IdentifiedChunk } from './compiler-messages';
import type { Location, Place } from './places';
import type { PastCode, RecordingRequest } from './recording';
import type { Span } from './span';
import type { PictureKind, ValueRequest } from './values';
import type { WholeHit } from './whole-hits';

export const PIPES = {
  /** Requests, which the worker reads when it is idle. */
  requests: 3,
  /** Events and questions. The worker writes them at once, so that they outlive a crash. */
  events: 4,
  /** Answers, for which the worker blocks: `require` and `error.stack` cannot wait. */
  answers: 5,
  /** Read by the worker's second thread, which is never busy. A byte stops the running code,
   * and a byte back says that it has stopped. */
  control: 6,
} as const;

/** The argument of a restricted worker. From Node 25 it can make a stream of no pipe but its standard
 * input, so its requests come by that. */
export const RESTRICTED = '--restricted';

/** Places in the memory that the worker's two threads share. */
export const PULSE = { isUp: 0, isResting: 1 } as const;

/** The program's frames are places, which the engine turns into lines as the files are now. */
export type RawFrame = { name?: string } & (Place | Location);

export interface RawError {
  name: string;
  code?: string;
  message: string;
  text: string;
  frames: RawFrame[];
  /** The `throw` statement, or the import, where that says more than the frames do. */
  thrownAt?: Place | Location;
  cause?: RawError;
  members?: RawError[];
  /** Its other own properties, each as `key: value`. */
  properties?: string[];
  /** Holds what was thrown, on the outermost error. */
  site?: number;
  missingPackage?: string;
  /** The names in `process.env`, on the outermost error. */
  variables?: string[];
  /** When it was thrown, if that was recorded. */
  moment?: number;
}

/** What a run finds around it, by the project and the side of its file. */
export interface RunEnvironment {
  /** `onDemand`: a DOM is made only for code that would fail without one. */
  dom: 'ready' | 'onDemand' | 'none';
  /** The markup that the document's body starts with. */
  page?: string;
  /** What the project's tools add to `process.env`. */
  variables?: Record<string, string>;
  /** Packages are written for a bundler, and may require stylesheets and images. */
  isBundled?: boolean;
}

export interface StatementToRun {
  /** Identifies this one execution of the statement. */
  execution: number;
  kind: Statement['kind'];
  /** The names that its note shows. */
  shows: string[];
  /** A live comment shows something else in the place of its value. */
  isQuiet?: true;
  /** It was typed in a console, which wants its value in full. */
  prints?: Printing;
}

export interface Printing {
  /** All but `value` are for the console's own commands, and leave `_` as it is. */
  form: 'value' | 'text' | 'lines' | 'table';
  depth: number;
  showsHidden: boolean;
  hasColours: boolean;
  width: number;
  /** As a hover has it, and not as Node prints it. */
  isAsHover?: boolean;
  /** For a script: only an expression's value, and none that is `undefined`. */
  isBrief?: boolean;
}

/** What a run's program gets when it reads its standard input. */
export interface StdinPlan {
  /** Its file's `// @stdin` lines. */
  answers?: string[];
  /** Without answers: whether there is somebody to ask. */
  canAsk: boolean;
}

export interface RunRequest {
  type: 'run';
  id: number;
  chunk: IdentifiedChunk;
  /** Where a dev server has the chunk as a module, which is `Linked`. */
  url?: string;
  statements: StatementToRun[];
  /** The whole file, from an empty scope. */
  isWholeFile: boolean;
  /** And with modules, packages and globals as a new process has them. */
  isFresh?: boolean;
  stdin: StdinPlan;
  environment: RunEnvironment;
  profiles?: boolean;
  /** Starts a new recording, of at most this many bytes. */
  records?: number;
  /** Runs with these locals as they were at a moment of the recording. */
  inCall?: { moment: number; statement: Span; locals: string[]; code: PastCode };
  /** Executions whose leftovers are closed first. */
  supersedes: number[];
  /** Modules whose text is no longer what was loaded. */
  changed: string[];
}

/** A statement that is new to a live file. It is the `at`th of the update's chunk. */
export interface LiveStatementCode extends Omit<StatementToRun, 'execution'> {
  id: number;
  at: number;
  /** The statement that it is an edit of. */
  replaces?: number;
  isOnce?: true;
  isInert?: true;
  specifiers?: string[];
}

/** Brings a live file from its last list of statements to the next. */
export interface LiveRequest {
  type: 'live';
  id: number;
  file: string;
  /** Forget all that has run, and start from no statements. */
  isFirst: boolean;
  /** With `isFirst`: the globals too are as a new process has them. */
  isFresh?: boolean;
  /** The statements that may change something outside the process. They run again if they were held. */
  permitted: 'all' | number[];
  /** The user has saved the file, which permits what its statements have left to do later too. */
  isSaved?: boolean;
  /** The engine would start a new worker, should that be needed. */
  mayRestart: boolean;
  stdin: StdinPlan;
  environment: RunEnvironment;
  chunk?: IdentifiedChunk;
  /** From `start`, `count` statements give way to these, where a number is one that stays. */
  edit: { start: number; count: number; statements: (number | LiveStatementCode)[] };
  /** Statements to run again though they are as they were, each with the reason. */
  retry: [number, Reason][];
  /** Starts a new recording, of at most this many bytes. */
  records?: number;
  supersedes: number[];
  changed: string[];
}

/** Why a statement of a live file ran. `statement` is the one that made it necessary. */
export interface Reason {
  kind:
    | 'new'
    | 'edited'
    | 'retried'
    | 'name'
    | 'mutation'
    | 'rebuild'
    | 'module'
    | 'package'
    | 'file'
    | 'request'
    | 'clock'
    | 'released'
    | 'timing'
    | 'forgotten';
  name?: string;
  statement?: number;
}

export interface ValueText {
  text: string;
  age: 'recorded' | 'current' | 'changed';
  picture?: PictureKind;
  isFunction: boolean;
  isObject: boolean;
}

/** What the engine can ask. Each is answered by a `reply` event. */
export interface Queries {
  detail(input: { site: number }): ValueText | undefined;
  peek(input: { file: string; name: string; keys: string[] }): string | undefined;
  value(input: ValueRequest): { output: unknown } | { refusal: string };
  recording(input: RecordingRequest): { output: unknown } | { refusal: string };
  /** For each site, as many of its first hits as were kept. */
  wholeHits(input: { sites: number[] }): WholeHit[][];
  /** Stops every run, and names the execution whose code was stopped. */
  cancel(input: null): { execution?: number; loop?: Place };
  /** Answers when the program has nothing left to wait for, as Node would then exit. */
  settle(input: null): boolean;
  /** Whether a fresh run cannot be had in this process. */
  needsNewProcess(input: null): boolean;
  /** Runs the shutdown hooks. */
  shutDown(input: null): null;
}

/** What a line logs each time that it is reached. */
export interface LogpointCode {
  /** The same for as long as it is unchanged, also in a page that is loaded again. */
  id: string;
  /** Its line in each chunk that the engine knows of, or 0. */
  lines: Record<number, number>;
  /** Its line in a module that is served later, which is of the editor's text. */
  line: number;
  /** Words, with an expression's value between each two. */
  words: string[];
  /** Gives a function for the condition, and one for each of those expressions. */
  chunk: IdentifiedChunk;
  /** See `RunRequest`. */
  url?: string;
  /** The names that functions and blocks around it declare, and `this` if it uses that. */
  locals: string[];
  /** Which hits count, as in `>= 5` or `% 10`. */
  hits?: [operator: string, count: number];
}

export interface LogpointsRequest {
  type: 'logpoints';
  file: string;
  /** All of that file's. */
  logpoints: LogpointCode[];
}

export type Request =
  | LogpointsRequest
  | RunRequest
  | LiveRequest
  /** Ends live mode. `keeps` leaves the file with the scope that it has. */
  | { type: 'endLive'; file: string; keeps: boolean }
  | { type: 'forgetRecord'; file: string }
  /** The file has examples, so what its runs show is to be kept in full. */
  | { type: 'keepWholeHits'; file: string; length?: number }
  /** Previews are to have `#fields` from now on. */
  | { type: 'showPrivates' }
  /** Only this file's notes are shown. */
  | { type: 'showOnly'; file: string }
  /** The process is to end as Node ends it: when it is idle, or else at once. */
  | { type: 'exit'; isNow: boolean; hasFailed: boolean }
  /** The set-up file is about to run, or has. What it leaves is part of every run. */
  | { type: 'preloading' }
  | { type: 'preloaded' }
  /** Answers `wantsInput`. Without a line, the input has ended. */
  | { type: 'input'; line?: string }
  /** A site that is `retired` gives up its value, but keeps the record of it. */
  | { type: 'release'; sites: number[]; retired: number[] }
  | {
      [Name in keyof Queries]: { type: Name; id: number; input: Parameters<Queries[Name]>[0] };
    }[keyof Queries];

/** All that one place, or one statement, has shown during one execution. */
export interface SiteReport {
  site: number;
  kind: 'value' | 'log' | 'info';
  execution?: number;
  /** Without one, it is the execution's own result. */
  place?: Place;
  /** For hits that came after their execution had ended: the one then under way, or 0. */
  during?: number;
  /** When its latest log was made, if that was recorded. */
  moment?: number;
  /** 0 takes its note away. */
  count: number;
  /** The first hits and then the last, with `count` telling how many lie between. */
  first: string[];
  last: string[];
}

/** Each query gives a copy of a file's module, with its own state. */
export interface ModuleName {
  file: string;
  query?: string;
}

export type Resolution =
  /** `isOutdated`: if it has been loaded, that was without the toolchain that now builds it. */
  | ({ kind: 'source' | 'json'; isOutdated?: boolean } & ModuleName)
  | { kind: 'asset'; file: string; query?: string; standIn?: StandIn }
  /** It cannot be loaded, for this reason. */
  | { kind: 'refused'; file?: undefined; message: string; location?: Location }
  | PackageResolution;

/** For what only Next's compiler makes. */
export type StandIn = { of: 'nothing' | 'font' } | { of: 'image'; next: string };

/** Node loads it: by its specifier if it can, and failing that by its file. */
export interface PackageResolution {
  kind: 'package';
  file?: string;
  missing?: string;
  /** The specifier is an alias, which Node would take for another package. */
  isAliased?: boolean;
  /** A bundler takes `exports.default` of compiled CommonJS as the default export. */
  unwrapsDefault?: boolean;
  /** The module to compile in its place, if it proves to be written for a bundler alone. */
  bundled?: { kind: 'source'; file: string; query?: string };
  /** A package that has to be loaded before it. */
  after?: { specifier: string; file: string };
  /** The reason to give if it does not load. */
  failure?: string;
}

export type LoadedSource =
  | { chunk: IdentifiedChunk }
  | { text: string }
  /** Every statement of the file has been evaluated in its scope already. */
  | { isEvaluated: true }
  | { error: { name: string; message: string; location?: Location } };

/** The answers to the questions that a module's imports are sure to raise next, each of which would be a wait. */
export interface Ahead {
  resolutions: { from: ModuleName; specifier: string; found: Resolution }[];
  chunks: IdentifiedChunk[];
}

/** What the worker can ask. */
export interface Questions {
  /** For a read that blocks. Without a line, the input has ended. */
  input(input: { prompt: string }): { line?: string; isInterrupted?: true };
  /** For one statement of JavaScript. Nothing if it cannot be told. */
  access(input: string): Access | undefined;
  locate(input: Place[]): Location[];
  /** The function that is written there, with the comment above it. */
  source(input: Place | Location): string | undefined;
  /** `query` is the importer's. */
  resolve(input: {
    specifier: string;
    from: string;
    query?: string;
    mode: 'import' | 'require';
  }): Resolution;
  load(input: {
    file: string;
    query?: string;
    kind: 'source' | 'json';
    mustRun: boolean;
    /** What a registered loader has made of the file's text. */
    transformed?: string;
  }): LoadedSource & { ahead?: Ahead };
  /** The members, as JSON, of a `const enum` that a file's types declare by this name. */
  declaredEnum(input: { file: string; name: string }): string | undefined;
}

export type Question = {
  [Name in keyof Questions]: {
    type: 'question';
    id: number;
    name: Name;
    input: Parameters<Questions[Name]>[0];
  };
}[keyof Questions];

export type WorkerEvent =
  | Question
  | { type: 'ready'; nodeVersion: string }
  | { type: 'reply'; id: number; output?: unknown }
  | { type: 'started'; execution: number }
  | { type: 'finished'; execution: number; value?: string }
  | {
      type: 'done';
      id: number;
      failure?: { error: RawError; execution?: number };
      /** In a live file: the statement past which a run does not get. */
      stop?: number;
      /** The worker no longer has the live file as the engine knows it. */
      isLost?: true;
      /** Only a new process can give what a fresh run would, and nothing would be lost with this one. */
      needsNewProcess?: true;
    }
  /** A live statement starts. The worker numbers these executions itself, below zero. */
  | { type: 'turn'; id: number; statement: number; execution: number; reason: Reason }
  | { type: 'failed'; execution: number; error: RawError }
  | { type: 'reached'; execution?: number; chunk: number; offsets: number[] }
  /** The recording has grown, since the last run ended. */
  | { type: 'recorded' }
  /** The program waits for a line of its standard input; or, with no prompt, no longer does. */
  | { type: 'wantsInput'; prompt?: string }
  | { type: 'replayed'; execution: number }
  /** A live statement has been stopped before an effect, which `action` names: "remove ./a". */
  | { type: 'held'; execution: number; action: string }
  /** Its notes may differ from a fresh run's. Without a reason, that is for what it has read. */
  | { type: 'doubted'; execution: number; reason?: string }
  /** Something that happened late has shown that a live file must be updated again. */
  | { type: 'unsettled'; file: string }
  | ({ type: 'site' } & SiteReport)
  /** An error that nothing caught, outside any statement. */
  | {
      type: 'uncaught';
      error: RawError;
      execution?: number;
      count: number;
      key: string;
      isFatal?: true;
    }
  | { type: 'output'; stream: 'stdout' | 'stderr' | 'gloss'; text: string; hasNoLine?: true }
  /** A module has run to its end, in an emptied scope or not. */
  | { type: 'loaded'; file: string; chunk: number }
  | { type: 'emptied'; file: string }
  /** A module that a dev server has served is about to run. */
  | { type: 'served'; chunk: number }
  /** A package is loading for a live file, or has done so. */
  | { type: 'loadingPackage'; isLoading: boolean }
  /** The program has called `process.exit`. */
  | { type: 'exiting'; place?: Place; execution?: number; variables: string[] }
  | { type: 'collected'; chunk: number }
  /** A child that has a process group of its own, and so would outlive the worker's. */
  | { type: 'detached'; pid: number; isAlive: boolean };
