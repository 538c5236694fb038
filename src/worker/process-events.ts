// Sees the process's events without being among its listeners, which a program can count or remove.
import diagnostics from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';
import type { RawError, WorkerEvent } from '../protocol/worker-messages';
import { currentPlace } from './call-sites';
import { queue } from './channel';
import { patch } from './disguise';
import { reportError } from './error-report';
import { findOwner, isProgramCalling, track } from './leftovers';
import { currentOwner, ownerOfPromise, setOwner, type Execution } from './ownership';
import { process } from './realm';
import { flushReports, reportSoon, type Reporter } from './sites';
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
        if (event === 'newListener') watchListener(first as string, second as () => void);
        const owner = event === 'uncaughtException' ? setOwner(undefined) : currentOwner();
        const wasHeard = Reflect.apply(original, this, args);
        if (event === 'exit') {
          queue({ type: 'exiting', place: currentPlace(), execution: owner?.id });
          flushReports();
        }
        if (wasHeard || (event !== 'uncaughtException' && event !== 'unhandledRejection')) {
          return wasHeard || event === 'rejectionHandled';
        }
        const cause = event === 'unhandledRejection' ? ownerOfPromise(second as object) : owner;
        // What a live statement's earlier run still throws is of no interest.
        if (cause?.isClosed && (cause.id ?? 0) < 0) return true;
        onError(first, cause);
        reportUncaught(first, cause);
        return true;
      },
  );
  diagnostics.subscribe('worker_threads', (message) => {
    watchThread((message as { worker: Worker }).worker, findOwner());
  });
}
