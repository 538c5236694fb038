import * as vscode from 'vscode';
import { reportFailure } from './report-failure';

export function registerCommand<Args extends unknown[]>(
  id: string,
  run: (...args: Args) => unknown,
): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (...args: Args) => {
    try {
      await run(...args);
    } catch (error) {
      reportFailure(error);
    }
  });
}
