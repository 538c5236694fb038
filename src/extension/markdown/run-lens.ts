import * as vscode from 'vscode';
import { runnableFences } from '../../engine/markdown/fences';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { openScripts, scriptSelector } from '../repls/documents';
import type { Repls } from '../repls/repls';

export function registerRunLens(repls: Repls): vscode.Disposable[] {
  const changed = new vscode.EventEmitter<void>();
  const provider: vscode.CodeLensProvider = {
    onDidChangeCodeLenses: changed.event,
    provideCodeLenses(document) {
      if (!vscode.workspace.getConfiguration('gloss', document).get('runLens')) return [];
      return runnableFences(document.getText()).map(({ whole }, index) => {
        const { range } = document.lineAt(document.positionAt(whole.start));
        // A lens can be a moment behind the text, so it names its fence by number and not by offsets.
        return new vscode.CodeLens(range, {
          title: '$(play) Run',
          command: 'gloss.runFence',
          arguments: [`${document.uri}`, index],
        });
      });
    },
  };

  async function runFence(address: string, index: number): Promise<void> {
    const document = openScripts().find(({ uri }) => `${uri}` === address);
    const fence = document && runnableFences(document.getText())[index];
    if (!fence || fence.start === fence.end || !requireTrust()) return;
    await repls.use(document).repl.evaluate({
      ...repls.names.sourceOf(document),
      selection: { start: fence.start, end: fence.end },
    });
  }

  return [
    changed,
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('gloss.runLens') && changed.fire(),
    ),
    vscode.languages.registerCodeLensProvider(
      scriptSelector.filter(({ language }) => language === 'markdown'),
      provider,
    ),
    registerCommand('gloss.runFence', runFence),
  ];
}
