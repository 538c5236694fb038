import * as path from 'node:path';
import * as vscode from 'vscode';
import { listEndpoints, type Endpoint } from '../../engine/attach/endpoint-files';
import { attachTo } from '../../engine/attach/remote-repl';
import { isInside } from '../../engine/processes/restriction';
import { foldersUpFrom } from '../../engine/project/folders';
import { manifestOf } from '../../engine/project/package-tool';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { folderOfApplication, type DevRuns } from '../repls/dev-runs';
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
    'No application is open to Gloss. Run one with Gloss: Run Dev Script or “gloss start app.ts”, or have it call listen() from gloss-repl/attach.',
  );
  return undefined;
}

/** The user's shell runs it, as that knows which Node the project has. */
async function runDevScript(extension: vscode.Uri): Promise<void> {
  const folder = activeFolder() ?? vscode.workspace.workspaceFolders?.[0];
  if (!folder) throw new Error('Open a project’s folder to run its dev script.');
  const file = vscode.window.activeTextEditor?.document.uri.fsPath ?? '';
  const cwd = foldersUpFrom(path.dirname(file)).find((each) => {
    const { dev, start } = manifestOf(each).scripts ?? {};
    return isInside(each, folder.uri.fsPath) && (dev ?? start);
  });
  const cli = {
    value: vscode.Uri.joinPath(extension, 'dist', 'cli.js').fsPath,
    quoting: vscode.ShellQuoting.Strong,
  };
  const execution = new vscode.ShellExecution('node', [cli, 'dev'], {
    cwd: cwd ?? folder.uri.fsPath,
  });
  await vscode.tasks.executeTask(
    new vscode.Task({ type: 'gloss-dev' }, folder, 'dev', 'Gloss', execution, []),
  );
}

export function registerAttach(
  repls: Repls,
  devRuns: DevRuns,
  extension: vscode.Uri,
): vscode.Disposable[] {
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
    const folder = folderOfApplication(endpoint) ?? activeFolder();
    for (const owner of repls.attachedIn(folder)) left.add(owner.repl);
    devRuns.rejoin(endpoint);
    repls.attach(folder, remote, true);
    void remote.ended.then(() => {
      // Under `gloss dev` it ends at every restart.
      if (!left.has(remote) && endpoint.dev === undefined)
        void vscode.window.showWarningMessage(
          `${plainLabel(endpoint.title)} has ended. Gloss evaluates in its own worker again.`,
        );
    });
  }

  function detach(): Promise<unknown> {
    const attached = repls.all.filter(({ application }) => application);
    const meant = attached.filter(({ folder }) => folder === activeFolder());
    return Promise.all(
      (meant.length ? meant : attached).map(({ repl, application }) => {
        left.add(repl);
        devRuns.leave(application!);
        return repl.close();
      }),
    );
  }

  setContext();
  return [
    repls.onRemoval(setContext),
    registerCommand('gloss.runDev', () => requireTrust() && runDevScript(extension)),
    registerCommand('gloss.attach', () => requireTrust() && attach()),
    registerCommand('gloss.detach', detach),
  ];
}
