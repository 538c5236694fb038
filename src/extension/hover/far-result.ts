// A result whose note lies past the editor's right edge is shown in a hover at the cursor.
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { MarginNote } from '../../engine/api/host-types';
import { visibleColumns } from '../editor/visible-columns';

/** A note's gap and sign, and how much of its text has to be in sight. */
const LEAD = 5;
const ENOUGH = 16;
/** The window draws the note before it is asked for its layout. */
const AFTER_PAINT_MS = 40;

async function isOutOfSight(editor: vscode.TextEditor, note: MarginNote): Promise<boolean> {
  const { document, options } = editor;
  const columns = await visibleColumns(editor);
  const { text } = document.lineAt(Math.min(note.line, document.lineCount) - 1);
  const { length } = text.replaceAll('\t', ' '.repeat(Number(options.tabSize)));
  const wraps = vscode.workspace.getConfiguration('editor', document).get('wordWrap') === 'on';
  return (wraps ? length % columns : length) + LEAD + Math.min(note.text.length, ENOUGH) > columns;
}

export class FarResult implements vscode.Disposable {
  #shown: { document: vscode.TextDocument; at: vscode.Position; line: number } | undefined;
  readonly #listeners = vscode.Disposable.from(
    vscode.window.onDidChangeTextEditorSelection(() => (this.#shown = undefined)),
    vscode.window.onDidChangeActiveTextEditor(() => (this.#shown = undefined)),
  );

  /** `notes` are those that an evaluation has just made. */
  async showIfFar(editor: vscode.TextEditor, notes: readonly MarginNote[]): Promise<void> {
    const note = notes.findLast(({ kind }) => kind === 'error') ?? notes.at(-1);
    if (!note) return;
    const { version } = editor.document;
    await setTimeout(AFTER_PAINT_MS);
    if (!(await isOutOfSight(editor, note))) return;
    if (vscode.window.activeTextEditor !== editor || editor.document.version !== version) return;
    this.#shown = { document: editor.document, at: editor.selection.active, line: note.line };
    await vscode.commands.executeCommand('editor.action.showHover', { focus: 'noAutoFocus' });
  }

  /** The line whose notes a hover at this place is to show. */
  lineFor(document: vscode.TextDocument, position: vscode.Position): number | undefined {
    const shown = this.#shown;
    return shown?.document === document && shown.at.isEqual(position) ? shown.line : undefined;
  }

  dispose(): void {
    this.#listeners.dispose();
  }
}
