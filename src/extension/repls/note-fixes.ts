import * as vscode from 'vscode';
import type { ErrorReport, MarginNote } from '../../engine/api/host-types';
import { scriptSelector } from './documents';
import { addressOf, type Repls } from './repls';

/** Offers a command, with a note's address, as a quick fix on each error that `titleOf` has a title for. */
export function registerNoteFixes(
  repls: Repls,
  command: string,
  titleOf: (error: ErrorReport, document: vscode.TextDocument) => string | undefined,
): vscode.Disposable {
  return registerFixes(repls, command, ({ error }, document) => error && titleOf(error, document));
}

/** The same, for notes of any kind. */
export function registerFixes(
  repls: Repls,
  command: string,
  titleOf: (note: MarginNote, document: vscode.TextDocument) => string | undefined,
): vscode.Disposable {
  function provideCodeActions(
    document: vscode.TextDocument,
    range: vscode.Range,
  ): vscode.CodeAction[] {
    const fixes = new Map<string, vscode.CodeAction>();
    for (const { owner, note } of repls.notes(repls.names.fileOf(document))) {
      const line = note.line - 1;
      if (note.stale || line < range.start.line || line > range.end.line) continue;
      const title = titleOf(note, document);
      if (!title) continue;
      const fix = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
      fix.command = { title, command, arguments: [addressOf({ owner, note })] };
      fix.diagnostics = vscode.languages
        .getDiagnostics(document.uri)
        .filter(({ source, range: { start } }) => source === 'Gloss' && start.line === line);
      fixes.set(title, fix);
    }
    return [...fixes.values()];
  }
  return vscode.languages.registerCodeActionsProvider(
    scriptSelector,
    { provideCodeActions },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}
