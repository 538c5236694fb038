// Opens the editor's workers to `gloss mcp`, for as long as the user allows that.
import { rmSync } from 'node:fs';
import * as vscode from 'vscode';
import { serveRepl } from '../../engine/attach/server';
import { realPathOf } from '../../system/real-path';
import { reportFailure } from '../editor/report-failure';
import type { FolderRepl, Repls } from '../repls/repls';
import { isAllowed } from './permissions';

export function shareWorkers(repls: Repls): vscode.Disposable[] {
  const served = new Map<FolderRepl, Promise<Awaited<ReturnType<typeof serveRepl>> | void>>();

  function keepTo(wanted: readonly FolderRepl[]): void {
    for (const [owner, serving] of served) {
      if (wanted.includes(owner)) continue;
      served.delete(owner);
      void serving.then((open) => {
        open?.close();
        for (const each of open?.paths ?? []) rmSync(each, { recursive: true, force: true });
      });
    }
    for (const owner of wanted.filter((each) => !served.has(each))) {
      const root = realPathOf(owner.folder!.uri.fsPath);
      const serving = serveRepl(owner.repl, { title: 'editor', root, isEditor: true });
      served.set(owner, serving.catch(reportFailure));
    }
  }

  const update = (): void =>
    keepTo(
      isAllowed('editor')
        ? repls.all.filter(({ folder, application }) => folder && !application)
        : [],
    );
  return [
    repls.onAdded(update),
    repls.onRemoval(update),
    vscode.workspace.onDidChangeConfiguration(update),
    new vscode.Disposable(() => keepTo([])),
  ];
}
