// The process that Gloss starts for a project's test runner. Node preloads this before any of the
// project's own preloads, and main.ts starts the runner after them.
import path from 'node:path';
import { isMainThread, Worker } from 'node:worker_threads';
import { TEST_PIPES, type TestPlan } from '../protocol/test-messages';
import { nameConsole } from '../system/console-title';
import { JestHost } from './runners/jest';
import { runMocha } from './runners/mocha';
import { runNodeTest } from './runners/node-test';
import { VitestHost } from './runners/vitest';
import { failureOf } from './shared/failures';
import { beforeLoaders } from './shared/node-modules';
import { Pipe } from './shared/pipe';
import { TestProcess } from './shared/test-process';
import { serveUnsaved } from './shared/unsaved';

async function serveVitest(pipe: Pipe, first: TestPlan): Promise<void> {
  const host = new VitestHost(pipe);
  for (let plan = first; ; plan = pipe.ask('plan', null)) {
    pipe.tell({ type: 'ended', ...(await host.run(plan)) });
    host.prepareNext();
    while (pipe.next().type !== 'run');
  }
}

async function serveJest(tests: TestProcess, first: TestPlan): Promise<void> {
  const host = new JestHost(tests);
  for (let plan = first; ; plan = tests.pipe.ask('plan', null)) {
    tests.end(await host.run(plan));
    tests.rest();
  }
}

function prepare(): () => unknown {
  nameConsole();
  const at = process.execArgv.indexOf(__filename);
  if (at > 0) process.execArgv.splice(at - 1, 2);
  // It ends every process of the runner's once the engine has gone, however busy this thread is.
  const options = { execArgv: [], env: {}, workerData: new Int32Array(2) };
  new Worker(path.join(__dirname, 'control.js'), options).on('error', () => {}).unref();
  serveUnsaved();
  const pipe = new Pipe(TEST_PIPES.host);
  const plan = pipe.ask('plan', null);
  if (plan.runner === 'vitest') return () => serveVitest(pipe, plan);
  const tests = new TestProcess(pipe);
  if (plan.runner === 'mocha') return runMocha(tests, plan);
  if (plan.runner === 'node') {
    beforeLoaders(tests, tests.begin(plan));
    return () => runNodeTest(tests, plan);
  }
  process.on('uncaughtException', (error) => {
    tests.end({ failures: [failureOf(error)], isReusable: false });
    for (;;) tests.rest();
  });
  return () => serveJest(tests, plan);
}

/** The main module calls it. */
export const start = isMainThread ? prepare() : undefined;
