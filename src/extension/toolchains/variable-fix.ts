// The quick fix for a variable that the project sets and the worker lacks.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { MissingVariable } from '../../engine/api/host-types';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { registerNoteFixes } from '../repls/note-fixes';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { plainLabel } from '../text/plain-text';
import { variableFixTitle } from '../text/variable-title';

export function registerVariableFix(repls: Repls): vscode.Disposable[] {
  return [
    registerNoteFixes(
      repls,
      'gloss.setVariable',
      ({ missingVariable }) => missingVariable && plainLabel(variableFixTitle(missingVariable)),
    ),
    registerCommand('gloss.setVariable', async (address: NoteAddress) => {
      const { note, owner } = requireNote(repls, address);
      const missing = note.error?.missingVariable;
      if (missing && owner.folder && requireTrust()) await setVariable(missing, owner.folder);
    }),
  ];
}

/** The change of setting brings the offer to restart. */
function setVariable(missing: MissingVariable, folder: vscode.WorkspaceFolder): Thenable<void> {
  const settings = vscode.workspace.getConfiguration('gloss', folder);
  const target = vscode.ConfigurationTarget.WorkspaceFolder;
  if (!('envFile' in missing)) {
    const own = settings.inspect<object>('env')?.workspaceFolderValue;
    return settings.update('env', { ...own, [missing.name]: missing.value }, target);
  }
  const file = missing.envFile.split(path.sep).join('/');
  if (!settings.get('envFile')) return settings.update('envFile', file, target);
  // The setting holds one file, and Node can read a further one itself.
  const flag = `--env-file=\${workspaceFolder}/${file}`;
  return settings.update('nodeArgs', [settings.get('nodeArgs') ?? [], flag].flat(), target);
}
