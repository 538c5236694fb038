// Starting and stopping a recording, and the commands of the Calls view.
import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import type { LiveFile } from '../live/live-file';
import type { LiveFiles } from '../live/live-files';
import { activeCode } from '../repls/active-code';
import type { Repls } from '../repls/repls';
import { CallsView } from './calls-view';
import type { TimeTravel } from './time-travel';

export function registerRecordCommands(
  repls: Repls,
  lives: LiveFiles,
  travel: TimeTravel,
): vscode.Disposable[] {
  const view = new CallsView(travel);
  const recorded = new Set<LiveFile>();

  function switchLive(live: LiveFile, isOn: boolean): void {
    if (isOn) recorded.add(live);
    else recorded.delete(live);
    live.owner.repl.recordLive(live.file, isOn);
  }

  async function showCalls(): Promise<void> {
    view.search('');
    await vscode.commands.executeCommand('gloss.calls.focus', { preserveFocus: true });
  }

  async function record(isWhole: boolean): Promise<void> {
    const active = activeCode(repls);
    if (!active) return;
    const { editor, repl, source, selections } = active;
    const live = lives.find(editor.document);
    travel.leave();
    if (live) switchLive(live, true);
    await Promise.all([
      live
        ? live.update()
        : repl.record({ ...source, selections: isWhole ? undefined : selections }),
      showCalls(),
    ]);
  }

  async function stop(): Promise<void> {
    const files = [...recorded];
    for (const live of files) switchLive(live, false);
    travel.leave();
    if (travel.owner) await travel.recording.stop();
    await Promise.all(files.map((live) => live.update()));
  }

  async function toggleLiveRecording(): Promise<void> {
    const active = activeCode(repls);
    if (!active) return;
    const { document } = active.editor;
    const live = lives.find(document);
    if (live) return recorded.has(live) ? stop() : record(true);
    // Before its first update, or the file would run twice.
    active.repl.recordLive(active.source.file, true);
    lives.start(document);
    recorded.add(lives.find(document)!);
    await showCalls();
  }

  return [
    view,
    lives.onChange(() => {
      for (const live of recorded) if (!lives.all.includes(live)) switchLive(live, false);
    }),
    registerCommand('gloss.record', () => record(false)),
    registerCommand('gloss.recordFile', () => record(true)),
    registerCommand('gloss.toggleLiveRecording', toggleLiveRecording),
    registerCommand('gloss.stopRecording', stop),
    registerCommand('gloss.chooseCall', (call: number) => travel.visit(call)),
    registerCommand('gloss.leaveCall', () => travel.leave()),
    registerCommand('gloss.searchCalls', async () => {
      const text = await vscode.window.showInputBox({
        prompt: 'A function’s name, or part of an argument, a result or an error',
      });
      if (text !== undefined) view.search(text.trim());
    }),
    registerCommand('gloss.clearCallSearch', () => view.search('')),
  ];
}
