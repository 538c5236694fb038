import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { isScript, openScripts } from '../repls/documents';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import type { LiveFiles } from './live-files';

export function registerLiveCommands(repls: Repls, lives: LiveFiles): vscode.Disposable[] {
  const start = (document: vscode.TextDocument): void => {
    if (requireTrust()) lives.start(document);
  };
  const stop = (document: vscode.TextDocument): void => lives.end(document);

  const openScratch = async (language: string): Promise<void> => {
    if (!requireTrust()) return;
    const document = await vscode.workspace.openTextDocument({ language });
    await vscode.window.showTextDocument(document);
    lives.start(document);
  };

  const forgetRecord = async (address?: NoteAddress): Promise<void> => {
    const live = lives.find(
      address ? requireNote(repls, address).document : vscode.window.activeTextEditor?.document,
    );
    // A live file's note can stand in a file that it imports, which does not say whose it is.
    const meant = live ? [live] : lives.all;
    if (meant.length === 0)
      void vscode.window.showInformationMessage('No file is live, so nothing is replayed.');
    await Promise.all(meant.map((each) => each.forgetRecord()));
  };

  // A `when` clause's `resourcePath` is the one or the other, as the window is local or remote.
  const setContext = (): unknown =>
    vscode.commands.executeCommand(
      'setContext',
      'gloss.livePaths',
      lives.all.flatMap(({ document: { uri } }) => [uri.fsPath, uri.path]),
    );
  // The window keeps a context across a restart of the extension host.
  setContext();

  return [
    lives.onChange(setContext),
    scriptCommand('gloss.startLive', start),
    scriptCommand('gloss.stopLive', stop),
    scriptCommand('gloss.toggleLive', (document) =>
      (lives.find(document) ? stop : start)(document),
    ),
    registerCommand('gloss.newScratch', () => openScratch('typescript')),
    registerCommand('gloss.newJavaScriptScratch', () => openScratch('javascript')),
    registerCommand('gloss.forgetRecord', forgetRecord),
  ];
}

/** A title button passes its own editor's address, and that editor need not be the active one. */
function scriptCommand(
  id: string,
  act: (document: vscode.TextDocument) => void,
): vscode.Disposable {
  return registerCommand(id, (address?: unknown) => {
    const document =
      address instanceof vscode.Uri
        ? openScripts().find(({ uri }) => `${uri}` === `${address}`)
        : vscode.window.activeTextEditor?.document;
    if (document && isScript(document)) return act(document);
    void vscode.window.showInformationMessage(
      'Live mode is for JavaScript and TypeScript files. Open one, or set this file’s language.',
    );
  });
}
