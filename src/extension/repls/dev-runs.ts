// Joins what `gloss dev` runs in an open folder, and joins it again after each restart or reload.
import { watch, type FSWatcher } from 'node:fs';
import * as vscode from 'vscode';
import { listDevRuns, type DevRunFile } from '../../engine/attach/dev-runs';
import { listEndpoints, type Endpoint } from '../../engine/attach/endpoint-files';
import { attachTo } from '../../engine/attach/remote-repl';
import { isInside } from '../../engine/processes/restriction';
import { realPathOf } from '../../system/real-path';
import { stateFolder } from '../../system/state-folder';
import type { Repls } from './repls';

/** A run that is killed leaves its file, and no event. */
const RECHECK_MS = 3000;

/** One that was started above the open folders serves the first of them. */
export function folderOfApplication({
  main,
  root,
}: Pick<Endpoint, 'main' | 'root'>): vscode.WorkspaceFolder | undefined {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const around = folders
    .toSorted((a, b) => b.uri.fsPath.length - a.uri.fsPath.length)
    .find(({ uri }) => isInside(main ?? root, realPathOf(uri.fsPath)));
  return around ?? folders.find(({ uri }) => !main && isInside(realPathOf(uri.fsPath), root));
}

export class DevRuns implements vscode.Disposable {
  /** The runs that the user has detached from. */
  readonly #left = new Set<number | undefined>();
  readonly #listeners: vscode.Disposable[];
  readonly #change = new vscode.EventEmitter<void>();
  #watchers: FSWatcher[] = [];
  #runs: DevRunFile[] = [];
  #turn: Promise<unknown> = Promise.resolve();
  #recheck: NodeJS.Timeout | undefined;

  readonly onChange = this.#change.event;

  constructor(private readonly repls: Repls) {
    this.#listeners = [
      this.#change,
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.#start()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.#look()),
      repls.onRemoval(() => this.#look()),
    ];
    if (vscode.workspace.isTrusted) this.#start();
  }

  /** Those that the user has not detached from. */
  runsIn(folder: vscode.WorkspaceFolder | undefined): DevRunFile[] {
    return this.#runs.filter(
      (run) => !!folder && folderOfApplication(run) === folder && !this.#left.has(run.pid),
    );
  }

  leave({ dev }: Endpoint): void {
    this.#left.add(dev);
  }

  rejoin({ dev }: Endpoint): void {
    this.#left.delete(dev);
  }

  dispose(): void {
    clearTimeout(this.#recheck);
    for (const watcher of this.#watchers.splice(0)) watcher.close();
    for (const listener of this.#listeners) listener.dispose();
  }

  #start(): void {
    try {
      this.#watchers = (['doors', 'dev'] as const).map((name) =>
        watch(stateFolder(name), () => this.#look()).on('error', () => {}),
      );
    } catch {
      // With a home that cannot be written, no application can listen either.
    }
    this.#look();
  }

  #look(): void {
    if (this.#watchers.length) this.#turn = this.#turn.then(() => this.#join()).catch(() => {});
  }

  async #join(): Promise<void> {
    const runs = listDevRuns().filter(folderOfApplication);
    const hasChanged = JSON.stringify(runs) !== JSON.stringify(this.#runs);
    this.#runs = runs;
    if (hasChanged) this.#change.fire();
    clearTimeout(this.#recheck);
    if (runs.length) this.#recheck = setTimeout(() => this.#look(), RECHECK_MS);

    for (const endpoint of listEndpoints()) {
      const folder = folderOfApplication(endpoint);
      if (!folder || endpoint.dev === undefined || this.#left.has(endpoint.dev)) continue;
      if (this.repls.all.some(({ application }) => application?.socket === endpoint.socket))
        continue;
      // One that does not let Gloss in has just ended, and its successor will be seen.
      const remote = await attachTo(endpoint).catch(() => undefined);
      if (remote && this.#watchers.length) this.repls.attach(folder, remote, false);
      else await remote?.close();
    }
  }
}
