import * as vscode from 'vscode';
import { registerCommand } from '../commands/register-command';
import { reportFailure } from '../report-failure';
import type { Repls } from '../repls/repls';
import { targetOf, type ValueTarget } from '../values/target';
import { exportCsv } from './export-csv';
import { FollowedValue } from './followed-value';
import { pageHtml } from './page-html';
import type { FromPage, ToPage } from '../../protocol/picture-messages';

class PicturePanel {
  readonly #panel: vscode.WebviewPanel;
  #followed: FollowedValue | undefined;
  #lastSubject = 0;
  #isReady = false;

  constructor(
    private readonly repls: Repls,
    extensionUri: vscode.Uri,
    onClose: () => void,
  ) {
    const folder = vscode.Uri.joinPath(extensionUri, 'dist', 'webview');
    this.#panel = vscode.window.createWebviewPanel(
      'gloss.picture',
      'Gloss Picture',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: false,
        enableCommandUris: false,
        localResourceRoots: [folder],
        // A table's sort, filter and scroll live in the page.
        retainContextWhenHidden: true,
      },
    );
    const { webview } = this.#panel;
    webview.html = pageHtml(webview, folder);
    webview.onDidReceiveMessage((message: FromPage) => this.#receive(message).catch(reportFailure));
    this.#panel.onDidChangeViewState(() => this.#followed?.request());
    this.#panel.onDidDispose(() => {
      this.#isReady = false;
      this.#followed?.dispose();
      onClose();
    });
  }

  show(target: ValueTarget): void {
    const known = this.#followed?.target;
    const isSame =
      known?.repl === target.repl && JSON.stringify(known.ref) === JSON.stringify(target.ref);
    this.#follow(target, isSame ? this.#lastSubject : ++this.#lastSubject);
    if (!this.#panel.visible) {
      // In the editor's own group it would cover the code.
      const covers = this.#panel.viewColumn === vscode.window.activeTextEditor?.viewColumn;
      this.#panel.reveal(covers ? vscode.ViewColumn.Beside : undefined, true);
    }
  }

  dispose(): void {
    this.#panel.dispose();
  }

  #follow(target: ValueTarget, subject: number): void {
    this.#followed?.dispose();
    this.#followed = new FollowedValue(this.repls, target, subject, {
      isWatching: () => this.#isReady && this.#panel.visible,
      post: (message) => this.#post(message),
    });
    this.#followed.request();
  }

  #post(message: ToPage): void {
    if (this.#isReady) void this.#panel.webview.postMessage(message);
  }

  async #receive(message: FromPage): Promise<void> {
    if (!this.#followed) return;
    const { target, name } = this.#followed;
    switch (message.type) {
      case 'ready':
        // A page loads again when its panel moves to another window, and then knows nothing.
        this.#isReady = true;
        return this.#follow(target, this.#lastSubject);
      case 'export':
        return exportCsv(target, message.query, name, this.repls.names.uriOf(target.ref.file));
      case 'rows': {
        const { request, start, count, query } = message;
        return target.repl.values.rows(target.ref, { ...query, start, count }).then(
          (page) => this.#post({ type: 'rows', request, page }),
          (error: Error) => this.#post({ type: 'refusal', request, message: error.message }),
        );
      }
    }
  }
}

export function registerPictures(repls: Repls, extensionUri: vscode.Uri): vscode.Disposable[] {
  let panel: PicturePanel | undefined;
  const show = async (...args: unknown[]): Promise<void> => {
    const target = await targetOf(repls, args);
    if (!target) return;
    panel ??= new PicturePanel(repls, extensionUri, () => (panel = undefined));
    panel.show(target);
  };
  return [registerCommand('gloss.showPicture', show), { dispose: () => panel?.dispose() }];
}
