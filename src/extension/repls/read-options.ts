import { homedir } from 'node:os';
import * as vscode from 'vscode';
import type { HostOptions } from '../../engine/api/host-types';
import { resolveSettings } from './resolve-settings';

export type ReplOptions = Omit<HostOptions, 'root'>;

export function readOptions(
  folder: vscode.WorkspaceFolder | undefined,
  scratchFolder: string,
): ReplOptions {
  const folders = (vscode.workspace.workspaceFolders ?? []).filter(
    ({ uri }) => uri.scheme === 'file',
  );
  // Files of no folder borrow the first one's settings and working folder: a workspace's relative
  // `envFile` or `--import` would lead nowhere from the scratch folder.
  const home = folder ?? folders[0];
  const configuration = vscode.workspace.getConfiguration('gloss', home ?? null);
  const resolved = resolveSettings((name) => configuration.get(name), {
    workspaceFolder: home?.uri.fsPath ?? scratchFolder,
    userHome: homedir(),
    env: process.env,
  });
  const settings = { ...resolved, showsPrivates: true };
  if (folder) return settings;
  return {
    ...settings,
    cwd: settings.cwd ?? home?.uri.fsPath,
    packageFolders: folders.map(({ uri }) => uri.fsPath),
  };
}
