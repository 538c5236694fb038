// Finds the value that a command is about: a tree item's, a note's, or the one at the cursor.
import * as vscode from 'vscode';
import type { HostedRepl } from '../../engine/api/host-types';
import type { ValueRef } from '../../engine/api/value-types';
import { isScript, openScripts } from '../repls/documents';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';

export interface ChosenValue {
  repl: HostedRepl;
  ref: ValueRef;
}

const has = <Key extends string>(value: unknown, key: Key): value is Record<Key, unknown> =>
  typeof value === 'object' && value !== null && key in value;

function replOf(repls: Repls, { file }: ValueRef): HostedRepl | undefined {
  const document = openScripts().find((each) => repls.names.fileOf(each) === file);
  return document && repls.find(document)?.repl;
}

async function atCursor(repls: Repls): Promise<ChosenValue | undefined> {
  const editor = vscode.window.activeTextEditor;
  const repl = editor && isScript(editor.document) && repls.find(editor.document)?.repl;
  if (!repl) return undefined;
  const { document, selection } = editor;
  const source = repls.names.sourceOf(document);
  const named = await repl.values.ofName(source, document.offsetAt(selection.start));
  if (named) return { repl, ref: named.ref };
  // A statement's note stands on its last line, which may be below the cursor.
  const line = selection.active.line + 1;
  const offset = document.offsetAt(selection.active);
  const tint = repl.tints(source.file).find(({ start, end }) => start <= offset && offset <= end);
  const lines = [line, ...(tint ? [document.positionAt(tint.end).line + 1] : [])];
  const notes = lines.flatMap((each) =>
    repl.notes(source.file).filter((note) => note.line === each),
  );
  const ref = (await Promise.all(notes.map(({ id }) => repl.values.ofNote(id)))).find(Boolean);
  return ref && { repl, ref };
}

/** A hover that closes while it has the focus gives that to its editor, and so closes a quick pick. */
const leaveHover = (): Thenable<unknown> =>
  vscode.commands.executeCommand('workbench.action.focusActiveEditorGroup');

/** `args` are a command's. Where there is no value, the user is told. */
export async function chosenValueOf(
  repls: Repls,
  args: readonly unknown[],
): Promise<ChosenValue | undefined> {
  const [first] = args;
  // VS Code passes nothing for a row that it is reading again, and the cursor's value is not the one meant.
  if (args.length > 0 && !first) throw new Error('The Values view was being refreshed. Try again.');
  let chosen: Partial<ChosenValue> | undefined;
  if (has(first, 'ref')) {
    const ref = first.ref as ValueRef;
    if (!has(first, 'section')) await leaveHover();
    const ofRow = has(first, 'repl') && repls.all.find(({ repl }) => repl === first.repl)?.repl;
    chosen = { ref, repl: ofRow || replOf(repls, ref) };
  } else if (has(first, 'note')) {
    const { owner, note } = requireNote(repls, first as NoteAddress);
    await leaveHover();
    chosen = { repl: owner.repl, ref: await owner.repl.values.ofNote(note.id) };
  } else chosen = await atCursor(repls);
  if (chosen?.repl && chosen.ref) return { repl: chosen.repl, ref: chosen.ref };
  void vscode.window.showInformationMessage(
    'There is no value here. Evaluate something, and put the cursor on its line or on a name.',
  );
  return undefined;
}
