import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { pathOf } from '../repls/documents';
import { registerNoteFixes } from '../repls/note-fixes';
import { folderOf, requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { argsFromAnywhere, planInstall, type InstallPlan } from './install-plan';
import { isPackageName } from './package-name';

const taskType = 'gloss-install';

export function registerInstallFix(repls: Repls): vscode.Disposable[] {
  return [
    registerNoteFixes(repls, 'gloss.installPackage', ({ missingPackage: name }, document) => {
      if (!name || !isPackageName(name)) return undefined;
      const { tool, folder } = planFor(repls, name, document);
      const place = folder === repls.names.scratchFolder ? ' into Gloss’s scratch folder' : '';
      return `Install ${name} with ${tool}${place}`;
    }),
    registerCommand('gloss.installPackage', async (address: NoteAddress) => {
      const { note, document } = requireNote(repls, address);
      const name = note.error?.missingPackage;
      if (!name || !requireTrust()) return;
      await vscode.tasks.executeTask(installTask(name, planFor(repls, name, document), document));
    }),
    vscode.tasks.onDidEndTaskProcess(({ execution, exitCode }) => {
      const { definition } = execution.task;
      if (definition.type !== taskType || exitCode !== 0) return;
      vscode.window.setStatusBarMessage(`Installed ${definition.package}. Evaluate again.`, 10_000);
    }),
  ];
}

function planFor(repls: Repls, name: string, document: vscode.TextDocument): InstallPlan {
  const fallback = folderOf(document)?.uri.fsPath ?? repls.names.scratchFolder;
  return planInstall(name, pathOf(document), fallback);
}

/** On Windows these tools are batch files, and PowerShell would take their scripts, which it may not run. */
function executionOf(
  tool: string,
  args: string[],
  cwd: string,
): vscode.ProcessExecution | vscode.ShellExecution {
  if (process.platform !== 'win32') return new vscode.ProcessExecution(tool, args, { cwd });
  const quoted = args.map((value) => ({ value, quoting: vscode.ShellQuoting.Strong }));
  const executable = process.env.ComSpec ?? 'cmd.exe';
  return new vscode.ShellExecution(tool, quoted, { cwd, executable, shellArgs: ['/d', '/c'] });
}

function installTask(name: string, plan: InstallPlan, document: vscode.TextDocument): vscode.Task {
  // In a window with no folder, a terminal can start only in the user's home.
  const execution = vscode.workspace.workspaceFolders?.length
    ? executionOf(plan.tool, plan.args, plan.folder)
    : executionOf(plan.tool, argsFromAnywhere(plan), homedir());
  const task = new vscode.Task(
    { type: taskType, package: name },
    folderOf(document) ?? vscode.TaskScope.Workspace,
    `Install ${name}`,
    'Gloss',
    execution,
    [],
  );
  task.presentationOptions = { reveal: vscode.TaskRevealKind.Always, clear: true };
  return task;
}
