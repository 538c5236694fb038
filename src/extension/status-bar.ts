import * as vscode from 'vscode';
import type { Status } from '../engine/host-types';
import { isRunning, meantRepls } from './commands/control';
import { registerCommand } from './commands/register-command';
import { isScript } from './repls/documents';
import type { Repls } from './repls/repls';
import { Throttle } from './throttle';

const updateInterval = 100;

const icons: Record<Status['state'], string> = {
  stopped: 'circle-outline',
  idle: 'circle-filled',
  running: 'loading~spin',
};

interface Action extends vscode.QuickPickItem {
  command: [id: string, ...args: string[]];
}

const actions: Action[] = [
  {
    label: '$(debug-pause) Interrupt',
    description: 'Stop what is running, and keep all values',
    command: ['gloss.interrupt'],
  },
  {
    label: '$(debug-restart) Restart',
    description: 'Start afresh, and forget all values',
    command: ['gloss.restart'],
  },
  { label: '$(output) Show Output', command: ['gloss.showOutput'] },
  { label: '$(clear-all) Clear Notes in All Files', command: ['gloss.clearAll'] },
  {
    label: '$(gear) Settings',
    command: ['workbench.action.openSettings', '@ext:gloss.gloss-repl'],
  },
];

export function registerStatusBar(repls: Repls): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left);
  item.name = 'Gloss';
  const throttle = new Throttle(() => update(item, repls), updateInterval);
  const request = (): void => throttle.request();
  request();
  return [
    throttle,
    item,
    repls.onStatus(request),
    repls.onRemoval(request),
    vscode.window.onDidChangeActiveTextEditor(request),
    vscode.workspace.onDidOpenTextDocument(request),
    vscode.workspace.onDidGrantWorkspaceTrust(request),
    registerCommand('gloss.showMenu', async () => {
      const choice = await vscode.window.showQuickPick(actions, { placeHolder: 'Gloss' });
      if (choice) await vscode.commands.executeCommand(...choice.command);
    }),
  ];
}

function update(item: vscode.StatusBarItem, repls: Repls): void {
  const document = vscode.window.activeTextEditor?.document;
  // A run stays in sight from any file, and with it the way to interrupt it.
  const owner =
    repls.all.find(isRunning) ??
    meantRepls(repls).find(({ repl }) => repl.status.state !== 'stopped');
  if (!owner && !(document && isScript(document))) return item.hide();

  const { state, nodeVersion }: Status = owner?.repl.status ?? { state: 'stopped' };
  const { isTrusted } = vscode.workspace;
  const node = nodeVersion ? ` · Node ${nodeVersion.replace(/^v/, '')}` : '';
  const label = isTrusted ? `Gloss: ${state}${node}` : 'Gloss: restricted';
  item.text = `$(${isTrusted ? icons[state] : 'shield'}) ${label}`;
  item.accessibilityInformation = { label, role: 'button' };
  item.command = isTrusted ? 'gloss.showMenu' : 'workbench.trust.manage';
  if (!isTrusted) item.tooltip = 'Gloss runs no code until you trust this workspace.';
  else if (owner) item.tooltip = `The worker for ${owner.name}. Click to interrupt or restart it.`;
  else item.tooltip = 'The worker starts when you evaluate something.';
  item.show();
}
