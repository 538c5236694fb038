// Compares two values, a value with its last run, or what a test expected with what it got.
import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { valueCommand, type ChosenValue, type Past } from './chosen-value';
import { Diffs, type Side } from './diffs';
import { textOf } from './value-items';

async function sideOf({ repl, ref }: ChosenValue): Promise<Side> {
  const [{ path, name }, text] = await Promise.all([
    repl.values.describe(ref),
    repl.values.text(ref, 'full'),
  ]);
  const { root } = ref;
  const [frame] = 'moment' in root ? await repl.recording.stack(root.moment) : [];
  const when = frame
    ? ` in ${frame.call.name}${frame.location ? `:${frame.location.line}` : ''}`
    : '';
  return { title: `${path ?? name}${when}`, text };
}

export function registerCompareCommands(repls: Repls, past: Past): vscode.Disposable[] {
  const diffs = new Diffs();
  const command = valueCommand(repls, past);
  const waiting = vscode.window.createStatusBarItem('comparing', vscode.StatusBarAlignment.Left);
  waiting.name = 'Gloss: Value to Compare';
  waiting.tooltip = 'Choose Compare on a second value. Click to give up.';
  waiting.command = 'gloss.forgetValueToCompare';
  let selected: Side | undefined;
  let isWaiting = false;

  async function select(chosen: ChosenValue): Promise<void> {
    selected = await sideOf(chosen);
    isWaiting = true;
    waiting.text = `$(diff) Compare ${textOf(selected.title.slice(0, 40))} with…`;
    waiting.show();
    await vscode.commands.executeCommand('setContext', 'gloss.hasValueToCompare', true);
  }

  function stopWaiting(): void {
    isWaiting = false;
    waiting.hide();
  }

  async function compareWithSelected(chosen: ChosenValue): Promise<void> {
    stopWaiting();
    if (selected) await diffs.show(selected, await sideOf(chosen));
  }

  return [
    diffs,
    waiting,
    command('gloss.selectForDiff', select),
    command('gloss.diffWithSelected', compareWithSelected),
    command('gloss.compareValue', (chosen) => (isWaiting ? compareWithSelected : select)(chosen)),
    registerCommand('gloss.forgetValueToCompare', stopWaiting),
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
  ];
}
