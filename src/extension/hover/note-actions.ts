import * as vscode from 'vscode';
import type { MarginNote } from '../../engine/api/host-types';
import { registerCommand } from '../editor/register-command';
import { rangeIn } from '../repls/documents';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { crossesTemplate, valueComment } from '../text/value-comment';
import { errorText } from './error-chain';

export function registerNoteActions(repls: Repls): vscode.Disposable[] {
  const copy = async (address: NoteAddress, format: 'text' | 'json'): Promise<void> => {
    const { owner, note } = requireNote(repls, address);
    const text = note.error ? errorText(note.error) : await owner.repl.copy(note.id, format);
    await vscode.env.clipboard.writeText(text);
    vscode.window.setStatusBarMessage(format === 'json' ? 'Copied as JSON' : 'Copied', 2000);
  };

  const insert = async (address: NoteAddress): Promise<void> => {
    const { owner, note, document } = requireNote(repls, address);
    const { version } = document;
    const [whole, examples] = await Promise.all([
      owner.repl.exampleOf(note.id),
      owner.repl.examples(repls.names.sourceOf(document)),
    ]);
    if (!canInsert(note, document) || document.version !== version)
      throw new Error('This note is stale. Evaluate its line again.');
    const value = whole ?? note.text;
    const line = document.lineAt(note.line - 1);
    const earlier = examples.find((example) => example.line === note.line && !value.includes('*/'));
    const { start, text } = valueComment(line.text, value);
    const edit = new vscode.WorkspaceEdit();
    if (earlier) edit.replace(document.uri, rangeIn(document, earlier), ` ${value}`);
    else edit.replace(document.uri, line.range.with(line.range.start.translate(0, start)), text);
    await vscode.workspace.applyEdit(edit);
  };

  return [
    registerCommand('gloss.copyNote', (address: NoteAddress) => copy(address, 'text')),
    registerCommand('gloss.copyNoteAsJson', (address: NoteAddress) => copy(address, 'json')),
    registerCommand('gloss.insertNote', insert),
  ];
}

export function canInsert(note: MarginNote, document: vscode.TextDocument): boolean {
  if (note.stale) return false;
  // Only a value stands where its statement ends. Elsewhere the comment could land in a string.
  return note.kind === 'value' || !crossesTemplate(document.lineAt(note.line - 1).text);
}
