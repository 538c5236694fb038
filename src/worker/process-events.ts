// Sees the process's events without being among its listeners, which a program can count or remove.
import diagnostics from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';
import type { RawError, WorkerEvent } from '../protocol/worker-messages';
import { crash } from './application/run-main';
import { currentPlace, placeOf } from './call-sites';
import { queue } from './channel';
import { executionAt } from './chunks';
import { patch } from './disguise';
import { reportError } from './error-report';
import { findOwner, isProgramCalling, track } from './leftovers';
import { currentOwner, ownerOfPromise, setOwner, type Execution } from './ownership';
import { application, process } from './realm';
import { flushReports, reportSoon, type Reporter } from './sites';
import { sitesOf } from './stack-traces';
import { watchThread } from './watch-resources';

/** The same error from the same place, as an interval that throws gives, is one note with a count. */
class Uncaught implements Reporter {
  count = 0;
  error: RawError | undefined;

  constructor(
    private readonly key: string,
    private readonly execution: number | undefined,
  ) {}

  report(): WorkerEvent | undefined {
    const { key, execution, count, error } = this;
    return error && { type: 'uncaught', key, execution, count, error };
  }
}

const MAX_KINDS = 1000;
const uncaught = new Map<string, Uncaught>();

function reportUncaught(thrown: unknown, owner: Execution | undefined): void {
  const error = reportError(thrown);
  const key = JSON.stringify([owner?.id, error.thrownAt ?? error.frames[0] ?? error.name]);
  if (uncaught.size > MAX_KINDS) uncaught.clear();
  const entry = uncaught.get(key) ?? new Uncaught(key, owner?.id);
  uncaught.set(key, entry);
  entry.count++;
  entry.error = error;
  reportSoon(entry);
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
        if (event === 'newListener' && !application)
          watchListener(first as string, second as () => void);
        const owner = event === 'uncaughtException' ? setOwner(undefined) : currentOwner();
        const isFailure = event === 'uncaughtException' || event === 'unhandledRejection';
        const known = event === 'unhandledRejection' ? ownerOfPromise(second as object) : owner;
        const cause =
          application && isFailure && known?.id === undefined ? evaluationIn(first) : known;
        // An application's own failures take their usual course. Those of evaluated code do it no harm.
        const isOwn = !!application && cause?.id === undefined;
        const wasHeard =
          !(isFailure && application && !isOwn) && Reflect.apply(original, this, args);
        if (isOwn && !wasHeard && application?.main && event === 'uncaughtException') crash(first);
        if (isOwn) return wasHeard;
        if (event === 'exit') {
          queue({
            type: 'exiting',
            variables: Object.keys(process.env),
            place: currentPlace(),
            execution: owner?.id,
          });
          flushReports();
        }
        if (wasHeard || !isFailure) {
          return wasHeard || event === 'rejectionHandled';
        }
        // What a live statement's earlier run still throws is of no interest.
        if (cause?.isClosed && (cause.id ?? 0) < 0) return true;
        onError(first, cause);
        reportUncaught(first, cause);
        return true;
      },
  );
  if (application) return;
  diagnostics.subscribe('worker_threads', (message) => {
    watchThread((message as { worker: Worker }).worker, findOwner());
  });
}
