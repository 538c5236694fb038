import * as vscode from 'vscode';
import { registerControlCommands } from './commands/control';
import { registerEscape } from './commands/escape';
import { registerEvaluateCommands } from './commands/evaluate';
import { registerFrameActions } from './hover/frame-actions';
import { registerHovers } from './hover/hover-provider';
import { registerNoteActions } from './hover/note-actions';
import { registerInstallFix } from './install/install-fix';
import { followChanges } from './live/follow-changes';
import { followClosing } from './live/follow-closing';
import { registerLiveCommands } from './live/live-commands';
import { LiveFiles } from './live/live-files';
import { Painter } from './margin/painter';
import { registerOutput } from './output/output-channel';
import { registerProblems } from './problems';
import { followSettings } from './repls/follow-settings';
import { followText } from './repls/follow-text';
import { Repls } from './repls/repls';
import { registerStatusBar } from './status-bar';

let openRepls: Repls | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const repls = new Repls(vscode.Uri.joinPath(context.globalStorageUri, 'scratch').fsPath);
  const lives = new LiveFiles(repls);
  const painter = new Painter(repls, lives);
  openRepls = repls;
  context.subscriptions.push(
    painter,
    lives,
    ...followText(repls),
    ...followSettings(repls),
    ...followChanges(repls, lives),
    ...followClosing(repls, lives),
    ...registerLiveCommands(repls, lives),
    ...registerEvaluateCommands(repls, lives, painter),
    ...registerControlCommands(repls),
    ...registerEscape(repls),
    ...registerHovers(repls, lives),
    ...registerNoteActions(repls),
    ...registerFrameActions(repls),
    ...registerInstallFix(repls),
    ...registerProblems(repls, lives),
    ...registerOutput(repls),
    ...registerStatusBar(repls, lives),
  );
}

// VS Code waits for this promise, and not for a disposable's, so shutdown hooks get their time here.
export async function deactivate(): Promise<void> {
  await openRepls?.close();
}
