import type { RawError, WorkerEvent } from '../../protocol/worker-messages';
import type { Execution } from '../code/ownership';
import { reportSoon, type Reporter } from '../sites';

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

export function reportUncaught(error: RawError, owner: Execution | undefined): void {
  const key = JSON.stringify([owner?.id, error.thrownAt ?? error.frames[0] ?? error.name]);
  if (uncaught.size > MAX_KINDS) uncaught.clear();
  const entry = uncaught.get(key) ?? new Uncaught(key, owner?.id);
  uncaught.set(key, entry);
  entry.count++;
  entry.error = error;
  reportSoon(entry);
}
