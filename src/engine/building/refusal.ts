import type { Document } from '../documents/document';
import type { Spot } from '../documents/placements';
import { spotAt } from '../margin/error-notes';
import type { Snapshot } from '../text/tracked-text';
import type { ToolchainFailure } from '../toolchains/toolchain';

/** The name, the message and, if it is in this document, the place. */
export function refusalOf(
  { message, location }: ToolchainFailure,
  document: Document,
  snapshot: Snapshot,
): [string, string, Spot?] {
  if (location?.file !== document.file) return ['Error', message];
  return [
    'SyntaxError',
    message,
    spotAt(document, snapshot, snapshot.lines.offsetAt(location.line, location.column)),
  ];
}
