// Recording a running application, and going from an element of its page to the code.
import { setTimeout as delay } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { PickedElement, Recording } from '../../engine/api/recording-types';
import { registerCommand } from '../editor/register-command';
import { readOptions } from '../repls/read-options';
import { activeFolder, type FolderRepl, type Repls } from '../repls/repls';
import { plainLabel } from '../text/plain-text';
import type { TimeTravel } from './time-travel';

const POLL_MS = 150;

const isPage = ({ application }: FolderRepl): boolean => application?.served?.side === 'page';

async function oneOf(owners: FolderRepl[], placeHolder: string): Promise<FolderRepl | undefined> {
  if (owners.length < 2) return owners[0];
  const items = owners.map((owner) => ({ label: plainLabel(owner.repl.target.name), owner }));
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.owner;
}

async function waitForClick(
  recording: Recording,
  token: vscode.CancellationToken,
): Promise<PickedElement | undefined> {
  for (let picked = await recording.pick('begin'); ; picked = await recording.pick('ask')) {
    if (picked.isDone) return picked;
    if (token.isCancellationRequested) return void (await recording.pick('cancel'));
    await delay(POLL_MS);
  }
}

export function registerApplicationCommands(repls: Repls, travel: TimeTravel): vscode.Disposable[] {
  async function start({ repl, folder }: FolderRepl): Promise<void> {
    travel.leave();
    await repl.recording.start(readOptions(folder, repls.names.scratchFolder).recordingLimit);
    await vscode.commands.executeCommand('gloss.calls.focus', { preserveFocus: true });
  }

  async function recordApplication(): Promise<void> {
    const all = repls.attachedIn(activeFolder());
    if (!all.length) throw new Error('No application is running. Use Gloss: Run Dev Script first.');
    const owner = await oneOf(all, 'What to record');
    if (owner) await start(owner);
  }

  async function pickElement(): Promise<void> {
    const pages = repls.attachedIn(activeFolder()).filter(isPage);
    if (!pages.length)
      throw new Error('No page is open. Use Gloss: Run Dev Script, and open the application.');
    const owner = await oneOf(pages, 'The page to pick an element in');
    if (!owner) return;
    const picked = await vscode.window.withProgress(
      {
        location: vscode.ProgressLocation.Notification,
        title: 'Click an element in the page. Escape there gives up.',
        cancellable: true,
      },
      (_, token) => waitForClick(owner.repl.recording, token),
    );
    if (!picked || picked.isCancelled) return;
    if (picked.moment !== undefined) {
      travel.follow(owner);
      return travel.visit(picked.moment, picked.location);
    }
    if (!picked.location) throw new Error('No component of the workspace made that element.');
    await travel.reveal(picked.location);
    if (!picked.isRecordable) return;
    const offer = 'Record the Page';
    const message =
      'That render was not recorded. Record the page and pick again, to see its props and locals.';
    if ((await vscode.window.showInformationMessage(message, offer)) === offer) await start(owner);
  }

  return [
    registerCommand('gloss.recordApplication', recordApplication),
    registerCommand('gloss.pickElement', pickElement),
  ];
}
