import * as vscode from 'vscode';
import { listEndpoints, type Endpoint } from '../../engine/attach/endpoint-files';
import { attachTo } from '../../engine/attach/remote-repl';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { activeFolder, type Repls } from '../repls/repls';
import { plainLabel } from '../text/plain-text';

async function pickEndpoint(): Promise<Endpoint | undefined> {
  const items = listEndpoints().map((endpoint) => ({
    endpoint,
    label: plainLabel(endpoint.title),
    description: `${endpoint.pid}`,
    detail: plainLabel(endpoint.root),
  }));
  if (items.length)
    return (
      await vscode.window.showQuickPick(items, { placeHolder: 'The application to evaluate in' })
    )?.endpoint;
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
    const endpoint = await pickEndpoint();
    if (!endpoint) return;
    const remote = await attachTo(endpoint);
    const folder =
      vscode.workspace.getWorkspaceFolder(vscode.Uri.file(endpoint.main ?? endpoint.root)) ??
      activeFolder();
    for (const owner of repls.all) if (owner.folder === folder) left.add(owner.repl);
    repls.attach(folder, remote);
    void remote.ended.then(() => {
      if (!left.has(remote))
        void vscode.window.showWarningMessage(
          `${plainLabel(endpoint.title)} has ended. Gloss evaluates in its own worker again.`,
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
