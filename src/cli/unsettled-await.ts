// Node ends a program whose top-level `await` nothing is left to settle. A worker would wait for ever.
import type { HostedRepl } from '../engine/api/host-types';
import { within } from '../engine/within';

const LOOK_MS = 250;

/** Interrupts such a run, and calls back first. */
export async function endIfUnsettled(
  repl: HostedRepl,
  run: Promise<unknown>,
  onUnsettled: () => void,
): Promise<void> {
  const ended = run.then(
    () => 'ended',
    () => 'ended',
  );
  while (!(await within(LOOK_MS, ended))) {
    if ((await Promise.race([ended, repl.settle()])) !== true) continue;
    onUnsettled();
    return repl.interrupt();
  }
  return undefined;
}
