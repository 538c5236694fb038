// What the status bar says of a folder's running application.
import type * as vscode from 'vscode';
import { whyNoTarget } from '../../engine/attach/dev-runs';
import { plainLabel } from '../text/plain-text';
import type { DevRuns } from './dev-runs';
import type { PlainRuns } from './plain-runs';
import type { FolderRepl, Repls } from './repls';

export interface Runs {
  devRuns: DevRuns;
  plainRuns: PlainRuns;
}

/** What is connected apart from `named`, or why nothing is. Nothing where no application runs. */
export function connectionStatus(
  repls: Repls,
  { devRuns, plainRuns }: Runs,
  folder: vscode.WorkspaceFolder | undefined,
  named?: FolderRepl,
): string | undefined {
  const attached = repls.attachedIn(folder);
  const others = attached.filter((owner) => owner !== named).map(({ name }) => name);
  const [run] = devRuns.runsIn(folder);
  const hasPage = attached.some(({ application }) => application!.served?.side === 'page');
  const lacks = run && (run.tool ? !hasPage : !attached.length);
  const parts = [
    ...(others.length
      ? [`${others.length > 2 ? `${others.length} targets` : others.join(', ')} connected`]
      : []),
    ...(lacks ? [whyNoTarget(run)] : []),
    ...(!run && !attached.length && plainRuns.hasAny
      ? ['the dev server was started without Gloss']
      : []),
  ];
  return parts.length ? plainLabel(parts.join(' · ')) : undefined;
}
