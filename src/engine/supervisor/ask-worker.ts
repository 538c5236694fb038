import type { ValueOperations, ValueRequest } from '../../protocol/values';
import type { Queries } from '../../protocol/worker-messages';
import type { Placements } from '../documents/placements';
import type { WorkerLink } from '../processes/worker-link';
import type { Modules } from '../session/modules';
import { within } from '../within';

const PATIENCE_MS = 10_000;

/** Whatever has a runtime that holds values. It has `modules` if Gloss loads those. */
export interface Reachable {
  readonly session:
    { worker: Pick<WorkerLink, 'query'>; placements: Placements; modules?: Modules } | undefined;
}

/** Rejects with a message for the user: `gone` if there is no worker, or else why it gave no answer. */
export async function askWorker<Name extends 'value' | 'recording'>(
  supervisor: Reachable,
  name: Name,
  request: Parameters<Queries[Name]>[0],
  gone: string,
): Promise<unknown> {
  const asking = supervisor.session?.worker.query(name, request);
  const reply = asking && (await within(PATIENCE_MS, asking));
  if (!reply)
    throw new Error(
      supervisor.session ? 'The worker is busy. Interrupt it, or wait, and try again.' : gone,
    );
  if ('refusal' in reply) throw new Error(reply.refusal);
  return reply.output;
}

export const askValue = <Name extends keyof ValueOperations>(
  supervisor: Reachable,
  operation: Name,
  input: Parameters<ValueOperations[Name]>[0],
  gone: string,
): Promise<ReturnType<ValueOperations[Name]>> =>
  askWorker(supervisor, 'value', { operation, input } as ValueRequest, gone) as Promise<
    ReturnType<ValueOperations[Name]>
  >;
