import type { ErrorReport } from '../host-types';
import { locationOf, type Spot } from '../placements';
import type { Workspace } from '../workspace';
import { Entry } from './entry';
import { errorContent, plainReport } from './error-notes';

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
