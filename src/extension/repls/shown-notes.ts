import * as vscode from 'vscode';
import type { HostedRepl, MarginNote } from '../../engine/api/host-types';

/** A file's notes, without those that say nothing. */
export function shownNotes(repl: HostedRepl, file: string): readonly MarginNote[] {
  const notes = repl.notes(file);
  if (!notes.some(({ isObvious }) => isObvious)) return notes;
  const settings = vscode.workspace.getConfiguration('gloss', vscode.Uri.file(file));
  return settings.get('showDeclarations') ? notes : notes.filter(({ isObvious }) => !isObvious);
}
