import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { activeCode } from '../repls/active-code';
import type { Repls } from '../repls/repls';

const MAX_KEPT = 10;

/** Profiles are large, and are of use only while their code is as it was. */
async function removeOld(folder: vscode.Uri): Promise<void> {
  const names = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name).sort();
  for (const name of names.slice(0, -MAX_KEPT))
    await vscode.workspace.fs.delete(vscode.Uri.joinPath(folder, name));
}

export function registerProfile(repls: Repls, storage: vscode.Uri): vscode.Disposable {
  const folder = vscode.Uri.file(vscode.Uri.joinPath(storage, 'profiles').fsPath);
  return registerCommand('gloss.profile', async () => {
    const active = activeCode(repls);
    if (!active) return;
    const { repl, source, selections } = active;
    const { profile } = await repl.profile({ ...source, selections });
    // Whatever kept it from running has a note.
    if (profile === undefined) return;
    const file = vscode.Uri.joinPath(
      folder,
      `${new Date().toISOString().replace(/[:.]/g, '-')}.cpuprofile`,
    );
    await vscode.workspace.fs.writeFile(file, Buffer.from(profile));
    await removeOld(folder);
    await vscode.commands.executeCommand('vscode.open', file, vscode.ViewColumn.Beside);
  });
}
