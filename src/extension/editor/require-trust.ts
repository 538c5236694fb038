import * as vscode from 'vscode';

/** Whether code may run here. If not, the user is told why. */
export function requireTrust(): boolean {
  if (vscode.workspace.isTrusted) return true;
  void vscode.window
    .showWarningMessage(
      'Gloss runs no code in Restricted Mode. Trust this workspace to evaluate its files.',
      'Manage Workspace Trust',
    )
    .then((choice) => {
      if (choice) void vscode.commands.executeCommand('workbench.trust.manage');
    });
  return false;
}
