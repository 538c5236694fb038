// Notes by keyboard and by ear. A decoration is only paint, which no screen reader can see.
import * as vscode from 'vscode';
import type { MarginNote } from '../../engine/api/host-types';
import { registerCommand } from '../editor/register-command';
import { withChosenCall } from '../record/call-margin';
import type { TimeTravel } from '../record/time-travel';
import type { Repls } from '../repls/repls';
import { oneLine, plainLabel } from '../text/plain-text';

const KINDS: Record<MarginNote['kind'], string> = {
  value: 'value',
  log: 'log',
  error: 'error',
  info: 'remark',
};

const inWords = ({ kind, text, count, stale, isReplayed }: MarginNote): string =>
  `${stale ? 'stale ' : ''}${isReplayed ? 'replayed ' : ''}${KINDS[kind]}${count > 1 ? `, ${count} times` : ''}: ${text}`;

export function registerNoteReading(repls: Repls, travel: TimeTravel): vscode.Disposable[] {
  const notesIn = (document: vscode.TextDocument): readonly MarginNote[] =>
    withChosenCall(
      travel,
      document,
      repls.notes(repls.names.fileOf(document)).map(({ note }) => note),
    );

  /** A screen reader speaks a notification as it appears. */
  function read({ document, selection }: vscode.TextEditor): void {
    const line = selection.active.line + 1;
    const notes = notesIn(document).filter((note) => note.line === line);
    const words = notes.length
      ? `Line ${line}, ${notes.map(inWords).join('; ')}`
      : `Line ${line} has no note.`;
    void vscode.window.showInformationMessage(plainLabel(oneLine(words)));
  }

  /** At the end of a line, VS Code's own key for a hover shows the note's. */
  function move(editor: vscode.TextEditor, direction: 1 | -1): void {
    const { document, selection } = editor;
    const lines = notesIn(document)
      .map(({ line }) => line - 1)
      .sort((a, b) => (a - b) * direction);
    const line = lines.find((each) => (each - selection.active.line) * direction > 0) ?? lines[0];
    if (line === undefined)
      return void vscode.window.showInformationMessage('This file has no notes.');
    const { end } = document.lineAt(line).range;
    editor.selection = new vscode.Selection(end, end);
    editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    return undefined;
  }

  const command = (id: string, act: (editor: vscode.TextEditor) => void): vscode.Disposable =>
    registerCommand(
      id,
      () => vscode.window.activeTextEditor && act(vscode.window.activeTextEditor),
    );
  return [
    command('gloss.readNote', read),
    command('gloss.nextNote', (editor) => move(editor, 1)),
    command('gloss.previousNote', (editor) => move(editor, -1)),
  ];
}
