// Sees the process's events without being among its listeners, which a program can count or remove.
import diagnostics from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';
import type { RawError } from '../../protocol/worker-messages';
import { ask, queue } from '../../runtime/channel';
import { currentPlace, placeOf } from '../../runtime/code/call-sites';
import { executionAt } from '../../runtime/code/chunks';
import { currentOwner, setOwner, type Execution } from '../../runtime/code/ownership';
import { reportError } from '../../runtime/errors/error-report';
import { sitesOf } from '../../runtime/errors/stack-traces';
import { patch } from '../../runtime/function-text';
import { reportUncaught } from '../../runtime/errors/uncaught';
import { flushReports } from '../../runtime/sites';
import { crash } from '../application/run-main';
import { can, process } from '../host/node';
import { isHeldError } from '../live/effects/effects';
import { findOwner, isProgramCalling, track } from '../resources/leftovers';
import { ownerOfPromise } from '../resources/promise-owners';
import { endChildren, watchThread } from '../resources/watch-resources';

const hasLine = ({ thrownAt, frames }: RawError): boolean =>
  !!thrownAt || frames.some((frame) => 'chunk' in frame);

/** An application's own error has no statement to stand on but the one that threw. */
function reportOwn(thrown: unknown): void {
  const error = reportError(thrown);
  if (hasLine(error)) reportUncaught(error, undefined);
}

function endWith(thrown: unknown): never {
  try {
    const error = reportError(thrown);
    if (hasLine(error)) queue({ type: 'uncaught', key: '', count: 1, error, isFatal: true });
    // By its answer, the engine has told its clients.
    ask('locate', []);
  } catch {
    // The application ends as it would have, whatever has become of Gloss.
  }
  return crash(thrown);
}

/** An application's timers say nothing of who set them, but a stack shows code that was evaluated. */
const evaluationIn = (thrown: unknown): Execution | undefined =>
  sitesOf(thrown)
    .map(placeOf)
    .map(executionAt)
    .find((execution) => execution?.id !== undefined);

function watchListener(event: string, listener: () => void): void {
  const owner = findOwner();
  if (!owner || !isProgramCalling()) return;
  track(owner, {
    isOpen: () => true,
    close(done) {
      process.removeListener(event, listener);
      done();
    },
  });
}

export function watchProcess(
  onError: (thrown: unknown, owner: Execution | undefined) => void,
  onIdle: () => boolean,
): void {
  patch(
    process,
    'emit',
    (original) =>
      function (...args) {
        const [event, first, second] = args;
        if (event === 'beforeExit' && onIdle()) return false;
        if (event === 'newListener' && can.controlProcess)
          watchListener(first as string, second as () => void);
        const owner = event === 'uncaughtException' ? setOwner(undefined) : currentOwner();
        const isFailure = event === 'uncaughtException' || event === 'unhandledRejection';
        const known = event === 'unhandledRejection' ? ownerOfPromise(second as object) : owner;
        const cause =
          !can.controlProcess && isFailure && known?.id === undefined ? evaluationIn(first) : known;
        // An application's own failures take their usual course. Those of evaluated code do it no harm.
        const isOwn = !can.controlProcess && cause?.id === undefined;
        const wasHeard =
          !(isFailure && !can.controlProcess && !isOwn) && Reflect.apply(original, this, args);
        if (isOwn && isFailure && can.loadModules) {
          if (wasHeard) reportOwn(first);
          else if (event === 'uncaughtException') endWith(first);
        }
        if (isOwn) return wasHeard;
        if (event === 'exit') {
          queue({
            type: 'exiting',
            variables: Object.keys(process.env),
            place: currentPlace(),
            execution: owner?.id,
          });
          flushReports();
          if (can.controlProcess) endChildren();
        }
        if (wasHeard || !isFailure) {
          return wasHeard || event === 'rejectionHandled';
        }
        // What a live statement's earlier run still throws is of no interest, nor what a package says
        // of a thread or a connection that Gloss has closed.
        if (cause?.isClosed && ((cause.id ?? 0) < 0 || !sitesOf(first).some(placeOf))) return true;
        if (isHeldError(first)) return true;
        onError(first, cause);
        reportUncaught(reportError(first), cause);
        return true;
      },
  );
  if (!can.controlProcess) return;
  diagnostics.subscribe('worker_threads', (message) => {
    watchThread((message as { worker: Worker }).worker, findOwner());
  });
}
