import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { registerCommand } from '../commands/register-command';
import { requireTrust } from '../commands/require-trust';
import { requireNote } from '../hover/note-actions';
import { pathOf, scriptSelector } from '../repls/documents';
import { addressOf, folderOf, type NoteAddress, type Repls } from '../repls/repls';
import { argsFromAnywhere, type InstallPlan, planInstall } from './install-plan';
import { isPackageName } from './package-name';

const taskType = 'gloss-install';

export function registerInstallFix(repls: Repls): vscode.Disposable[] {
  return [
    vscode.languages.registerCodeActionsProvider(
      scriptSelector,
      { provideCodeActions: (document, range) => fixesFor(repls, document, range) },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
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

function fixesFor(
  repls: Repls,
  document: vscode.TextDocument,
  range: vscode.Range,
): vscode.CodeAction[] {
  const fixes = new Map<string, vscode.CodeAction>();
  for (const { owner, note } of repls.notes(repls.names.fileOf(document))) {
    const name = note.error?.missingPackage;
    const line = note.line - 1;
    if (!name || note.stale || line < range.start.line || line > range.end.line) continue;
    if (!isPackageName(name)) continue;
    const { tool, folder } = planFor(repls, name, document);
    const place = folder === repls.names.scratchFolder ? ' into Gloss’s scratch folder' : '';
    const title = `Install ${name} with ${tool}${place}`;
    const fix = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
    fix.command = {
      title,
      command: 'gloss.installPackage',
      arguments: [addressOf({ owner, note })],
    };
    fix.diagnostics = vscode.languages
      .getDiagnostics(document.uri)
      .filter(({ source, range: { start } }) => source === 'Gloss' && start.line === line);
    fixes.set(name, fix);
  }
  return [...fixes.values()];
}

function planFor(repls: Repls, name: string, document: vscode.TextDocument): InstallPlan {
  const fallback = folderOf(document)?.uri.fsPath ?? repls.names.scratchFolder;
  return planInstall(name, pathOf(document), fallback);
}

function installTask(name: string, plan: InstallPlan, document: vscode.TextDocument): vscode.Task {
  // In a window with no folder, a terminal can start only in the user's home.
  const execution = vscode.workspace.workspaceFolders?.length
    ? new vscode.ProcessExecution(plan.tool, plan.args, { cwd: plan.folder })
    : new vscode.ProcessExecution(plan.tool, argsFromAnywhere(plan), { cwd: homedir() });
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
