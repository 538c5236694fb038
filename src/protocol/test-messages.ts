// The engine and a test runner's processes talk over blocking pipes, one for each thread that talks.
import type { Request, WorkerEvent } from './worker-messages';

export const TEST_PIPES = {
  /** The process that Gloss starts. */
  host: 3,
  /** The process that the runner starts for the tests, if it does. */
  child: 4,
  /** The thread in which Node runs the hooks for ES modules. */
  hooks: 5,
} as const;

export type RunnerName = 'vitest' | 'jest' | 'mocha' | 'node';

/** One run of one file. */
export interface TestPlan {
  runner: RunnerName;
  /** The runner's own folder, and the arguments to try, from the project's scripts. */
  folder: string;
  commands: string[][];
  cacheFolder: string;
  file: string;
  /** The sites to leave out. */
  skipped: number[];
  /** Each site's title, if the file's tests may overlap. The runner cannot then say whose turn it is. */
  titles?: string[];
  /** The texts that differ from the disk's, each with a time that stands for its version. */
  unsaved: Record<string, { text: string; time: number }>;
  holdsEffects: boolean;
  writesSnapshots: boolean;
  /** A terminal shows the notes of this file alone. */
  shownFile?: string;
  showsPrivates?: boolean;
  /** Records, in at most this many bytes. */
  records?: number;
}

export interface TestFailure {
  name: string;
  code?: string;
  message: string;
  /** As the runner has it, in the lines of the sources. */
  stack: string;
  expected?: string;
  actual?: string;
  cause?: TestFailure;
}

export interface TestResult {
  /** A result that is told twice has the same key. */
  key: string;
  /** Those of its suites, and its own. */
  titles: string[];
  line?: number;
  state: 'passed' | 'failed' | 'skipped';
  milliseconds?: number;
  failures: TestFailure[];
}

export interface TestQuestions {
  plan(input: null): TestPlan;
  /** Nothing for code that is to run as it is. */
  instrument(input: { file: string; code: string; digest?: string }): string | undefined;
  /** The same ahead, for the modules of the last run: by file, the digest of its code and the answer. */
  known(input: null): Record<string, [digest: string, code: string]>;
  /** A chunk's code as it runs. */
  codeOf(input: number): string | undefined;
}

export type TestQuestion = {
  [Name in keyof TestQuestions]: {
    type: 'asks';
    id: string;
    name: Name;
    input: Parameters<TestQuestions[Name]>[0];
  };
}[keyof TestQuestions];

export type TestEvent =
  | TestQuestion
  | (WorkerEvent & { type: 'site' | 'reached' | 'output' | 'reply' | 'recorded' })
  /** The process that has the runtime has begun on the file, or is at rest and answers queries. */
  | { type: 'joined'; pid: number }
  | { type: 'resting' }
  /** Without a name, it is the file's own code, apart from its tests. */
  | { type: 'began'; execution: number; name?: string }
  | { type: 'entered'; execution: number; site: number }
  /** The latest error that left a recorded call of that execution. */
  | { type: 'threw'; execution: number; message: string; moment: number }
  | { type: 'selected'; execution: number; site: number; text: string }
  /** A module's code was the known one. */
  | { type: 'loaded'; file: string }
  /** The tests have read a file that is no code. */
  | { type: 'read'; file: string }
  /** The run has been stopped before an effect. */
  | { type: 'held'; execution: number; action: string; stack: string }
  /** A snapshot was not written into a file with unsaved text. */
  | { type: 'unwritten'; file: string }
  | { type: 'result'; result: TestResult }
  | {
      type: 'ended';
      /** Those of no test: of a file that does not load, or of what nothing caught. */
      failures: TestFailure[];
      problem?: 'configuration' | 'notIncluded' | 'notInNode';
      /** Whether the host can take another run. */
      isReusable: boolean;
    };

export type TestRequest =
  | { type: 'run' }
  | { type: 'answer'; id: string; output: unknown }
  | (Request & { type: 'detail' | 'value' | 'recording' });

/** What the code that drives a runner has of the runtime, which lives in a realm of its own. */
export interface TestRuntime {
  begin(plan: TestPlan): void;
  /** Code of the project's is about to run. */
  loading(): void;
  /** Serves `INSTRUMENTS`. `global` is that of the module's realm. */
  instrumentsFor(global: typeof globalThis, chunk: number, table: string): object;
  selected(value: unknown): unknown;
  /** Stacks give a script's first line this many columns more than its code has. */
  noteScript(script: string, chunk: number, shift: number): void;
  beginTest(name: string): void;
  endTest(): void;
  /** Sends all that it has to report, and closes what the tests left open. Gives whether there was any. */
  end(): boolean;
  serve(request: TestRequest): void;
}

/** And what the runtime has of that code. */
export interface TestWiring {
  write(lines: string): void;
  codeOf(chunk: number): string | undefined;
  /** Called as the test file starts to run. */
  onTestFile(global: typeof globalThis): void;
  /** Stops the run where it is. */
  halt(): never;
}
