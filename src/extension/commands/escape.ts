import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { scriptSelector } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { isRunning } from './control';

/**
 * Escape clears notes, unless it closes a hover. No `when` clause can say so: the editor hides its
 * hover on any key, before it looks the key up. Nor is there an event for a hover's end. So a hover
 * counts as open from its request until something happens that is known to close it.
 */
export function registerEscape(repls: Repls): vscode.Disposable[] {
  let mayShowHover = false;
  const hoverClosed = (): void => {
    mayShowHover = false;
  };
  const hoverClosedIn = ({ textEditor }: { textEditor: vscode.TextEditor }): void => {
    if (textEditor === vscode.window.activeTextEditor) hoverClosed();
  };
  return [
    vscode.languages.registerHoverProvider(scriptSelector, {
      provideHover: () => {
        mayShowHover = true;
        return undefined;
      },
    }),
    vscode.window.onDidChangeActiveTextEditor(hoverClosed),
    vscode.window.onDidChangeTextEditorSelection(hoverClosedIn),
    vscode.window.onDidChangeTextEditorVisibleRanges(hoverClosedIn),
    repls.onStatus(() => repls.all.some(isRunning) && hoverClosed()),
    registerCommand('gloss.escape', () =>
      mayShowHover ? hoverClosed() : vscode.commands.executeCommand('gloss.clear'),
    ),
  ];
}
