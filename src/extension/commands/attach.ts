import * as vscode from 'vscode';
import { listDoors, type Door } from '../../engine/attach/door-files';
import { attachTo } from '../../engine/attach/remote-repl';
import { activeFolder, type Repls } from '../repls/repls';
import { plainLabel } from '../text/plain-text';
import { registerCommand } from './register-command';
import { requireTrust } from './require-trust';

async function pickDoor(): Promise<Door | undefined> {
  const items = listDoors().map((door) => ({
    door,
    label: plainLabel(door.title),
    description: `${door.pid}`,
    detail: plainLabel(door.root),
  }));
  if (items.length)
    return (
      await vscode.window.showQuickPick(items, { placeHolder: 'The application to evaluate in' })
    )?.door;
  void vscode.window.showInformationMessage(
    'No application is open to Gloss. Run one with “gloss start app.ts”, or have it call listen() from gloss-repl/attach.',
  );
  return undefined;
}

export function registerAttach(repls: Repls): vscode.Disposable[] {
  const left = new WeakSet<object>();
  const setContext = (): unknown =>
    vscode.commands.executeCommand(
      'setContext',
      'gloss.isAttached',
      repls.all.some(({ application }) => application),
    );

  async function attach(): Promise<void> {
    const door = await pickDoor();
    if (!door) return;
    const remote = await attachTo(door);
    const folder =
      vscode.workspace.getWorkspaceFolder(vscode.Uri.file(door.main ?? door.root)) ??
      activeFolder();
    for (const owner of repls.all) if (owner.folder === folder) left.add(owner.repl);
    repls.attach(folder, remote);
    void remote.ended.then(() => {
      if (!left.has(remote))
        void vscode.window.showWarningMessage(
          `${plainLabel(door.title)} has ended. Gloss evaluates in its own worker again.`,
        );
    });
  }

  function detach(): Promise<unknown> {
    const attached = repls.all.filter(({ application }) => application);
    const meant = attached.filter(({ folder }) => folder === activeFolder());
    return Promise.all(
      (meant.length ? meant : attached).map(({ repl }) => (left.add(repl), repl.close())),
    );
  }

  setContext();
  return [
    repls.onRemoval(setContext),
    registerCommand('gloss.attach', () => requireTrust() && attach()),
    registerCommand('gloss.detach', detach),
  ];
}
