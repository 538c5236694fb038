// Finds the value that a command is about: a tree item's, a note's, or the one at the cursor.
import * as vscode from 'vscode';
import type { HostedRepl } from '../../engine/api/host-types';
import type { ValueRef } from '../../engine/api/value-types';
import { registerCommand } from '../editor/register-command';
import { isScript, openScripts } from '../repls/documents';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';

export interface ChosenValue {
  repl: HostedRepl;
  ref: ValueRef;
}

/** The recording, as far as values are chosen from it. */
export interface Past {
  readonly repl: HostedRepl;
  /** What a selection was in the chosen call. */
  refAt(document: vscode.TextDocument, range: vscode.Range): Promise<ValueRef | undefined>;
  readonly debugValues:
    { find(container: number, name: string): Promise<ValueRef | undefined> } | undefined;
}

const has = <Key extends string>(value: unknown, key: Key): value is Record<Key, unknown> =>
  typeof value === 'object' && value !== null && key in value;

function replOf(repls: Repls, { file }: ValueRef): HostedRepl | undefined {
  const document = openScripts().find((each) => repls.names.fileOf(each) === file);
  return document && repls.find(document)?.repl;
}

/** What the debugger's Variables view gives to a command. */
interface DebugVariable {
  container: { variablesReference?: number };
  variable: { name: string };
}

async function atCursor(repls: Repls, past: Past): Promise<ChosenValue | undefined> {
  const editor = vscode.window.activeTextEditor;
  const recorded = editor && (await past.refAt(editor.document, editor.selection));
  if (recorded) return { repl: past.repl, ref: recorded };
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
async function chosenValueOf(
  repls: Repls,
  past: Past,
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
    chosen = { ref, repl: ofRow || ('moment' in ref.root ? past.repl : replOf(repls, ref)) };
  } else if (has(first, 'variable')) {
    const { container, variable } = first as DebugVariable;
    const ref = await past.debugValues?.find(container.variablesReference ?? 0, variable.name);
    chosen = { ref, repl: past.repl };
  } else if (has(first, 'note')) {
    const { owner, note } = requireNote(repls, first as NoteAddress);
    await leaveHover();
    chosen = { repl: owner.repl, ref: await owner.repl.values.ofNote(note.id) };
  } else chosen = await atCursor(repls, past);
  if (chosen?.repl && chosen.ref) return { repl: chosen.repl, ref: chosen.ref };
  void vscode.window.showInformationMessage(
    'There is no value here. Evaluate something, and put the cursor on its line or on a name.',
  );
  return undefined;
}

/** Gives what registers a command that acts on the chosen value. */
export const valueCommand =
  (repls: Repls, past: Past) =>
  (id: string, act: (chosen: ChosenValue) => unknown): vscode.Disposable =>
    registerCommand(id, async (...args: unknown[]) => {
      const chosen = await chosenValueOf(repls, past, args);
      if (chosen) await act(chosen);
    });
