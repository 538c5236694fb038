// Opens the running application beside the code, in VS Code's own browser.
import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import type { DevRuns } from '../repls/dev-runs';
import { activeFolder } from '../repls/repls';

const askForAddress = (): Thenable<string | undefined> =>
  vscode.window.showInputBox({
    prompt: 'No run of gloss dev in this folder has said where it listens. Give the address.',
    value: 'http://localhost:3000/',
    validateInput: (text) =>
      /^https?:\/\/\S+$/.test(text) ? undefined : 'It must start with http:// or https://.',
  });

async function openApplication(devRuns: DevRuns): Promise<void> {
  const folder = activeFolder() ?? vscode.workspace.workspaceFolders?.[0];
  const address = devRuns.runsIn(folder).find(({ url }) => url)?.url ?? (await askForAddress());
  if (!address) return;
  const local = vscode.Uri.parse(address);
  const forwarded = await vscode.env.asExternalUri(local);
  // A dev server's addresses start at the root, so it cannot be reached below a proxy's path.
  const url = forwarded.path === local.path ? forwarded : local;
  await vscode.commands.executeCommand('simpleBrowser.api.open', url, {
    viewColumn: vscode.ViewColumn.Beside,
    preserveFocus: true,
  });
}

export const registerOpenApplication = (devRuns: DevRuns): vscode.Disposable =>
  registerCommand('gloss.openApplication', () => openApplication(devRuns));
