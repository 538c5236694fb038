import path from 'node:path';
import { entryDocument, entryEvaluation, PLAIN } from '../evaluation/console-input';
import type { Session } from '../session/session';
import type { Workspace } from '../workspace';
import type { PendingRun } from './pending-run';

/** The run that imports the project's setup file into a new worker, if the project has one. */
export function preloadingOf(
  workspace: Workspace,
  session: Session,
): (() => PendingRun) | undefined {
  const { root, preload } = workspace.options;
  if (!preload) return undefined;
  const text = `import ${JSON.stringify(path.resolve(root, preload))}`;
  const entered = { file: path.join(root, '[preload]'), text, prints: PLAIN, isStrict: true };
  return () =>
    entryEvaluation(
      workspace,
      entryDocument('gloss.preload', entered),
      entered,
      async () => session,
    );
}
