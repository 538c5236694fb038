// Recorded calls as an agent reads them.
import type { HostedRepl } from '../../engine/api/host-types';
import type { Call, GroupRow } from '../../engine/api/recording-types';
import { signatureOf } from '../../engine/record/call-text';
import type { Answer } from './answer';
import type { TargetName, Targets } from './targets';

const NO_RECORDING = 'There is no recording. Use record first.';

export function describeCall(call: Call, answer: Answer): object {
  const place = { moment: call.call, at: answer.placeOf(call.location) };
  if (call.log !== undefined) return { ...place, log: answer.text(call.log, 'a log', 400) };
  const { result, error } = call;
  return {
    ...place,
    call: call.isTopLevel ? '(top level)' : answer.text(signatureOf(call), 'a call', 500),
    returned: call.isTopLevel ? undefined : result,
    threw: error && answer.text(error, 'an error', 400),
  };
}

/** Many calls of one function, or the calls of one request, are one row. */
export const describeRow = (row: Call | GroupRow, answer: Answer): object =>
  'group' in row
    ? {
        group: row.label,
        count: row.count,
        failed: row.failed || undefined,
        moment: row.group.fold,
      }
    : describeCall(row, answer);

/** Without a name, where the last moments came from. A moment means nothing in another target. */
export async function recordedIn(
  targets: Targets,
  name: TargetName | undefined,
): Promise<HostedRepl> {
  const meant = name ?? targets.recorded;
  const all = [
    ...(!name && targets.searched ? [targets.searched] : []),
    ...(meant ? await targets.all(meant) : []),
  ];
  const states = await Promise.all(
    all.map((repl) => repl.recording.state().catch(() => undefined)),
  );
  const found = all.find((_, at) => states[at]?.calls) ?? all.find((_, at) => states[at]);
  if (!found) throw new Error(NO_RECORDING);
  return (targets.searched = found);
}
