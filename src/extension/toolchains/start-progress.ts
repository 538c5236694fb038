import * as vscode from 'vscode';
import type { FolderRepl, Repls } from '../repls/repls';

/** A quicker start shows only as the status bar's spinner. */
const slowStart = 1500;

export function registerStartProgress(repls: Repls): vscode.Disposable[] {
  const ends = new Map<FolderRepl, () => void>();

  const begin = (owner: FolderRepl, name: string): void => {
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => (end = resolve));
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: `Gloss is starting the project’s ${name}…`,
      cancellable: true,
    };
    const timer = setTimeout(() => {
      void vscode.window.withProgress(options, (_, cancellation) => {
        cancellation.onCancellationRequested(() => owner.repl.interrupt());
        return ended;
      });
    }, slowStart);
    ends.set(owner, () => {
      clearTimeout(timer);
      end();
      ends.delete(owner);
    });
  };

  const update = (): void => {
    for (const [owner, end] of ends)
      if (!repls.all.includes(owner) || !owner.repl.status.starting) end();
    for (const owner of repls.all) {
      const { starting } = owner.repl.status;
      if (starting && !ends.has(owner)) begin(owner, starting);
    }
  };

  return [
    repls.onStatus(update),
    repls.onRemoval(update),
    new vscode.Disposable(() => ends.forEach((end) => end())),
  ];
}
