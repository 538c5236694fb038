import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import type { TimeTravel } from '../record/time-travel';
import { isScript } from '../repls/documents';
import type { FolderRepl, Repls } from '../repls/repls';

export function registerControlCommands(repls: Repls, travel: TimeTravel): vscode.Disposable[] {
  return [
    registerCommand('gloss.interrupt', () => {
      const meant = meantRepls(repls);
      // From any other file, the key still stops what runs. A loop in a timer counts as idle, so
      // with none running it goes to the ones meant.
      const running = [meant, repls.all].map((owners) => owners.filter(isRunning));
      const targets = running.find((owners) => owners.length > 0) ?? meant;
      return Promise.all(targets.map(({ repl }) => repl.interrupt()));
    }),
    registerCommand('gloss.restart', () =>
      Promise.all(restartable(meantRepls(repls)).map((owner) => repls.restart(owner))),
    ),
    registerCommand('gloss.clear', () => {
      const document = vscode.window.activeTextEditor?.document;
      if (!document || !isScript(document)) return;
      for (const { repl } of repls.all) repl.clear(repls.names.fileOf(document));
      if (document === travel.document && !vscode.debug.activeDebugSession) travel.leave();
    }),
    registerCommand('gloss.clearAll', () => {
      for (const { repl } of repls.all) repl.clear();
      travel.leave();
    }),
  ];
}

/** Where none can be, all of them, so that one says why. */
function restartable(owners: FolderRepl[]): FolderRepl[] {
  const able = owners.filter(({ repl }) => repl.target.can.restart);
  return able.length ? able : owners;
}

/** The Repl of the active script, or all of them when no script is active. */
export function meantRepls(repls: Repls): FolderRepl[] {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !isScript(document)) return repls.all;
  const owner = repls.find(document);
  return owner ? [owner] : [];
}

export function isRunning({ repl }: FolderRepl): boolean {
  return repl.status.state === 'running';
}
