// Shows two values' texts in VS Code's diff editor.
import * as vscode from 'vscode';
import { oneLine } from '../text/plain-text';

const SCHEME = 'gloss-value';

export interface Side {
  title: string;
  text: string;
}

export class Diffs implements vscode.Disposable {
  readonly #texts = new Map<string, string>();
  readonly #listeners = [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ path }) => this.#texts.get(path) ?? '',
    }),
    vscode.workspace.onDidCloseTextDocument(
      ({ uri }) => uri.scheme === SCHEME && this.#texts.delete(uri.path),
    ),
  ];
  #lastId = 0;

  async show(left: Side, right: Side): Promise<void> {
    const [before, after] = [left, right].map(({ text }) => {
      // With no script's extension, the language service does not take a printed value for code.
      const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${++this.#lastId}/value` });
      this.#texts.set(uri.path, text);
      return uri;
    });
    const title = [left, right].map((side) => oneLine(side.title).slice(0, 40)).join(' ↔ ');
    await vscode.commands.executeCommand('vscode.diff', before, after, title);
  }

  dispose(): void {
    for (const listener of this.#listeners) listener.dispose();
  }
}
