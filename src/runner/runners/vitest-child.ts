// Inside the process in which Vitest runs a file.
import type { TestProcess } from '../shared/test-process';
import { isTest, resultOf, titlesOf, type Task } from './vitest-tasks';

/** Sent in the place of a signal, when Vitest has no more use for the process. */
export const REST = 'gloss:rest';

interface WorkerState {
  current?: Task;
  evaluatedModules?: { getModuleById(id: string): { meta?: { sourceMap?: string } } | undefined };
}

const stateIn = (global: object | undefined): WorkerState | undefined =>
  global && (Reflect.get(global, '__vitest_worker__') as WorkerState | undefined);

function followTests(tests: TestProcess, state: WorkerState): void {
  let { current } = state;
  Reflect.defineProperty(state, 'current', {
    configurable: true,
    enumerable: true,
    get: () => current,
    set(next: Task | undefined) {
      if (current && isTest(current)) {
        tests.runtime.endTest();
        if (current.result?.state !== 'run')
          tests.pipe.tell({ type: 'result', result: resultOf(current) });
      }
      if ((current = next) && isTest(current))
        tests.runtime.beginTest(titlesOf(current).join(' > '));
    },
  });
}

export function joinVitest(tests: TestProcess): void {
  tests.watchVm();
  tests.onTestFile = (global) => {
    const state = stateIn(global);
    if (state) followTests(tests, state);
  };
  tests.mapOf = (script) => {
    const state = tests.globals.map((each) => stateIn(each.deref())).find(Boolean);
    return state?.evaluatedModules?.getModuleById(script)?.meta?.sourceMap;
  };
  const { emit, kill, nextTick } = process;
  process.emit = function (this: unknown, ...args: unknown[]): unknown {
    if (args[0] !== 'message' || args[1] !== REST) return Reflect.apply(emit, this, args);
    if (!tests.plan) return kill.call(process, process.pid, 'SIGKILL');
    tests.end();
    for (;;) tests.rest();
  } as typeof emit;
  // Vitest removes every listener as it ends. Listening any sooner would take its first messages from it.
  const nothing = (): void => {};
  const listen = (): unknown => process.on('message', nothing);
  tests.onBegin = () => {
    listen();
    process.on('removeListener', (_, listener) => listener === nothing && nextTick(listen));
  };
}
