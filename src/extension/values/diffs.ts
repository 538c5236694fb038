// Shows two values' texts in VS Code's diff editor.
import * as vscode from 'vscode';
import { oneLine, plainLabel } from '../text/plain-text';

const SCHEME = 'gloss-value';
const CUT = /\.\.\. \d+ more|…|\[(Object|Array)\]/;

export interface Side {
  title: string;
  text: string;
}

const nameOf = ({ title }: Side): string => oneLine(title).slice(0, 40);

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
    // A text that was cut may hide a difference, and the diff editor shows where it ends.
    if (left.text === right.text && !CUT.test(left.text))
      return void vscode.window.showInformationMessage(
        plainLabel(`${nameOf(left)} and ${nameOf(right)} show no difference.`),
      );
    const [before, after] = [left, right].map(({ text }) => {
      // With no script's extension, the language service does not take a printed value for code.
      const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${++this.#lastId}/value` });
      this.#texts.set(uri.path, text);
      return uri;
    });
    const [old, lines] = [left.text.split('\n'), right.text.split('\n')];
    const first = lines.findIndex((line, at) => line !== old[at]);
    const at = new vscode.Position(first < 0 ? lines.length - 1 : first, 0);
    const title = `${nameOf(left)} ↔ ${nameOf(right)}`;
    await vscode.commands.executeCommand('vscode.diff', before, after, title, {
      selection: new vscode.Range(at, at),
    });
  }

  dispose(): void {
    for (const listener of this.#listeners) listener.dispose();
  }
}
