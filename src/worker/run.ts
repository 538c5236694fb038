// Runs the statements that the user asked for.
import type { Step } from '../protocol/code';
import type { RunRequest } from '../protocol/worker-messages';
import { flush, queue } from '../runtime/channel';
import { Execution, executionOf } from '../runtime/code/ownership';
import type { Task, Work } from '../runtime/code/task';
import { sealRecording, startRecording } from '../runtime/record/recorder';
import { stepsInCall } from '../runtime/run/in-past';
import { showResult } from '../runtime/run/results';
import { Steps, type Outcome } from '../runtime/run/steps';
import { queueReports } from '../runtime/sites';
import { dom } from './dom/dom';
import { environment } from './host/environment';
import { startProfile, stopProfile } from './inspect/profile';
import { unitToLookIn } from './inspect/units';
import { outdateOtherSide } from './modules/dom-sides';
import { enterModule } from './modules/entry-order';
import { dropLinks, refreshLinks, runLink } from './modules/links';
import { close, loadUnit, markLoaded, prepareImport, reset } from './modules/loader';
import { passOnRedefinitions } from './modules/redefinitions';
import type { Unit } from './modules/unit';
import { startFresh } from './fresh/fresh-start';
import { clearSuspects } from './live/effects/sponsors';
import { parkLiveFiles } from './live/live-files';
import { loading, outdate, outdateImporters, unitOf } from './modules/units';
import { closeUnclaimed } from './resources/leftovers';
import { begin, setRunning } from './runs';

function* makeReady(unit: Unit, request: RunRequest, task: Task): Work<void> {
  loading.fresh = undefined;
  clearSuspects();
  if (request.isFresh) {
    parkLiveFiles();
    startFresh(unit);
  }
  environment.enter(request.environment);
  dom.enter(unit.file, request.environment, request.chunk);
  outdate([...request.changed, ...(request.isWholeFile ? dom.empty() : [])]);
  if (!request.isWholeFile) outdateOtherSide(unit.imported);
  if (request.records) startRecording(request.records);
  else sealRecording();
  yield* close(
    request.supersedes.flatMap((id) => executionOf(id) ?? []),
    task,
  );
  if (request.isWholeFile) {
    outdateImporters(unit);
    yield* reset(unit, task);
    unit.becomeMain();
  } else if (unit.hasStaleImports && unit.state === 'stale' && unit.importers.size) {
    yield* loadUnit(undefined, { kind: 'source', file: unit.file }, task);
  }
}

function* runStatements(request: RunRequest, steps: Steps<Unit>, task: Task): Work<void> {
  const { unit, scope, chunk } = steps;
  const executions = request.statements.map(({ execution }) => new Execution(unit.file, execution));
  const ownerOf = (step: Step): Execution => executions[step.statement] ?? unit.execution;
  const namesOf = (step: Step): string[] =>
    (step.import?.names ?? step.declares).map(([name]) => name);
  const groups = new Map<number, number[]>(
    [-1, ...executions.keys(), executions.length].map((at) => [at, []]),
  );
  for (const index of steps.importsFirst()) groups.get(chunk.steps[index]!.statement)?.push(index);
  const imports = (at: number): boolean =>
    groups.get(at)?.some((index) => chunk.steps[index]?.import) ?? false;

  function* runStep(index: number, runner: Task): Work<Outcome | undefined> {
    const step = chunk.steps[index]!;
    if (!step.import) return yield* steps.run(index, ownerOf(step), runner);
    yield* (yield* prepareImport(steps, step, runner)).run(ownerOf(step), runner);
    return undefined;
  }

  if (unit.links.size && !request.inCall) dropLinks(unit, chunk.steps.flatMap(namesOf));
  const uses = (name: string): boolean =>
    chunk.steps.some(({ bindings }) => bindings.includes(name));
  const mayRetry = (names: string[]): boolean => request.changed.length > 0 || names.some(uses);
  const willLoad = chunk.steps.some((step) => step.import ?? step.isLink);
  yield* refreshLinks(unit, { mayRetry, willLoad }, task);
  steps.hoist(task, ownerOf);
  const order = [...groups.keys()];
  for (const at of [...order.filter(imports), ...order.filter((each) => !imports(each))]) {
    const statement = request.statements[at];
    setRunning(request.id, executions[at]);
    if (statement) queue({ type: 'started', execution: statement.execution });
    flush();
    let outcome: Outcome | undefined;
    for (const index of groups.get(at) ?? []) {
      const step = chunk.steps[index]!;
      const run = (runner: Task): Work<Outcome | undefined> => runStep(index, runner);
      const isLink = step.import || step.isLink;
      outcome = (yield* isLink ? runLink(unit, namesOf(step), run, task) : run(task)) as
        Outcome | undefined;
    }
    queueReports();
    if (statement) showResult(statement, scope, outcome?.value, executions[at]!.hasLogged);
    if (outcome?.hasReturned) break;
  }
  setRunning(request.id, undefined);
}

function* perform(request: RunRequest, task: Task): Work<void> {
  const unit = unitToLookIn(request.chunk.file) ?? unitOf(request.chunk.file);
  yield* makeReady(unit, request, task);
  // What is typed in a console says nothing of the kind of module that its scope's file is.
  if (!request.statements[0]?.prints) unit.takeFormat(request.chunk);
  if (request.isWholeFile && !unit.isModule) unit.enterCache();
  unit.scope.isInteractive = true;
  if (unit.isModule)
    yield* enterModule(
      request.chunk.steps.some(({ isAsync }) => isAsync),
      task,
    );
  const steps = request.inCall ? stepsInCall(request, unit) : new Steps(request.chunk, unit);
  const redefined = request.inCall ? (): void => {} : passOnRedefinitions(steps);
  // While it runs, a module that imports it back finds it as in any cycle.
  const before = unit.state;
  unit.state = 'running';
  const finish = (): void => {
    if (unit.state === 'running')
      unit.state = before === 'running' && !unit.runner ? 'new' : before;
    if (request.profiles) stopProfile();
    steps.unhoist();
    unit.refreshNamespaces();
    redefined();
    closeUnclaimed();
  };
  task.onStop.add(finish);
  try {
    if (request.profiles) startProfile();
    yield* runStatements(request, steps, task);
    if (request.isWholeFile) markLoaded(unit);
  } catch (error) {
    steps.scope.recent.set('_error', error);
    throw error;
  } finally {
    finish();
    yield* steps.dispose(task);
  }
}

export const startRun = (request: RunRequest): void =>
  begin(request.id, (task) => perform(request, task));
