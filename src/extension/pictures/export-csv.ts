import * as vscode from 'vscode';
import type { TableQuery } from '../../engine/api/value-types';
import type { ChosenValue } from '../values/chosen-value';

/** Without it, Excel reads the file in the system's old code page. */
const BYTE_ORDER_MARK = '\ufeff';

function suggestedFile(name: string, source: vscode.Uri): vscode.Uri | undefined {
  const folder =
    source.scheme === 'file'
      ? vscode.Uri.joinPath(source, '..')
      : vscode.workspace.workspaceFolders?.[0]?.uri;
  const stem = /^[\p{L}\p{N}_.]{1,60}$/u.test(name) ? name : 'table';
  return folder && vscode.Uri.joinPath(folder, `${stem}.csv`);
}

/** Saves the rows as the table shows them, sorted and filtered. */
export async function exportCsv(
  { repl, ref }: ChosenValue,
  query: TableQuery,
  name: string,
  source: vscode.Uri,
): Promise<void> {
  const file = await vscode.window.showSaveDialog({
    title: 'Export CSV',
    defaultUri: suggestedFile(name, source),
    filters: { CSV: ['csv'] },
  });
  if (!file) return;
  await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title: 'Exporting CSV', cancellable: true },
    async (_progress, cancellation) => {
      // Written at the end, so that an export that fails or is cancelled spoils no file.
      const pieces = [Buffer.from(BYTE_ORDER_MARK)];
      for (let start: number | undefined = 0; start !== undefined;) {
        const { text, next }: { text: string; next?: number } = await repl.values.csv(
          ref,
          query,
          start,
        );
        if (cancellation.isCancellationRequested) return;
        pieces.push(Buffer.from(text));
        start = next;
      }
      await vscode.workspace.fs.writeFile(file, Buffer.concat(pieces));
      vscode.window.setStatusBarMessage('Exported as CSV', 2000);
    },
  );
}
