// Runs a file under the project's Jest, in this process, which stays for the next run.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { TestFailure, TestPlan, TestResult } from '../../protocol/test-messages';
import { failureOf } from '../shared/failures';
import { fileExporting } from '../shared/reporter-file';
import type { Ending, TestProcess } from '../shared/test-process';

interface CaseResult {
  ancestorTitles: string[];
  title: string;
  status: string;
  duration?: number | null;
  location?: { line: number } | null;
  failureMessages: string[];
  failureDetails?: {
    matcherResult?: object;
    error?: { matcherResult?: object };
    actual?: unknown;
  }[];
}

interface FileResult {
  testResults: CaseResult[];
  testExecError?: unknown;
  failureMessage?: string | null;
}

interface Jest {
  runCLI(argv: object, projects: string[]): Promise<{ results: { testResults: FileResult[] } }>;
}

/** Jest grows with each file that it runs. */
const MAX_HEAP = 1.5 * 2 ** 30;

const STATE = Symbol.for('$$jest-matchers-object');
const FIRST_FRAME = /\n\s+at /;

/** Jest keeps an error as the text of its stack, and a matcher's values beside that. */
function failureIn(
  text: string,
  details: NonNullable<CaseResult['failureDetails']>[0] = {},
): TestFailure {
  const end = FIRST_FRAME.exec(text)?.index ?? text.length;
  const [, name = 'Error', message = ''] = /^(?:(\w*Error): )?([^]*)/.exec(text.slice(0, end))!;
  const { expected, actual } = (details.matcherResult ??
    details.error?.matcherResult ??
    details) as Record<string, unknown>;
  return failureOf({ name, message: message.trim(), stack: text, expected, actual });
}

function resultOf(result: CaseResult, counts: Map<string, number>): TestResult {
  const { status, failureMessages, failureDetails = [] } = result;
  const titles = [...result.ancestorTitles, result.title];
  const name = JSON.stringify([titles, status]);
  counts.set(name, (counts.get(name) ?? 0) + 1);
  return {
    key: `${name} ${counts.get(name)}`,
    titles,
    line: result.location?.line,
    state: status === 'passed' || status === 'failed' ? status : 'skipped',
    milliseconds: result.duration ?? undefined,
    failures: failureMessages.map((text, at) => failureIn(text, failureDetails[at] ?? undefined)),
  };
}

function followTests({ runtime }: TestProcess, global: typeof globalThis): void {
  const { beforeEach, afterEach } = global as unknown as Record<
    string,
    ((hook: () => void) => void) | undefined
  >;
  const name = (): string | undefined =>
    (Reflect.get(global, STATE) as { state: { currentTestName?: string } }).state.currentTestName;
  beforeEach?.(() => runtime.beginTest(name() ?? ''));
  afterEach?.(() => runtime.endTest());
}

/** The options of a script that say what to run it with. The rest only say what to print, or which files. */
function optionsIn(command: readonly string[]): Record<string, string | boolean> {
  const options: Record<string, string | boolean> = {};
  const words = command.flatMap((word) => (word.startsWith('-') ? word.split(/=(.*)/s, 2) : word));
  for (const [at, word] of words.entries()) {
    const name = word.replace(/^-c$/, 'config').replace(/^--/, '');
    if (/^(config|rootDir|env|testEnvironment|preset|testTimeout|testRunner|testRegex)$/.test(name))
      options[name] = words[at + 1] ?? '';
    else if (/^(clear|reset|restore)Mocks$|^resetModules$/.test(name)) options[name] = true;
  }
  return options;
}

/** Outside its sandbox Jest would go on mapping a file's errors by the first map that it had. */
function forgetSourceMaps(): void {
  for (const [file, module] of Object.entries(createRequire(__filename).cache))
    if (path.basename(file) === 'source-map-support.js')
      (module!.exports as { install(options: object): void }).install({
        emptyCacheBetweenOperations: true,
        handleUncaughtExceptions: false,
      });
}

export class JestHost {
  private counts = new Map<string, number>();
  private readonly reporter: string;
  private hasHooks = false;
  /** The command that last had the file. */
  private readonly chosen = new Map<string, string[]>();

  constructor(private readonly tests: TestProcess) {
    const onTestCaseResult = (_: unknown, result: CaseResult): void =>
      tests.pipe.tell({ type: 'result', result: resultOf(result, this.counts) });
    this.reporter = fileExporting(
      class {
        onTestCaseResult = onTestCaseResult;
      },
    );
    tests.watchVm();
    tests.onTestFile = (global) => {
      if (!this.hasHooks) followTests(tests, global);
      this.hasHooks = true;
    };
    process.env.NODE_ENV ??= 'test';
  }

  async run(plan: TestPlan): Promise<Ending> {
    const { tests } = this;
    tests.begin(plan);
    this.hasHooks = false;
    forgetSourceMaps();
    const chosen = this.chosen.get(plan.file);
    for (const command of chosen ? [chosen] : plan.commands) {
      let file: FileResult | undefined;
      this.counts = new Map();
      try {
        file = await this.runWith(plan, command);
      } catch (error) {
        return { failures: [failureOf(error)], problem: 'configuration', isReusable: false };
      }
      if (!file) continue;
      this.chosen.set(plan.file, command);
      const counts = new Map<string, number>();
      for (const each of file.testResults)
        tests.pipe.tell({ type: 'result', result: resultOf(each, counts) });
      const { testExecError: error } = file;
      const failures = !error ? [] : [failureOf(error)];
      // An error of a hook is in the message alone.
      if (failures[0] && !failures[0].message)
        failures[0] = failureIn(failures[0].stack || (file.failureMessage ?? ''));
      return { failures, isReusable: process.memoryUsage().heapUsed < MAX_HEAP };
    }
    return { failures: [], problem: 'notIncluded', isReusable: false };
  }

  private async runWith(
    plan: TestPlan,
    command: readonly string[],
  ): Promise<FileResult | undefined> {
    const jest = createRequire(__filename)(plan.folder) as Jest;
    const options = optionsIn(command);
    const argv = {
      ...options,
      ...(options.testTimeout && { testTimeout: Number(options.testTimeout) }),
      $0: 'jest',
      _: [plan.file],
      runTestsByPath: true,
      runInBand: true,
      passWithNoTests: true,
      testLocationInResults: true,
      watchman: false,
      ci: false,
      coverage: false,
      collectCoverage: false,
      notify: false,
      bail: 0,
      reporters: [this.reporter],
      cacheDirectory: path.join(plan.cacheFolder, 'jest'),
    };
    return (await jest.runCLI(argv, [process.cwd()])).results.testResults[0];
  }
}
