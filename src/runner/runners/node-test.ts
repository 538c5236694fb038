// Runs a file of node:test as Node's own runner does: as the main module of a process.
import { existsSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { TestFailure, TestPlan } from '../../protocol/test-messages';
import { failureOf } from '../shared/failures';
import { afterLoaders } from '../shared/node-modules';
import { fileExporting } from '../shared/reporter-file';
import type { TestProcess } from '../shared/test-process';

interface Event {
  type: string;
  data: {
    name: string;
    nesting: number;
    line?: number;
    skip?: unknown;
    todo?: unknown;
    message?: string;
    details?: {
      duration_ms: number;
      type?: string;
      error?: { failureType?: string; cause?: unknown };
    };
  };
}

/** Node wraps what a test threw. */
function failuresIn({ details }: Event['data']): TestFailure[] {
  const { error } = details ?? {};
  if (!error || error.failureType === 'subtestsFailed') return [];
  return [failureOf(typeof error.cause === 'object' && error.cause ? error.cause : error)];
}

function followTests({ runtime }: TestProcess): void {
  const { beforeEach, afterEach } = createRequire(__filename)(
    'node:test',
  ) as typeof import('node:test');
  beforeEach((test) => runtime.beginTest((test as { fullName?: string }).fullName ?? test.name));
  afterEach(() => runtime.endTest());
}

export function runNodeTest(tests: TestProcess, plan: TestPlan): void {
  const failures: TestFailure[] = [];
  const uncaught: TestFailure[] = [];
  let hasReporter = false;
  let hasFailed = false;
  fileExporting(async function* (events: AsyncIterable<Event>) {
    const titles: string[] = [];
    let count = 0;
    hasReporter = true;
    for await (const { type, data } of events) {
      if (type === 'test:start') titles.splice(data.nesting, Infinity, data.name);
      if (
        type === 'test:diagnostic' &&
        /^(Error|Warning): .*(uncaught|unhandled)/is.test(data.message!)
      )
        failures.push(
          uncaught.find(({ message }) => data.message!.includes(message)) ??
            failureOf({ message: data.message!.replace(/^\w+: /, '') }),
        );
      if (type !== 'test:pass' && type !== 'test:fail') continue;
      const isSkipped = data.skip !== undefined || data.todo !== undefined;
      const state = isSkipped ? 'skipped' : type === 'test:pass' ? 'passed' : 'failed';
      hasFailed ||= state === 'failed';
      const own = isSkipped ? [] : failuresIn(data);
      if (data.details?.type === 'suite') failures.push(...own);
      else
        tests.pipe.tell({
          type: 'result',
          result: {
            key: String(++count),
            titles: [...titles.slice(0, data.nesting), data.name],
            line: data.line,
            state,
            milliseconds: data.details?.duration_ms,
            failures: own,
          },
        });
    }
    yield '';
  });
  tests.onTestFile = () => followTests(tests);
  const end = (code?: number): never => {
    if (code && !hasFailed && !failures.length)
      failures.push(failureOf({ message: `The tests’ process exited with code ${code}.` }));
    tests.end({ failures, isReusable: false });
    for (;;) tests.rest();
  };
  process.on('exit', end).on('uncaughtExceptionMonitor', (error) => {
    uncaught.push(failureOf(error));
    // Once it has started, node:test blames a test, or else tells of it in words.
    if (hasReporter) return;
    failures.push(...uncaught);
    end();
  });
  process.execArgv = process.execArgv.filter((flag) => !flag.startsWith('--test-reporter'));
  process.argv.splice(1, Infinity, plan.file);
  afterLoaders(tests, plan);
  if (existsSync(plan.file)) Module.runMain();
  else void import(pathToFileURL(plan.file).href);
}
