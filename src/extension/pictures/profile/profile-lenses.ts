// Each function's time above it. The times are the latest profile's, and go when their file is edited.
import * as vscode from 'vscode';
import { realPathOf } from '../../../system/real-path';
import { scriptSelector, type FileNames } from '../../repls/documents';
import { oneLine, plainLabel } from '../../text/plain-text';
import type { TimedFunction } from './read-profile';

const SMALLEST_SHARE = 0.005;

const inWords = (milliseconds: number): string =>
  `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;

export class ProfileLenses implements vscode.Disposable {
  readonly #change = new vscode.EventEmitter<void>();
  readonly #listeners: vscode.Disposable;
  #shown: TimedFunction[];

  constructor(
    private readonly names: FileNames,
    [whole, ...functions]: readonly TimedFunction[],
  ) {
    this.#shown = functions.filter(({ total }) => total > whole!.total * SMALLEST_SHARE);
    this.#listeners = vscode.Disposable.from(
      vscode.languages.registerCodeLensProvider(scriptSelector, {
        onDidChangeCodeLenses: this.#change.event,
        provideCodeLenses: (document) => this.#in(document).map(lensOf),
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const outdated = new Set(contentChanges.length ? this.#in(document) : []);
        if (!outdated.size) return;
        this.#shown = this.#shown.filter((each) => !outdated.has(each));
        this.#change.fire();
      }),
      this.#change,
    );
  }

  dispose(): void {
    this.#listeners.dispose();
  }

  #in(document: vscode.TextDocument): TimedFunction[] {
    const file = realPathOf(this.names.fileOf(document));
    return this.#shown.filter((each) => each.file === file);
  }
}

const lensOf = ({ name, line, self, total }: TimedFunction): vscode.CodeLens =>
  new vscode.CodeLens(new vscode.Range(line - 1, 0, line - 1, 0), {
    title: `${plainLabel(oneLine(name))}: ${inWords(total)} in all${self < 0.05 ? '' : `, ${inWords(self)} in itself`}`,
    command: '',
  });
