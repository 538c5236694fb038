import type { Span } from '../api/public-types';
import type { Document } from '../documents/document';
import type { EvaluationRequest } from '../evaluation/request';
import { pastCodeOf } from './past-code';
import type { RecordingAccess } from './recording-access';

/** How to run a selection with a recorded call's locals. Nothing if it is not in that call's function. */
export async function requestInCall(
  recording: RecordingAccess,
  document: Document,
  { text, selection, moment }: { text: string; selection: Span; moment: number },
): Promise<EvaluationRequest | undefined> {
  const { call } = await recording.view(moment);
  const isHere = call.location?.file === document.name && !call.isTopLevel;
  const found = isHere && (await recording.statementAround(moment, selection));
  if (!found) return undefined;
  const span = selection.start === selection.end ? found.span : selection;
  const code = pastCodeOf(text.slice(span.start, span.end));
  return { kind: 'inCall', selections: [span], call: { moment, statement: found.at, code } };
}
