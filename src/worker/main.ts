// Sets the worker up, and hands each request to the part that serves it.

// First: the runtime's modules read their host as they load.
import { transport } from './host/install';

import { ALLOW_INTERRUPTS, DEEPER_STACK, RELOADING } from '../protocol/worker-flags';
import type { Queries, Request } from '../protocol/worker-messages';
import { send } from '../runtime/channel';
import { runningStatements, setOwner, type Execution } from '../runtime/code/ownership';
import { stopTasks } from '../runtime/code/task';
import { forgetLocations, mapStackTraces } from '../runtime/errors/stack-traces';
import { hideMarks } from '../runtime/function-text';
import { hooks } from '../runtime/hooks';
import { forgetLooks } from '../runtime/inspect/roots';
import { inspection } from '../runtime/inspection';
import { showOnly } from '../runtime/run/lineless-output';
import { setLogpoints } from '../runtime/run/logpoints';
import { resetLogs } from '../runtime/run/logs';
import { queueReports, releaseSites } from '../runtime/sites';
import { runawayLoop } from '../runtime/probes/tracer';
import { recorder } from '../runtime/record/recorder';
import { pollPromises } from '../runtime/run/results';
import { privates } from '../runtime/values/private-fields';
import { keepWholeHitsOf } from '../runtime/values/whole-hits';
import { runMain } from './application/run-main';
import { needsNewProcess, takeBaseline } from './fresh/fresh-start';
import { vmModules } from './host/vm-modules';
import { recoverPackages } from './packages/packages';
import { defineGloss } from './gloss-global';
import { controlThread as control } from './host/control-thread';
import { application, can, process } from './host/node';
import { allowPackageCode } from './inspect/package-code';
import { renderElement } from './inspect/render-element';
import { unitToLookIn } from './inspect/units';
import { moduleToLookIn } from './inspect/watches';
import {
  endLive,
  forgetRecord,
  installLiveMode,
  liveUnitOf,
  recoverLiveFiles,
  updateLive,
} from './live/live-files';
import { turnOfExecution } from './live/observer';
import { serveModules } from './modules/dynamic';
import { forgetResolutions } from './packages/resolutions';
import { findUnit, unitOf } from './modules/units';
import { forgetOrder } from '../runtime/pictures/table';
import { watchProcess } from './process/events';
import { refusalOf } from './process/permission-errors';
import { captureLogs } from './process/streams';
import { valueQueries } from './queries/queries';
import { closeLeftovers, resetLoads } from './resources/leftovers';
import { exitNow, shutDown } from './resources/shutdown';
import { watchResources } from './resources/watch-resources';
import { startRun } from './run';
import { dropRuns, tasksOfRuns } from './runs';
import { StandardInput } from './stdin/stdin';

const stdin = new StandardInput();
let settling: number | undefined;

function reply(id: number, output?: unknown): void {
  queueReports();
  send({ type: 'reply', id, output });
}

function cancel(): ReturnType<Queries['cancel']> {
  // Code that was stopped had no chance to put these back.
  recoverLiveFiles();
  const stopped = setOwner(undefined);
  recorder.away(0, 0);
  inspection.isAsking = inspection.isPure = false;
  resetLogs();
  resetLoads();
  if (can.controlProcess) recoverPackages();
  // What an application has under way of its own goes on.
  stopTasks(can.controlProcess ? undefined : tasksOfRuns());
  closeLeftovers([stopped, ...dropRuns()].filter((owner) => owner !== undefined));
  stdin.stopAsking();
  return { execution: stopped?.id, loop: runawayLoop() };
}

function serve(request: Request): void {
  switch (request.type) {
    case 'run':
    case 'live':
      forgetLocations();
      forgetResolutions();
      forgetLooks();
      forgetOrder();
      stdin.prepare(request.stdin, request.type === 'run' ? request.isWholeFile : request.isFirst);
      return request.type === 'run' ? startRun(request) : updateLive(request);
    case 'endLive':
      return endLive(request.file, request.keeps);
    case 'forgetRecord':
      return forgetRecord(request.file);
    case 'keepWholeHits':
      return keepWholeHitsOf(request.file, request.length);
    case 'showOnly':
      return showOnly(request.file);
    case 'showPrivates':
      return void (privates.areShown = true);
    case 'exit':
      settling = undefined;
      return request.isNow ? exitNow(request.hasFailed) : void requests.unref();
    case 'preloading':
      return installLiveMode();
    case 'preloaded':
      return takeBaseline();
    case 'needsNewProcess':
      return reply(request.id, needsNewProcess());
    case 'logpoints':
      return setLogpoints(request, unitOf(request.file));
    case 'input':
      return stdin.give(request.line);
    case 'release':
      return releaseSites(request.sites, request.retired);
    case 'cancel':
      return reply(request.id, cancel());
    case 'settle':
      settling = request.id;
      return void requests.unref();
    case 'shutDown':
      return shutDown(() => reply(request.id));
    default:
      inspection.isAsking = true;
      try {
        return reply(request.id, valueQueries[request.type](request.input as never));
      } finally {
        inspection.isAsking = false;
      }
  }
}

function onIdle(): boolean {
  if (settling === undefined) return false;
  requests.ref();
  pollPromises();
  reply(settling, runningStatements.length > 0 && !stdin.isAwaited);
  settling = undefined;
  return true;
}

const requests = transport.listen(serve, () =>
  shutDown(() => (control ? control.postMessage('end') : process.exit())),
);

hooks.moduleToLookIn = moduleToLookIn;
hooks.bindingIn = (file, name) => unitToLookIn(file)?.scope.bindings.get(name);
hooks.rewordError = refusalOf;
hooks.renderElement = renderElement;
hooks.variables = () => Object.keys(process.env);
hooks.turnOf = (execution) => turnOfExecution.get(execution as Execution);
allowPackageCode(can.loadModules);
defineGloss();
hideMarks();
mapStackTraces(!can.loadModules);
captureLogs();
serveModules();
watchProcess(
  (error, owner) =>
    owner && (liveUnitOf(owner.file) ?? findUnit(owner.file))?.scope.recent.set('_error', error),
  onIdle,
);
if (application) {
  hooks.exposed = application.values;
  requests.unref();
  if (application.main) runMain(application.main);
} else {
  // The user's own come after Gloss's, and may be the same.
  for (const flag of [ALLOW_INTERRUPTS, DEEPER_STACK, ...RELOADING])
    if (process.execArgv.includes(flag)) process.execArgv.splice(process.execArgv.indexOf(flag), 1);
  vmModules.hide();
  // On the editor's own Node, it keeps a child on `process.execPath` from being another editor.
  if (!process.versions.electron) delete process.env.ELECTRON_RUN_AS_NODE;
  stdin.provide();
  watchResources((pid, isAlive) => {
    control?.postMessage({ pid, isAlive });
    send({ type: 'detached', pid, isAlive });
  });
}
send({ type: 'ready', nodeVersion: process.versions.node });
if (!application) takeBaseline();
