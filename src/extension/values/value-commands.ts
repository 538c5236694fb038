// What can be done with a value, from the Values view, a hover or the keyboard.
import * as vscode from 'vscode';
import type { ValueRef } from '../../engine/api/value-types';
import { registerCommand } from '../editor/register-command';
import { isScript } from '../repls/documents';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { chosenValueOf, type ChosenValue } from './chosen-value';
import { Diffs, type Side } from './diffs';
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

async function sideOf({ repl, ref }: ChosenValue): Promise<Side> {
  const { path, name } = await repl.values.describe(ref);
  return { title: path ?? name, text: await repl.values.text(ref, 'full') };
}

export function registerValues(repls: Repls, state: vscode.Memento): vscode.Disposable[] {
  const watches = new Watches(state);
  const view = new ValuesView(repls, watches);
  const diffs = new Diffs();
  let selected: Side | undefined;

  const command = (id: string, act: (chosen: ChosenValue) => unknown): vscode.Disposable =>
    registerCommand(id, async (...args: unknown[]) => {
      const chosen = await chosenValueOf(repls, args);
      if (chosen) await act(chosen);
    });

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
    diffs,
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
    command('gloss.selectForDiff', async (chosen) => {
      selected = await sideOf(chosen);
      await vscode.commands.executeCommand('setContext', 'gloss.hasValueToCompare', true);
    }),
    command(
      'gloss.diffWithSelected',
      async (chosen) => selected && diffs.show(selected, await sideOf(chosen)),
    ),
    command('gloss.diffWithLastRun', async ({ repl, ref }) => {
      const [before, now] = await Promise.all([
        repl.values.text(ref, 'previous'),
        repl.values.text(ref, 'current'),
      ]);
      await diffs.show({ title: 'Last run', text: before }, { title: 'This run', text: now });
    }),
    registerCommand('gloss.showComparison', async (address: NoteAddress) => {
      const { expected = '', actual = '' } =
        requireNote(repls, address).note.error?.comparison ?? {};
      await diffs.show({ title: 'Expected', text: expected }, { title: 'Actual', text: actual });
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
