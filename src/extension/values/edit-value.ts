// Takes the value that the user wants, and offers the changes to the code that give it.
import * as vscode from 'vscode';
import type { FileEdit, Offers } from '../../engine/api/offer-types';
import type { LiveFiles } from '../live/live-files';
import { rangeIn } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { valueCommand, type ChosenValue, type Past } from './chosen-value';
import { textOf } from './value-items';

/** While an offer is active, the editor shows what it would strike out and put in. */
async function pickOffer(
  repls: Repls,
  { offers, isCutShort }: Offers,
  wanted: string,
): Promise<FileEdit[] | undefined> {
  const preview = vscode.window.createTextEditorDecorationType({
    textDecoration: 'line-through',
    backgroundColor: new vscode.ThemeColor('diffEditor.removedTextBackground'),
    after: { backgroundColor: new vscode.ThemeColor('diffEditor.insertedTextBackground') },
  });
  const items = offers.map((edits) => ({
    edits,
    label: textOf(edits.map(({ after }) => after).join('   and   ')),
    description: textOf(
      edits.map(({ file, line }) => `${repls.names.labelOf(file)}:${line}`).join(', '),
    ),
    detail: textOf(`now: ${edits.map(({ before }) => before).join('   and   ')}`),
  }));
  const show = ({ edits }: (typeof items)[number]): void => {
    for (const editor of vscode.window.visibleTextEditors) {
      const own = edits.filter(({ file }) => file === repls.names.fileOf(editor.document));
      const decorations = own.map((edit) => ({
        range: rangeIn(editor.document, edit),
        renderOptions: { after: { contentText: edit.text.replace(/\s+/g, '\u00a0') } },
      }));
      editor.setDecorations(preview, decorations);
      if (decorations[0])
        editor.revealRange(
          decorations[0].range,
          vscode.TextEditorRevealType.InCenterIfOutsideViewport,
        );
    }
  };
  const title = textOf(`Changes that give ${wanted}${isCutShort ? ' (there may be more)' : ''}`);
  const picked = await vscode.window.showQuickPick(items, {
    title,
    onDidSelectItem: (item) => show(item as (typeof items)[number]),
  });
  preview.dispose();
  return picked?.edits;
}

async function editValue(
  repls: Repls,
  lives: LiveFiles,
  { repl, ref }: ChosenValue,
): Promise<void> {
  const value = await repl.values.literal(ref);
  const wanted = await vscode.window.showInputBox({
    title: 'Edit value',
    prompt: 'What it should be, as JavaScript.',
    value,
    valueSelection: value.startsWith("'") ? [1, value.length - 1] : undefined,
  });
  if (wanted === undefined) return;
  const versions = new Map(
    vscode.workspace.textDocuments.map((document) => [document, document.version]),
  );
  const progress = { location: vscode.ProgressLocation.Window, title: 'Looking for changes' };
  const found = await vscode.window.withProgress(progress, () => repl.changesFor(ref, wanted));
  const edits = await pickOffer(repls, found, wanted);
  if (!edits) return;

  const edit = new vscode.WorkspaceEdit();
  for (const each of edits) {
    const document = await vscode.workspace.openTextDocument(repls.names.uriOf(each.file));
    const range = rangeIn(document, each);
    if (
      (versions.get(document) ?? document.version) !== document.version ||
      document.getText(range) !== each.replaced
    )
      throw new Error('The code has changed meanwhile. Edit the value again.');
    edit.replace(document.uri, range, each.text);
  }
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error('That file cannot be changed.');

  const home = repls.names.documentOf(ref.file);
  if (!home || lives.find(home)) return;
  // To load a changed module again could repeat its effects, so that is left to the user.
  if (edits.some(({ file }) => file !== ref.file))
    return void vscode.window.setStatusBarMessage(
      'Changed. Evaluate again to see the new value.',
      8000,
    );
  const growthBy = (isBefore: (each: FileEdit) => boolean): number =>
    edits
      .filter(isBefore)
      .reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
  const selections = found.reruns.map((span) => ({
    start: span.start + growthBy(({ start }) => start < span.start),
    end: span.end + growthBy(({ start }) => start <= span.end),
  }));
  if (selections.length) await repl.evaluate({ ...repls.names.sourceOf(home), selections });
}

export const registerEditValue = (repls: Repls, lives: LiveFiles, past: Past): vscode.Disposable =>
  valueCommand(repls, past)('gloss.editValue', (chosen) => {
    if ('moment' in chosen.ref.root)
      throw new Error('A recorded value cannot be edited. Leave the chosen call first.');
    return editValue(repls, lives, chosen);
  });
