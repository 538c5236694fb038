import * as vscode from 'vscode';
import type { Edit } from '../../engine/api/source-types';
import { isScript } from './documents';
import type { Repls } from './repls';

/** Every Repl hears of every open script, since any of them may import it. */
export function followText(repls: Repls): vscode.Disposable[] {
  const tell = (document: vscode.TextDocument, edits?: Edit[]): void => {
    if (repls.all.length === 0 || !isScript(document)) return;
    const source = repls.names.sourceOf(document);
    for (const { repl } of repls.all) repl.setText(source, edits);
  };
  return [
    vscode.workspace.onDidOpenTextDocument((document) => tell(document)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0) tell(document, contentChanges.map(toEdit));
    }),
    // A change of language comes as a close and an open of the same document.
    vscode.workspace.onDidCloseTextDocument((document) => {
      if (!isScript(document)) return;
      const file = repls.names.fileOf(document);
      for (const { repl } of repls.all) repl.releaseText(file);
      // Saving an untitled document that had a path opens the file before it closes the draft.
      const successor = repls.names.documentOf(file);
      if (successor && successor !== document) tell(successor);
    }),
  ];
}

function toEdit({ rangeOffset, rangeLength, text }: vscode.TextDocumentContentChangeEvent): Edit {
  return { start: rangeOffset, end: rangeOffset + rangeLength, text };
}
