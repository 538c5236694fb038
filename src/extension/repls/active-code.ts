import * as vscode from 'vscode';
import type { HostedRepl } from '../../engine/api/host-types';
import type { Span } from '../../engine/api/public-types';
import type { Source } from '../../engine/api/source-types';
import { requireTrust } from '../editor/require-trust';
import { isScript } from './documents';
import type { Repls } from './repls';

/** The active editor as it was when the command was given. */
export interface ActiveCode {
  editor: vscode.TextEditor;
  repl: HostedRepl;
  source: Source;
  selections: Span[];
}

export function activeCode(repls: Repls): ActiveCode | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isScript(editor.document)) {
    void vscode.window.showInformationMessage(
      'Gloss evaluates JavaScript, TypeScript, Vue, Svelte and Markdown files. Open one, or set this file’s language.',
    );
    return undefined;
  }
  if (!requireTrust()) return undefined;
  const { document } = editor;
  return {
    editor,
    repl: repls.use(document).repl,
    source: repls.names.sourceOf(document),
    selections: editor.selections.map(({ start, end }) => ({
      start: document.offsetAt(start),
      end: document.offsetAt(end),
    })),
  };
}
