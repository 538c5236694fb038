import * as vscode from 'vscode';
import { SetupError } from '../../engine/api/setup-error';
import { plainLabel } from '../text/plain-text';

/** For Gloss's own failures. A program's failure is a note. */
export function reportFailure(error: unknown): void {
  const message = plainLabel(error instanceof Error ? error.message : String(error));
  if (!(error instanceof SetupError)) {
    void vscode.window.showErrorMessage(message);
    return;
  }
  const setting = `gloss.${error.setting}`;
  void vscode.window.showErrorMessage(message, `Open ${setting}`).then((choice) => {
    if (choice)
      void vscode.commands.executeCommand(settingsPageOf(setting), { query: `@id:${setting}` });
  });
}

/** The page where the value in force was set: a change on any other would do nothing. */
function settingsPageOf(setting: string): string {
  const scope = vscode.window.activeTextEditor?.document.uri;
  const values = vscode.workspace.getConfiguration(undefined, scope).inspect(setting);
  if (vscode.workspace.workspaceFile && values?.workspaceFolderValue !== undefined) {
    return 'workbench.action.openFolderSettings';
  }
  return values?.workspaceValue === undefined
    ? 'workbench.action.openSettings'
    : 'workbench.action.openWorkspaceSettings';
}
