// What the extension and the command line see of a Repl. None of it is public API.
import type { Language } from '../../protocol/code';
import type { TargetInfo } from './capabilities';
import type { Prompting } from './console-types';
import type { Offers } from './offer-types';
import type { Frame, Note, Repl, Run, Settings, Span } from './public-types';
import type { Recording } from './recording-types';
import type { Edit, Source } from './source-types';
import type { PictureKind, ValueRef, Values } from './value-types';

export type { Language };

export interface HostOptions extends Settings {
  root: string;
  /** Further folders whose packages can be imported, for files that belong to no project. */
  packageFolders?: readonly string[];
  /** A variable that is set already wins over `envFile`, as under Node's flag. */
  envFileYields?: boolean;
  /** Previews show `#fields`, as DevTools does and Node does not. */
  showsPrivates?: boolean;
  /** The program's arguments. */
  args?: readonly string[];
  /** The one file whose notes are shown. Output with no line in it is marked, and never dropped. */
  shownFile?: string;
}

/** A variable that the worker lacks, and the package script or the file, from the root, that sets it. */
export type MissingVariable = { name: string } & (
  { envFile: string } | { script: string; value: string }
);

export interface ErrorReport {
  name: string;
  code?: string;
  message: string;
  /** `Name [CODE]: message` */
  text: string;
  frames: Frame[];
  /** Its other own properties, each as `key: value`. */
  properties?: string[];
  cause?: ErrorReport;
  /** The errors of an AggregateError. */
  members?: ErrorReport[];
  /** What a test's check has compared, as texts for a diff. */
  comparison?: { expected: string; actual: string };
  /** Set when the error is that this package is not installed. */
  missingPackage?: string;
  /** Set when the program seems to have failed for want of it. */
  missingVariable?: MissingVariable;
}

export interface MarginNote extends Note {
  /** Unique in the Repl, and the same for as long as the note stands. */
  id: number;
  /** The name of the target that it came from. */
  target: string;
  error?: ErrorReport;
  /** On an error: true where it was thrown, false on the statement that led there. */
  isOrigin?: boolean;
  /** On an error: where on the line, from 1. */
  column?: number;
  /** Live mode gave its statement a recorded time, random number, response or wait. */
  isReplayed?: true;
  /** On an error: Gloss refused the code, so none of it ran. */
  isRefusal?: true;
  /** On an error: it has ended an application. */
  isFatal?: true;
  /** It is stale though its code is as it ran: live mode could not give it a fresh run's state. */
  isDoubted?: true;
  /** On a remark: what Gloss offers to run about it, for the statement that stands there. */
  offer?: Span & { kind: 'runDependencies' | 'runHeld' };
  /** It is the value of an import, a function or a class, which was not evaluated by itself. */
  isObvious?: true;
  /** On a test's first line. */
  verdict?: 'passed' | 'failed' | 'skipped';
  /** On a log or an error: when it happened, in the recording. */
  moment?: number;
}

/** An expectation, `expr //=> 42`. Its span is that of the value, from the arrow to any remark. */
export interface Example extends Span {
  line: number;
  /** The line whose notes it speaks of: its own, or that of the code above it. */
  codeLine: number;
  wanted: string;
  /** The whole value, as a comment would state it. Nothing while that is not known. */
  got?: string;
  /** Why it is not known, though its line has run. */
  obstacle?: string;
  /** What its span is to hold in order to be met, where there is such a text. */
  update?: string;
  isMet: boolean;
}

/** How much of a line has run, in live mode or under tests. */
export interface LineCoverage {
  line: number;
  state: 'covered' | 'partial' | 'unreached' | 'failed';
}

/** An evaluated range. It goes when its code is edited. */
export interface Tint extends Span {
  state: 'pending' | 'done' | 'failed';
}

