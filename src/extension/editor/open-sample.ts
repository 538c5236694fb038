import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';

/** Opens an untitled copy of a file that comes with Gloss, so that the reader can change it. */
export async function openSample(
  extensionUri: vscode.Uri,
  name: string,
  language: string,
): Promise<vscode.TextDocument> {
  const content = await readFile(vscode.Uri.joinPath(extensionUri, 'dist', name).fsPath, 'utf8');
  const document = await vscode.workspace.openTextDocument({ language, content });
  // Where the first key press has something to show.
  const start = document.positionAt(Math.max(0, content.search(/^const /m)));
  const selection = language === 'markdown' ? undefined : new vscode.Range(start, start);
  await vscode.window.showTextDocument(document, { selection });
  return document;
}
