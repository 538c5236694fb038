// What makes a live file update. An update that finds nothing changed runs nothing, so every live
// file hears of every change that could matter to one.
import * as vscode from 'vscode';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import type { LiveFiles } from './live-files';
import { waitsForSave } from './live-settings';

const importable =
  '**/{*.js,*.jsx,*.mjs,*.cjs,*.ts,*.tsx,*.mts,*.cts,*.json,*.vue,*.svelte,.env,.env.*}';

export function followChanges(repls: Repls, lives: LiveFiles): vscode.Disposable[] {
  const edited = ({ document, contentChanges }: vscode.TextDocumentChangeEvent): void => {
    if (contentChanges.length === 0 || !isScript(document)) return;
    for (const live of lives.all) {
      if (waitsForSave(live.document)) continue;
      if (live.document === document) live.edited(contentChanges);
      else live.schedule();
    }
  };
  const changedElsewhere = (): void => {
    for (const live of lives.all) {
      if (!(waitsForSave(live.document) && live.document.isDirty)) live.schedule();
    }
  };

  // Only the event before a save tells who asked for it.
  const savedByHand = new WeakSet<vscode.TextDocument>();
  let watcher: vscode.FileSystemWatcher | undefined;
  const watchWhileNeeded = (): void => {
    if (lives.all.length === 0) {
      watcher?.dispose();
      watcher = undefined;
    } else if (!watcher) {
      watcher = vscode.workspace.createFileSystemWatcher(importable);
      watcher.onDidChange(changedElsewhere);
      watcher.onDidCreate(changedElsewhere);
      watcher.onDidDelete(changedElsewhere);
    }
  };

  return [
    new vscode.Disposable(() => watcher?.dispose()),
    lives.onChange(watchWhileNeeded),
    vscode.workspace.onDidChangeTextDocument(edited),
    vscode.workspace.onWillSaveTextDocument(({ document, reason }) => {
      savedByHand[reason === vscode.TextDocumentSaveReason.Manual ? 'add' : 'delete'](document);
    }),
    vscode.workspace.onDidSaveTextDocument((document) => {
      if (isScript(document) || /^jsonc?$/.test(document.languageId)) changedElsewhere();
      void lives.find(document)?.update(savedByHand.delete(document) ? 'save' : 'typing');
    }),
    // Closing a script drops its unsaved text, and imports read the disk again.
    vscode.workspace.onDidCloseTextDocument((document) => isScript(document) && changedElsewhere()),
    repls.onRestart((owner) => {
      // The user has asked for this run, as for one by a save.
      for (const live of lives.all) if (live.owner === owner) void live.update('save');
    }),
  ];
}
