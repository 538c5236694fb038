import type { Run } from '../api/public-types';
import type { Execution } from '../margin/execution';
import type { RunListener } from '../session/session';

/** A run that has been asked for and is not over. */
export interface PendingRun extends RunListener {
  readonly result: Promise<Run>;
  readonly foremost: Execution | undefined;
  end(status: Run['status']): void;
}
