import * as vscode from 'vscode';
import type { Settings } from '../../engine/api/public-types';
import { reportFailure } from '../editor/report-failure';
import { readOptions } from './read-options';
import type { FolderRepl, Repls } from './repls';

const readAtStart: (keyof Settings)[] = [
  'nodePath',
  'nodeArgs',
  'env',
  'envFile',
  'cwd',
  'preload',
  'restricted',
  'toolchain',
];

export function followSettings(repls: Repls): vscode.Disposable[] {
  const configure = (): void => {
    for (const { repl, folder } of repls.all) {
      repl.configure(readOptions(folder, repls.names.scratchFolder));
    }
  };
  return [
    vscode.workspace.onDidChangeWorkspaceFolders(configure),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (!event.affectsConfiguration('gloss')) return;
      configure();
      const outdated = repls.all.filter((owner) => needsRestart(owner, event));
      if (outdated.length > 0) offerRestart(repls, outdated).catch(reportFailure);
    }),
  ];
}

function needsRestart(owner: FolderRepl, event: vscode.ConfigurationChangeEvent): boolean {
  const scope = owner.folder ?? vscode.workspace.workspaceFolders?.[0];
  return (
    owner.repl.target.can.restart &&
    owner.repl.status.state !== 'stopped' &&
    readAtStart.some((name) => event.affectsConfiguration(`gloss.${name}`, scope))
  );
}

async function offerRestart(repls: Repls, outdated: FolderRepl[]): Promise<void> {
  const choice = await vscode.window.showInformationMessage(
    'The new Gloss settings take effect when the worker restarts, which forgets all values.',
    'Restart',
  );
  if (!choice) return;
  const stillOpen = outdated.filter((owner) => repls.all.includes(owner));
  await Promise.all(stillOpen.map((owner) => repls.restart(owner)));
}
