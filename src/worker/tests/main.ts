// The runtime in a test runner's process: it gives instrumented modules their probes, and answers queries.

// First: the runtime's modules read their host as they load.
import { tell, wiring } from './install';

import type { ModuleTable } from '../../protocol/instrumented';
import type { TestPlan, TestRequest, TestRuntime } from '../../protocol/test-messages';
import type { ValueRequest } from '../../protocol/values';
import { send } from '../../runtime/channel';
import { asOwner } from '../../runtime/code/ownership';
import { textOf } from '../../runtime/errors/error-report';
import { forgetLooks } from '../../runtime/inspect/roots';
import { hooks } from '../../runtime/hooks';
import { inspection } from '../../runtime/inspection';
import { Probe } from '../../runtime/probes/probe';
import { Tracer } from '../../runtime/probes/tracer';
import { isObject, realm } from '../../runtime/realm';
import { momentOfThrow, recording } from '../../runtime/record/log';
import { readRecording } from '../../runtime/queries/recording';
import {
  recorder,
  recordingArguments,
  startRecording,
  stopRecording,
} from '../../runtime/record/recorder';
import { showOnly } from '../../runtime/run/lineless-output';
import { expectLog } from '../../runtime/run/logs';
import { flushReports, releaseAllSites, Site } from '../../runtime/sites';
import { fullText, preview } from '../../runtime/values/preview';
import { privates } from '../../runtime/values/private-fields';
import { allowPackageCode } from '../inspect/package-code';
import { answerOf, detailOf, insideValues, refuse } from '../../runtime/queries/inside';
import { renderElement } from '../inspect/render-element';
import { gate, installGate, watchRun } from './gate';
import { Leftovers } from './leftovers';
import { Owners } from './owners';
import { enterRealm, keepLogsOffStreams } from './realms';
import { noteScript } from './stacks';

/** A selection in a loop shows its first values. */
const MAX_SELECTED = 40;

let run:
  | { plan: TestPlan; owners: Owners; leftovers?: Leftovers; chunk?: number; selected: number }
  | undefined;
const lastThrows = new Map<number, { message: string; moment: number }>();

/** The runner catches a test's error, so its moment is noted on the way out. */
const testRecorder: typeof recorder = {
  ...recorder,
  fail(call, error) {
    recorder.fail(call, error);
    const moment = momentOfThrow(error);
    if (moment === undefined || !run) return;
    const message = (isObject(error) && textOf(error, 'message')) || '';
    lastThrows.set(run.owners.current.id!, { message, moment });
  },
};

function loading(): void {
  if (run) run.leftovers ??= new Leftovers();
  if (gate.watch) gate.watch.hasBegun = true;
}

function instrumentsFor(global: typeof globalThis, chunk: number, json: string): object {
  const table = JSON.parse(json) as ModuleTable;
  const { sites, probes = [], isTestFile } = table;
  enterRealm(global);
  loading();
  if (isTestFile && run) run.chunk = chunk;
  if (isTestFile) wiring.onTestFile(global);
  const logs = (offset: number, value: unknown): unknown => {
    expectLog({ chunk, offset, isInSource: true }, value);
    return value;
  };
  const self = {
    logs,
    logsAll: (offset: number, given: Iterable<unknown>): unknown[] => {
      const values = [...given];
      logs(offset, values.at(-1));
      return values;
    },
    runs: (site: number): boolean => !run?.plan.skipped.includes(site),
    enter: (site: number): void => run?.owners.enter(site),
  };
  // The Calls view keeps apart what has no owner, as the loading of modules.
  const record = (): unknown[] =>
    recordingArguments({ chunk, file: `${chunk}` }, sites!).with(0, testRecorder);
  const recorded = !sites ? [] : isTestFile ? record() : asOwner(undefined, record);
  const home = { chunk, offset: 0, isInSource: true as const };
  return [
    self,
    ...recorded,
    new Tracer(home, table),
    ...probes.map((code) => new Probe(home, code)),
  ];
}

function selected(value: unknown): unknown {
  if (!run || run.selected++ >= MAX_SELECTED) return value;
  const site = new Site('value', run.owners.current.id);
  Object.assign(site, { value, text: preview(value), record: fullText(value) });
  tell({ type: 'selected', execution: site.execution!, site: site.id, text: site.text! });
  return value;
}

function begin(plan: TestPlan): void {
  releaseAllSites();
  forgetLooks();
  lastThrows.clear();
  stopRecording();
  recording.log = undefined;
  if (plan.records) startRecording(plan.records);
  privates.areShown = !!plan.showsPrivates;
  if (plan.shownFile)
    showOnly(plan.shownFile, ({ chunk }) => (chunk === run?.chunk ? plan.file : undefined));
  const owners = new Owners(plan.file, plan.titles);
  run = { plan, owners, selected: 0 };
  watchRun({
    plan,
    hasBegun: false,
    unwritten: (file) => tell({ type: 'unwritten', file }),
    hold(action) {
      flushReports();
      const { stackTraceLimit } = realm.Error;
      realm.Error.stackTraceLimit = 40;
      const { stack = '' } = new realm.Error();
      realm.Error.stackTraceLimit = stackTraceLimit;
      tell({ type: 'held', execution: owners.current.id!, action, stack });
      return wiring.halt();
    },
  });
}

function end(): boolean {
  const { owners, leftovers } = run ?? {};
  gate.watch = run = undefined;
  owners?.end();
  flushReports();
  for (const [execution, last] of lastThrows) tell({ type: 'threw', execution, ...last });
  if (recording.log) send({ type: 'recorded' });
  stopRecording();
  return leftovers?.close() ?? false;
}

function operate({ operation, input }: ValueRequest): unknown {
  const perform = Reflect.get(insideValues, operation) as ((input: unknown) => unknown) | undefined;
  return perform ? perform(input) : refuse('That cannot be done with a value of a test.');
}

function answer(request: TestRequest): unknown {
  if (request.type === 'detail') return detailOf(request.input.site);
  if (request.type === 'recording') return readRecording(request.input);
  return request.type === 'value' ? answerOf(() => operate(request.input)) : undefined;
}

hooks.renderElement = renderElement;
allowPackageCode(false);
installGate();
keepLogsOffStreams();
enterRealm(realm.global);

export const runtime: TestRuntime = {
  begin,
  loading,
  instrumentsFor,
  selected,
  noteScript,
  beginTest: (name) => run?.owners.beginTest(name),
  endTest() {
    run?.owners.endTest();
    // The engine takes them in while the next test runs.
    flushReports();
  },
  end,
  serve(request) {
    if (request.type === 'run' || request.type === 'answer') return;
    inspection.isAsking = true;
    try {
      send({ type: 'reply', id: request.id, output: answer(request) });
    } finally {
      inspection.isAsking = false;
    }
  },
};
