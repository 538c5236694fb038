// Runs a file under the project's Mocha, by its own command, which reads its options as ever.
import childProcess, { type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import Module, { createRequire, syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import type { TestFailure, TestPlan, TestResult } from '../../protocol/test-messages';
import { childEnvironment, childFlags, childStreams } from '../shared/children';
import { failureOf } from '../shared/failures';
import { afterLoaders, beforeLoaders } from '../shared/node-modules';
import { fileExporting } from '../shared/reporter-file';
import type { TestProcess } from '../shared/test-process';

interface Runnable {
  type: string;
  file?: string;
  duration?: number;
  titlePath(): string[];
  ctx?: { currentTest?: Runnable };
}

interface Mocha {
  files: string[];
  options: { file?: string[]; spec?: string[] };
  loadFilesAsync(...args: unknown[]): Promise<unknown>;
}

type Runner = { on(event: string, listener: (test: Runnable, error: unknown) => void): Runner };

const DECLARES_TESTS = /(?<![.\w])(describe|it|test|suite|context|specify)(\.\w+)?\(/;

function reporterFor({ runtime, pipe }: TestProcess, failures: TestFailure[]): unknown {
  let count = 0;
  const tell = (test: Runnable, state: TestResult['state'], errors: unknown[] = []): void =>
    pipe.tell({
      type: 'result',
      result: {
        key: String(++count),
        titles: test.titlePath(),
        state,
        milliseconds: test.duration,
        failures: errors.map((error) => failureOf(error)),
      },
    });
  return function (runner: Runner): void {
    const early = failureOf({ message: 'The tests’ process exited before they had all run.' });
    runner
      .on('start', () => failures.push(early))
      .on('end', () => failures.splice(failures.indexOf(early), 1))
      .on('test', (test) => runtime.beginTest(test.titlePath().join(' > ')))
      .on('retry', () => runtime.endTest())
      .on('test end', () => runtime.endTest())
      .on('pass', (test) => tell(test, 'passed'))
      .on('pending', (test) => tell(test, 'skipped'))
      .on('fail', (test, error) =>
        test.type === 'test' ? tell(test, 'failed', [error]) : void failures.push(failureOf(error)),
      );
  };
}

/** Of the files that its options name, those without tests hold hooks and set-up for all. */
function filesFor({ files, options }: Mocha, file: string): string[] {
  const first = (options.file ?? []).map((each) => path.resolve(each));
  const isByDefault = (options.spec?.length ?? 0) <= 1 && fs.existsSync('test');
  const named = isByDefault ? fs.readdirSync('test').filter((name) => /\.[cm]?js$/.test(name)) : [];
  const all = [...files, ...named.map((name) => path.join('test', name))].map((each) =>
    path.resolve(each),
  );
  const helpers = all.filter(
    (each) =>
      first.includes(each) ||
      (each !== file && !DECLARES_TESTS.test(fs.readFileSync(each, 'utf8'))),
  );
  return [...new Set([...helpers, file])];
}

/** In whichever process Mocha ends up running. Gives the reporter's file. */
export function joinMocha(tests: TestProcess, plan: TestPlan, isMochas: () => boolean): string {
  const failures: TestFailure[] = [];
  let isLoading = false;
  beforeLoaders(tests, plan);
  const require = createRequire(path.join(plan.folder, 'package.json'));
  const { prototype } = require(
    ['./lib/mocha.cjs', './lib/mocha.js'].find((each) =>
      fs.existsSync(path.join(plan.folder, each)),
    )!,
  ) as { prototype: Mocha };
  const { loadFilesAsync } = prototype;
  prototype.loadFilesAsync = function (...args) {
    isLoading = true;
    this.files = filesFor(this, plan.file);
    afterLoaders(tests, plan);
    return loadFilesAsync.apply(this, args).catch((error: unknown) => {
      failures.push(failureOf(error));
      return process.exit(1);
    });
  };
  process.on('exit', () => {
    if (!isMochas()) return;
    tests.end({
      failures,
      isReusable: false,
      ...(!isLoading && { problem: 'configuration' as const }),
    });
    for (;;) tests.rest();
  });
  return fileExporting(reporterFor(tests, failures));
}

/** Gives what starts it. */
export function runMocha(tests: TestProcess, plan: TestPlan): () => void {
  let isHere = true;
  tests.begin(plan);
  const reporter = joinMocha(tests, plan, () => isHere);
  const { spawn } = childProcess;
  // Its options may have flags for Node, and it then starts itself again.
  Reflect.set(childProcess, 'spawn', (file: string, args: string[], options: SpawnOptions) => {
    if (!args?.some?.((each) => each.startsWith(plan.folder))) return spawn(file, args, options);
    isHere = false;
    const [stdio, env] = [
      [...childStreams('inherit', 'ignore')],
      childEnvironment(options.env, 'mocha'),
    ];
    return spawn(file, [...childFlags, ...args], { ...options, stdio, env });
  });
  syncBuiltinESMExports();
  const { bin } = createRequire(__filename)(path.join(plan.folder, 'package.json')) as {
    bin: { mocha: string };
  };
  const own = [
    '--reporter',
    reporter,
    '--exit',
    '--full-trace',
    '--no-parallel',
    '--no-watch',
    '--no-bail',
    '--no-forbid-only',
  ];
  return () => {
    process.argv.splice(
      1,
      Infinity,
      path.join(plan.folder, bin.mocha),
      ...plan.commands[0]!,
      ...own,
      plan.file,
    );
    Module.runMain();
  };
}
