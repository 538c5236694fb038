// Bundled for a browser: runs chunks in one scope, and gives what the runtime would tell the engine.
import { events } from './page-host.mjs';

import { Execution } from '../../src/runtime/code/ownership';
import { runNow } from '../../src/runtime/code/task';
import { reportError } from '../../src/runtime/errors/error-report';
import { hideMarks } from '../../src/runtime/function-text';
import { hooks } from '../../src/runtime/hooks';
import { readRecording } from '../../src/runtime/queries/recording';
import { startRecording } from '../../src/runtime/record/recorder';
import { childrenOf } from '../../src/runtime/inspect/tree';
import { recordLog, watchConsole } from '../../src/runtime/run/logs';
import { showResult } from '../../src/runtime/run/results';
import { Steps } from '../../src/runtime/run/steps';
import { ABSENT } from '../../src/runtime/scopes/binding';
import { Scope } from '../../src/runtime/scopes/scope';
import { flushReports } from '../../src/runtime/sites';

const scope = new Scope(() => ABSENT);
const module = { scope, meta: {}, thisValue() {}, export() {} };

hooks.bindingIn = (_, name) => scope.bindings.get(name);
hideMarks();
watchConsole((_, args) => recordLog('stdout', `${args.join(' ')}\n`));

function run(chunk) {
  const execution = new Execution('page.ts', chunk.id);
  const steps = new Steps(chunk, module);
  let error;
  try {
    const { value } = runNow(function* (task) {
      let outcome;
      steps.hoist(task, () => execution);
      for (const index of chunk.steps.keys()) outcome = yield* steps.run(index, execution, task);
      return outcome;
    });
    showResult({ execution: chunk.id, kind: 'expression', shows: [] }, scope, value, false);
  } catch (thrown) {
    error = reportError(thrown);
  }
  flushReports();
  return { events: events.splice(0), error };
}

window.runtime = { run, childrenOf, startRecording, readRecording };