export interface NoteDetail {
  /** The value in full, or the logged text. Bounded; a cut is marked in the text. */
  text: string;
  /** `recorded`: as it was. `current`: an object, read now. `changed`: it differs from its note. */
  age: 'recorded' | 'current' | 'changed';
  /** On a line reached more than once: the first and last hits, each with its number from 1. */
  hits?: { index: number; text: string }[];
  /** On a note of tests: what each gave. Code that ran for none has no name. */
  tests?: { name?: string; count: number; text: string }[];
  /** What the picture panel would make of it, and whether it has a definition to go to. */
  picture?: PictureKind;
  isFunction?: boolean;
  isObject?: boolean;
  /** In a live file: a sentence on why its statement last ran. It can hold the program's names. */
  reason?: string;
}

export interface Status {
  state: 'stopped' | 'idle' | 'running';
  nodeVersion?: string;
  isRestricted?: true;
  /** The toolchain of the file that was last evaluated, or why it did not start. */
  toolchain?: string;
  /** The test runner whose process is there. */
  runner?: string;
  /** The name of a toolchain that is starting now. */
  starting?: string;
  /** In an application: those of the editors' open files that it runs. */
  loaded?: string[];
  /** Set when the program has ended the worker itself. */
  exitCode?: number;
}

export interface Output {
  stream: 'stdout' | 'stderr' | 'gloss';
  /** As written, ANSI codes included. The engine bounds the rate, and says what it dropped. */
  text: string;
  /** With `shownFile`: the program wrote it, and no note of that file has it. */
  hasNoLine?: true;
}

/** As an editor has it. The message has expressions in braces. */
export interface Logpoint {
  line: number;
  message: string;
  condition?: string;
  hitCondition?: string;
}

export interface Crash {
  file: string;
  note: MarginNote;
}

export interface AnnotatedFile {
  file: string;
  text: string;
  notes: readonly MarginNote[];
}

export interface HostEvents {
  /** The notes or tints of a file changed. It can fire often: throttle what follows. */
  notes: [file: string];
  output: [output: Output];
  status: [status: Status];
  /** A recording has begun or grown. */
  recorded: [];
}

/** Gives what a program waits for, with its line ends; or nothing, to end its input. */
export type Asker = (prompt: string, withdrawn: AbortSignal) => Promise<string | undefined>;

export interface Asked {
  selection?: Span;
  selections?: readonly Span[];
  fresh?: boolean;
  /** First runs the statements that the selection depends on, where they have not run as they stand. */
  addsDependencies?: boolean;
}

/** `save` runs the effects that were held. So does `fresh`, which starts the file anew. */
export type UpdateCause = 'typing' | 'save' | 'fresh';

export interface HostedRepl extends Repl {
  /** Where its code runs. */
  readonly target: TargetInfo;
  readonly console: Prompting;
  /** The latest asker gets the program's questions, until the function that this gives is called. */
  askWith(asker: Asker): () => void;
  /**
   * Several `selections` are one run, in the file's order. Rejects with a `SetupError` when the
   * worker cannot start; its message names the cause and the remedy.
   */
  evaluate(request: Source & Asked): Promise<Run>;
  /** Evaluates under the profiler. `profile` is the text of a source-mapped .cpuprofile. */
  profile(
    request: Source & { selections?: readonly Span[] },
  ): Promise<{ run: Run; profile?: string }>;
  readonly values: Values;
  /**
   * Evaluates while recording, as `evaluate` does. Modules that were loaded without recording are
   * loaded again. Later calls of the recorded functions join the recording, until the next begins.
   */
  record(request: Source & { selections?: readonly Span[] }): Promise<Run>;
  /**
   * Evaluates with the locals of a recorded call; a cursor stands for the statement of that call's
   * function that it is in. Gives nothing, and runs nothing, if the selection is not in that function.
   */
  evaluateInCall(request: Source & { selection: Span; moment: number }): Promise<Run | undefined>;
  /** Whether a live file's runs are recorded, from its next update on. */
  recordLive(file: string, isOn: boolean): void;
  readonly recording: Recording;
  /** The first update makes a file live. Evaluating the whole of it makes the next start anew. */
  update(source: Source, cause?: UpdateCause): Promise<Run>;
  /** Takes a file out of live mode. Its notes and its scope stay. */
  endLive(file: string): void;
  /** Has the next update of a live file call again what it has been replaying. */
  forgetRecord(file: string): void;
  /** For a live file, and for code that tests have run. It changes when the notes do. */
  coverage(file: string): readonly LineCoverage[];
  /** The workspace files that have been imported, any of which a live file may depend on. */
  importedFiles(): string[];
  notes(file: string): readonly MarginNote[];
  /** Shows the error that has ended an application, which has taken its own notes with it. Without one, takes that away. */
  showCrash(crash?: Crash): void;
  /** All of a file's, by the lines of the text that was last given. Only an application takes them. */
  setLogpoints(file: string, logpoints: readonly Logpoint[]): void;
  /** Each file with notes, in the text that their lines are of. */
  annotatedFiles(): Promise<AnnotatedFile[]>;
  tints(file: string): readonly Tint[];
  readonly status: Status;
  on<Name extends keyof HostEvents>(
    name: Name,
    listener: (...args: HostEvents[Name]) => void,
  ): unknown;
  off<Name extends keyof HostEvents>(
    name: Name,
    listener: (...args: HostEvents[Name]) => void,
  ): unknown;

