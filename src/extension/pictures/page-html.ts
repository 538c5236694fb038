import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';

/** The panel's empty page. Nothing of a value is ever written into it: values come as messages. */
export function pageHtml(webview: vscode.Webview, folder: vscode.Uri): string {
  const nonce = randomBytes(18).toString('base64');
  const fileOf = (name: string): vscode.Uri => vscode.Uri.joinPath(folder, name);
  const addressOf = (name: string): string => webview.asWebviewUri(fileOf(name)).toString();
  // The policy names no host, not even the webview's own, which a value's `@import` could then
  // reach. So the panel's styles are inline, as a value's are.
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    'font-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta http-equiv="x-dns-prefetch-control" content="off">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Gloss Picture</title>
    <style>${readFileSync(fileOf('page.css').fsPath, 'utf8')}</style>
  </head>
  <body data-chart-bundle="${addressOf('chart.js')}">
    <p id="loading" role="status">Loading…</p>
    <script async nonce="${nonce}" src="${addressOf('page.js')}"></script>
  </body>
</html>`;
}
