// Sets the worker up, and hands each request to the part that serves it.
import { ALLOW_INTERRUPTS, DEEPER_STACK } from '../protocol/worker-flags';
import type { Queries, Request } from '../protocol/worker-messages';
import { runMain } from './application/run-main';
import { listen, send } from './channel';
import { controlThread as control } from './control-thread';
import { hideMarks } from './disguise';
import { defineGloss } from './gloss-global';
import { forgetLooks } from './inspect/roots';
import { closeLeftovers, resetLoads } from './leftovers';
import { endLive, forgetRecord, liveUnitOf, recoverLiveFiles, updateLive } from './live/live-files';
import { captureLogs, resetLogs } from './logs';
import { serveModules } from './modules/dynamic';
import { forgetResolutions } from './modules/resolutions';
import { findUnit } from './modules/units';
import { setOwner } from './ownership';
import { runawayLoop } from './probes/tracer';
import { forgetOrder } from './pictures/table';
import { watchProcess } from './process-events';
import { valueQueries } from './queries';
import { application, process } from './realm';
import { recorder } from './record/recorder';
import { pollPromises } from './results';
import { startRun } from './run';
import { dropRuns, tasksOfRuns } from './runs';
import { shutDown } from './shutdown';
import { queueReports, releaseSites } from './sites';
import { forgetLocations, mapStackTraces } from './stack-traces';
import { giveInput, planStdin, provideStdin, stopAsking } from './stdin/stdin';
import { stopTasks } from './task';
import { looking } from './values/inspector';
import { watchResources } from './watch-resources';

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
  looking.isAsking = false;
  resetLogs();
  resetLoads();
  // What an application has under way of its own goes on.
  stopTasks(application && tasksOfRuns());
  closeLeftovers([stopped, ...dropRuns()].filter((owner) => owner !== undefined));
  stopAsking();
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
      planStdin(request.stdin, request.type === 'run' ? request.isWholeFile : request.isFirst);
      return request.type === 'run' ? startRun(request) : updateLive(request);
    case 'endLive':
      return endLive(request.file, request.keeps);
    case 'forgetRecord':
      return forgetRecord(request.file);
    case 'input':
      return giveInput(request.line);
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
      looking.isAsking = true;
      try {
        return reply(request.id, valueQueries[request.type](request.input as never));
      } finally {
        looking.isAsking = false;
      }
  }
}

function onIdle(): boolean {
  if (settling === undefined) return false;
  requests.ref();
  pollPromises();
  reply(settling);
  settling = undefined;
  return true;
}

const requests = listen(serve, () =>
  shutDown(() => (control ? control.postMessage('end') : process.exit())),
);

defineGloss();
hideMarks();
mapStackTraces();
captureLogs();
serveModules();
watchProcess(
  (error, owner) =>
    owner && (liveUnitOf(owner.file) ?? findUnit(owner.file))?.scope.recent.set('_error', error),
  onIdle,
);
if (application) {
  requests.unref();
  if (application.main) runMain(application.main);
} else {
  process.execArgv = process.execArgv.filter(
    (flag) => flag !== ALLOW_INTERRUPTS && flag !== DEEPER_STACK,
  );
  delete process.env.ELECTRON_RUN_AS_NODE;
  provideStdin();
  watchResources((pid, isAlive) => {
    control?.postMessage({ pid, isAlive });
    send({ type: 'detached', pid, isAlive });
  });
}
send({ type: 'ready', nodeVersion: process.versions.node });
