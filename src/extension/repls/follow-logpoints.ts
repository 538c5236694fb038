// Tells each running application of VS Code's logpoints, which need no debugger for that.
import * as vscode from 'vscode';
import type { Logpoint } from '../../engine/api/host-types';
import type { FolderRepl, Repls } from './repls';

function logpointsByFile(): Map<string, Logpoint[]> {
  const byFile = new Map<string, Logpoint[]>();
  for (const each of vscode.debug.breakpoints) {
    if (!(each instanceof vscode.SourceBreakpoint) || !each.enabled || !each.logMessage) continue;
    const { location, logMessage: message, condition, hitCondition } = each;
    if (
      !/^(file|vscode-remote)$/.test(location.uri.scheme) ||
      !/\.([cm]?[jt]sx?|vue|svelte)$/i.test(location.uri.path)
    )
      continue;
    const logpoint = { line: location.range.start.line + 1, message, condition, hitCondition };
    byFile.set(location.uri.fsPath, [...(byFile.get(location.uri.fsPath) ?? []), logpoint]);
  }
  return byFile;
}

export function followLogpoints(repls: Repls): vscode.Disposable[] {
  let told = new Set<string>();
  const tell = (owners: readonly FolderRepl[], more: Iterable<string> = []): string[] => {
    const byFile = logpointsByFile();
    for (const { repl, application } of owners)
      for (const file of application ? new Set([...more, ...byFile.keys()]) : [])
        repl.setLogpoints(file, byFile.get(file) ?? []);
    return [...byFile.keys()];
  };
  return [
    repls.onAdded((owner) => owner.application && tell([owner]).forEach((file) => told.add(file))),
    vscode.debug.onDidChangeBreakpoints(() => (told = new Set(tell(repls.all, told)))),
  ];
}