  /**
   * Tells of an open editor's text: notes follow it, and imports see it until `releaseText`.
   * `edits` lead from the last text to this one, each applied after the one before. Starts nothing.
   */
  setText(source: Source, edits?: readonly Edit[]): void;
  /** The editor closed: the file's notes go, and imports read the disk again. */
  releaseText(file: string): void;
  /** Removes one file's notes and tints, or every file's. */
  clear(file?: string): void;

  /** Where the first top-level statement after the one at `offset` starts. */
  nextStatement(source: Source, offset: number): Promise<number | undefined>;
  /** The `// %%` cell around `offset`, or all of the text if it has none. In Markdown, the fence. */
  cellAt(source: Source, offset: number): Promise<Span>;
  /** A file's tests and suites, each with its title after those of the suites around it. */
  testsIn(source: Source): Promise<{ titles: string[]; start: number }[]>;
  /** The value of the name or property path at `offset`. Starts nothing, and never waits long. */
  peek(source: Source, offset: number): Promise<(Span & { text: string }) | undefined>;
  /** The file's `//=>` comments, each judged by the notes as they are now. */
  examples(source: Source): Promise<Example[]>;
  /** A note's whole value as an example would state it, if that is known. */
  exampleOf(noteId: number): Promise<string | undefined>;
  /** Runs all of a file, and goes on after an error, since an example may expect one. */
  runExamples(source: Source): Promise<Run[]>;
  /** The changes to the code that would give a value. Rejects with the reason if there is none. */
  changesFor(ref: ValueRef, wanted: string): Promise<Offers>;
  /** Never waits long: while the worker is busy, it gives what the note itself holds. */
  detail(noteId: number): Promise<NoteDetail | undefined>;
  /** The whole value, for the clipboard. Rejects with the reason when there is none to give. */
  copy(noteId: number, format: 'text' | 'json'): Promise<string>;
  /** Takes effect when the worker next starts; `runDeclarations` and `liveEffects` do so at once. */
  configure(settings: Omit<HostOptions, 'root'>): void;
  /** For an application, which was started with no `showsPrivates`. It holds for all who have joined. */
  showPrivates(): void;
  /** Resolves once the program has nothing left to wait for, or has ended. True if a statement still waits. */
  settle(): Promise<boolean>;
  /**
   * Ends the program as Node would, with its exit handlers, and keeps the notes as they are. It gets
   * `wait` ms to end by itself. Gives its exit code, unless it had to be killed.
   */
  finish(how: { wait: number; hasFailed: boolean }): Promise<number | undefined>;
}
