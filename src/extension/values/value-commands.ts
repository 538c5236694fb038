// What can be done with a value, from the Values view, a hover or the keyboard.
import * as vscode from 'vscode';
import type { ValueRef } from '../../engine/api/value-types';
import { registerCommand } from '../editor/register-command';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { valueCommand, type ChosenValue, type Past } from './chosen-value';
import { pickMember } from './search-pick';
import { ValuesView } from './values-view';
import { Watches } from './watches';

async function copy(text: string): Promise<void> {
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('Copied', 2000);
}

async function pathOf({ repl, ref }: ChosenValue): Promise<string> {
  const { path } = await repl.values.describe(ref);
  if (path === undefined) throw new Error('No code reaches that value.');
  return path;
}

export function registerValues(
  repls: Repls,
  past: Past,
  state: vscode.Memento,
): vscode.Disposable[] {
  const watches = new Watches(state);
  const view = new ValuesView(repls, watches);

  const command = valueCommand(repls, past);

  async function addWatch(file: string, expression: string): Promise<void> {
    await watches.add(file, expression);
    await vscode.commands.executeCommand('gloss.values.focus');
    view.refresh();
  }

  async function askForWatch(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const selected =
      editor && isScript(editor.document) ? editor.document.getText(editor.selection).trim() : '';
    const { file } = view;
    if (!file) throw new Error('Open a JavaScript or TypeScript file first.');
    const prompt = 'An expression to keep an eye on. It is evaluated only if it changes nothing.';
    const expression = selected || (await vscode.window.showInputBox({ prompt }))?.trim();
    if (expression) await addWatch(file, expression);
  }

  return [
    view,
    command('gloss.inspect', ({ repl, ref }) => view.inspect(repl, ref)),
    command('gloss.search', async (chosen) => {
      const node = await pickMember(chosen);
      if (node) await view.inspect(chosen.repl, node.ref);
    }),
    command('gloss.runGetter', ({ repl, ref }) =>
      repl.values.runGetter(ref).finally(() => view.refresh()),
    ),
    command('gloss.copyValue', async ({ repl, ref }) => copy(await repl.values.text(ref, 'text'))),
    command('gloss.copyValueAsJson', async ({ repl, ref }) =>
      copy(await repl.values.text(ref, 'json')),
    ),
    command('gloss.copyPath', async (chosen) => copy(await pathOf(chosen))),
    command('gloss.pinValue', async (chosen) => addWatch(chosen.ref.file, await pathOf(chosen))),
    registerCommand('gloss.addWatch', askForWatch),
    registerCommand('gloss.removeWatch', async ({ ref: { file, root } }: { ref: ValueRef }) => {
      if ('watch' in root) await watches.remove(file, root.watch);
      view.refresh();
    }),
    command('gloss.deleteName', async ({ repl, ref: { file, root } }) => {
      if ('name' in root) await repl.values.deleteName(file, root.name);
      view.refresh();
    }),
    command('gloss.goToFunction', async ({ repl, ref }) => {
      const { file, line, column } = await repl.values.definition(ref);
      const position = new vscode.Position(line - 1, column - 1);
      await vscode.window.showTextDocument(repls.names.uriOf(file), {
        selection: new vscode.Range(position, position),
      });
    }),
    registerCommand('gloss.refreshValues', () => view.refresh()),
  ];
}
