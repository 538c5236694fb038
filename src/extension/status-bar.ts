import * as vscode from 'vscode';
import type { Status } from '../engine/api/host-types';
import { isRunning, meantRepls } from './commands/control';
import { showMenu } from './commands/menu';
import { registerCommand } from './editor/register-command';
import { Throttle } from './editor/throttle';
import type { LiveFiles } from './live/live-files';
import { waitsForSave } from './live/live-settings';
import { connectionStatus, type Runs } from './repls/connection-status';
import { isScript } from './repls/documents';
import { activeFolder, type FolderRepl, type Repls } from './repls/repls';
import { plainLabel } from './text/plain-text';

const updateInterval = 100;
/** A shorter run is not shown. It would only blink, and a live file has one at every pause in typing. */
const noticeableRun = { asked: 100, live: 500 };

const icons: Record<Status['state'], string> = {
  stopped: 'circle-outline',
  idle: 'circle-filled',
  running: 'loading~spin',
};

export function registerStatusBar(repls: Repls, lives: LiveFiles, runs: Runs): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);
  item.name = 'Gloss';
  let runTimer: NodeJS.Timeout | undefined;
  let isLongRun = false;
  const throttle = new Throttle(
    () => update(item, { repls, lives, runs }, isLongRun),
    updateInterval,
  );
  const request = (): void => throttle.request();
  const statusChanged = (): void => {
    if (repls.all.some(isRunning)) {
      runTimer ??= setTimeout(
        () => {
          isLongRun = true;
          request();
        },
        lives.all.length > 0 ? noticeableRun.live : noticeableRun.asked,
      );
      return;
    } else {
      clearTimeout(runTimer);
      runTimer = undefined;
      isLongRun = false;
    }
    request();
  };
  request();
  return [
    new vscode.Disposable(() => clearTimeout(runTimer)),
    throttle,
    item,
    repls.onStatus(statusChanged),
    repls.onRemoval(statusChanged),
    lives.onChange(request),
    runs.devRuns.onChange(request),
    runs.plainRuns.onChange(request),
    vscode.workspace.onDidChangeConfiguration(request),
    vscode.window.onDidChangeActiveTextEditor(request),
    vscode.workspace.onDidOpenTextDocument(request),
    vscode.workspace.onDidGrantWorkspaceTrust(request),
    registerCommand('gloss.showMenu', () => showMenu(repls, lives, runs)),
  ];
}

function update(
  item: vscode.StatusBarItem,
  { repls, lives, runs }: { repls: Repls; lives: LiveFiles; runs: Runs },
  showsRun: boolean,
): void {
  const document = vscode.window.activeTextEditor?.document;
  const attached = meantRepls(repls).find(({ application }) => application);
  const connection = connectionStatus(repls, runs, activeFolder(), attached);
  const more = connection ? ` · ${connection}` : '';
  item.backgroundColor = attached && new vscode.ThemeColor('statusBarItem.warningBackground');
  if (attached?.application) return showAttached(item, attached, more);
  // A run stays in sight from any file, and with it the way to interrupt it.
  const owner =
    (showsRun ? repls.all.find(isRunning) : undefined) ??
    meantRepls(repls).find(({ repl }) => repl.status.state !== 'stopped');
  if (!owner && !more && !(document && isScript(document) && document.languageId !== 'markdown'))
    return item.hide();

  const { state: actual, nodeVersion }: Status = owner?.repl.status ?? { state: 'stopped' };
  const state = actual === 'running' && !showsRun ? 'idle' : actual;
  const live = lives.find(document);
  const mode = live && (waitsForSave(live.document) ? 'live on save' : 'live');
  const icon = live && state !== 'running' ? 'zap' : icons[state];
  const { isTrusted } = vscode.workspace;
  const node = nodeVersion ? ` · Node ${nodeVersion.replace(/^v/, '')}` : '';
  const label = isTrusted
    ? `Gloss: ${mode ?? state}${node}${owner?.repl.status.isRestricted ? ' · restricted' : ''}${more}`
    : 'Gloss: untrusted';
  item.text = `$(${isTrusted ? icon : 'shield'}) ${label}`;
  item.accessibilityInformation = { label, role: 'button' };
  item.command = isTrusted ? 'gloss.showMenu' : 'workbench.trust.manage';
  if (!isTrusted) item.tooltip = 'Gloss runs no code until you trust this workspace.';
  else if (live) item.tooltip = 'This file is live. Click to stop live mode, or to interrupt it.';
  else if (owner) item.tooltip = `The worker for ${owner.name}. Click to interrupt or restart it.`;
  else item.tooltip = 'The worker starts when you evaluate something.';
  if (isTrusted && owner)
    item.tooltip += `\nToolchain: ${plainLabel(owner.repl.status.toolchain ?? 'none, plain Node')}`;
  if (isTrusted && owner?.repl.status.runner)
    item.tooltip += `\nTests: ${plainLabel(owner.repl.status.runner)}`;
  item.show();
}

function showAttached(item: vscode.StatusBarItem, owner: FolderRepl, more: string): void {
  const { title, pid, served } = owner.application!;
  const label = `Gloss: attached to ${plainLabel(title)}${served ? '' : ` (${pid})`}${more}`;
  item.text = `$(${isRunning(owner) ? icons.running : 'plug'}) ${label}`;
  item.accessibilityInformation = { label, role: 'button' };
  item.command = 'gloss.showMenu';
  item.tooltip =
    'What you evaluate runs inside this application. Click to choose another target, or to detach.';
  item.show();
}
