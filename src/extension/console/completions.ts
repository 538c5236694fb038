import * as vscode from 'vscode';
import { scriptSelector } from '../repls/documents';
import type { Repls } from '../repls/repls';

const { Method, Property, Variable } = vscode.CompletionItemKind;

/** Offers what the live values have, which their types may not tell. */
export function registerCompletions(repls: Repls): vscode.Disposable {
  const provider: vscode.CompletionItemProvider = {
    async provideCompletionItems(document, position) {
      const repl = repls.find(document)?.repl;
      const found = await repl?.console.completeAt(
        repls.names.sourceOf(document),
        document.offsetAt(position),
      );
      return found?.map(({ name, type }) => {
        const label = { label: name, description: type ? `live ${type}` : 'live' };
        return new vscode.CompletionItem(
          label,
          type === undefined ? Variable : type === 'function' ? Method : Property,
        );
      });
    },
  };
  return vscode.languages.registerCompletionItemProvider(scriptSelector, provider, '.');
}
