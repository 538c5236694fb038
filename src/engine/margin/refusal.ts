import type { Document } from '../document';
import type { ErrorReport } from '../host-types';
import { locationOf, type Spot } from '../placements';
import type { Snapshot } from '../text/tracked-text';
import type { ToolchainFailure } from '../toolchains/toolchain';
import type { Workspace } from '../workspace';
import { Entry } from './entry';
import { errorContent, plainReport, spotAt } from './error-notes';

/** Says why a run could not start. The note goes when the next run does start. */
export function showRefusal(
  { margin }: Workspace,
  name: string,
  message: string,
  spot: Spot,
): ErrorReport {
  const report = plainReport(name, message, locationOf(spot));
  margin.dropRefusals(spot.document);
  const entry = Entry.at(spot, undefined, { ...errorContent(() => report, true), isRefusal: true });
  if (entry) margin.addRefusal(entry);
  return report;
}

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
