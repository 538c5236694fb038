import type { ValueOperations, ValueRequest } from '../../protocol/values';
import type { Queries } from '../../protocol/worker-messages';
import { within } from '../within';
import type { Supervisor } from './supervisor';

const PATIENCE_MS = 10_000;

/** Rejects with a message for the user: `gone` if there is no worker, or else why it gave no answer. */
export async function askWorker<Name extends 'value' | 'recording'>(
  supervisor: Supervisor,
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
  supervisor: Supervisor,
  operation: Name,
  input: Parameters<ValueOperations[Name]>[0],
  gone: string,
): Promise<ReturnType<ValueOperations[Name]>> =>
  askWorker(supervisor, 'value', { operation, input } as ValueRequest, gone) as Promise<
    ReturnType<ValueOperations[Name]>
  >;
