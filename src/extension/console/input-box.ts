import * as vscode from 'vscode';
import type { Repls } from '../repls/repls';
import { stripAnsi } from '../text/ansi-filter';
import { plainLabel } from '../text/plain-text';

async function askInBox(prompt: string, withdrawn: AbortSignal): Promise<string | undefined> {
  const cancellation = new vscode.CancellationTokenSource();
  withdrawn.addEventListener('abort', () => cancellation.cancel());
  const options = {
    title: plainLabel(stripAnsi(prompt).trim()) || 'Standard input',
    prompt: 'Your program waits for a line. Escape ends its input.',
    ignoreFocusOut: true,
  };
  try {
    const line = await vscode.window.showInputBox(options, cancellation.token);
    return line === undefined ? undefined : `${line}\n`;
  } finally {
    cancellation.dispose();
  }
}

/** Where a program that reads its standard input asks, unless a console is open. */
export const registerInputBox = (repls: Repls): vscode.Disposable =>
  repls.onAdded(({ repl }) => repl.askWith(askInBox));
