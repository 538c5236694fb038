import type { Profiler } from 'node:inspector';
import * as vscode from 'vscode';
import { registerCommand } from '../../editor/register-command';
import { activeCode } from '../../repls/active-code';
import type { Repls } from '../../repls/repls';
import type { Profiled } from './profile-subject';
import { readProfile } from './read-profile';

const MAX_KEPT = 10;

/** Profiles are large, and are of use only while their code is as it was. */
async function save(folder: vscode.Uri, profile: string): Promise<vscode.Uri> {
  const name = `${new Date().toISOString().replace(/[:.]/g, '-')}.cpuprofile`;
  const file = vscode.Uri.joinPath(folder, name);
  await vscode.workspace.fs.writeFile(file, Buffer.from(profile));
  const names = (await vscode.workspace.fs.readDirectory(folder)).map(([each]) => each).sort();
  for (const old of names.slice(0, -MAX_KEPT))
    await vscode.workspace.fs.delete(vscode.Uri.joinPath(folder, old));
  return file;
}

export function registerProfile(
  repls: Repls,
  storage: vscode.Uri,
  show: (profiled: Profiled) => void,
): vscode.Disposable[] {
  const folder = vscode.Uri.file(vscode.Uri.joinPath(storage, 'profiles').fsPath);
  async function take(isWhole: boolean): Promise<void> {
    const active = activeCode(repls);
    if (!active) return;
    const { editor, repl, source, selections } = active;
    const { run, profile } = await repl.profile({ ...source, ...(!isWhole && { selections }) });
    // Whatever kept it from running has a note.
    if (profile === undefined) return;
    show({
      ...readProfile(JSON.parse(profile) as Profiler.Profile),
      title: `${repls.names.labelOf(source.file)}${isWhole ? '' : `:${run.ran.at(-1)}`}`,
      saved: await save(folder, profile),
      column: editor.viewColumn,
    });
  }
  return [
    registerCommand('gloss.profile', () => take(false)),
    registerCommand('gloss.profileFile', () => take(true)),
  ];
}
