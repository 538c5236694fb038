import * as vscode from 'vscode';
import type { FromPage } from '../../protocol/picture-messages';
import { openSample } from '../editor/open-sample';
import { registerCommand } from '../editor/register-command';
import { reportFailure } from '../editor/report-failure';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { valueCommand, type ChosenValue, type Past } from '../values/chosen-value';
import { FollowedValue } from './followed-value';
import { pageHtml } from './page-html';
import { Presentation } from './presentation';
import { registerProfile } from './profile/profile-commands';
import { ProfileSubject, type Profiled } from './profile/profile-subject';
import type { Subject, Viewer } from './subject';

class PicturePanel {
  readonly #panel: vscode.WebviewPanel;
  readonly #viewer: Viewer = {
    isWatching: () => this.#isReady && this.#panel.visible,
    post: (message) => void (this.#isReady && this.#panel.webview.postMessage(message)),
  };
  #subject: Subject | undefined;
  #lastSubject = 0;
  #isReady = false;
  #loaded = (): void => {};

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
    // A webview is blank until VS Code has set it up, which can take seconds the first time.
    void vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: 'Gloss: opening the panel' },
      () => new Promise<void>((resolve) => (this.#loaded = resolve)),
    );
    webview.onDidReceiveMessage((message: FromPage) => this.#receive(message).catch(reportFailure));
    this.#panel.onDidChangeViewState(() => this.#subject?.request());
    this.#panel.onDidDispose(() => {
      this.#isReady = false;
      this.#loaded();
      this.#subject?.dispose();
      onClose();
    });
  }

  show(chosen: ChosenValue): void {
    const known = this.#subject instanceof FollowedValue ? this.#subject.chosen : undefined;
    const isSame =
      known?.repl === chosen.repl && JSON.stringify(known.ref) === JSON.stringify(chosen.ref);
    this.#take(
      'Gloss Picture',
      new FollowedValue(
        this.repls,
        chosen,
        isSame ? this.#lastSubject : ++this.#lastSubject,
        this.#viewer,
      ),
    );
    if (!this.#panel.visible) this.#reveal(true);
  }

  present(document: vscode.TextDocument, offset: number): void {
    const { names } = this.repls;
    const heading = document.isUntitled && /^# +(.{1,60})/m.exec(document.getText())?.[1];
    this.#take(
      heading || `Slides: ${names.labelOf(names.fileOf(document))}`,
      new Presentation(this.repls, document, offset, ++this.#lastSubject, this.#viewer),
    );
    this.#reveal(false);
  }

  showProfile(profiled: Profiled): void {
    this.#take(
      `Profile: ${profiled.title}`,
      new ProfileSubject(this.repls.names, profiled, ++this.#lastSubject, this.#viewer),
    );
    if (!this.#panel.visible) this.#reveal(true);
  }

  dispose(): void {
    this.#panel.dispose();
  }

  #take(title: string, subject: Subject): void {
    this.#panel.title = title;
    this.#subject?.dispose();
    this.#subject = subject;
    subject.request();
  }

  #reveal(keepsFocus: boolean): void {
    // In the editor's own group it would cover the code.
    const covers = this.#panel.viewColumn === vscode.window.activeTextEditor?.viewColumn;
    this.#panel.reveal(covers ? vscode.ViewColumn.Beside : undefined, keepsFocus);
  }

  async #receive(message: FromPage): Promise<void> {
    if (message.type !== 'ready') return this.#subject?.receive(message);
    // A page loads again when its panel moves to another window, and then knows nothing.
    this.#isReady = true;
    this.#loaded();
    return this.#subject?.request(true);
  }
}

export function registerPictures(
  repls: Repls,
  past: Past,
  { extensionUri, globalStorageUri }: vscode.ExtensionContext,
): vscode.Disposable[] {
  let panel: PicturePanel | undefined;
  const open = (): PicturePanel =>
    (panel ??= new PicturePanel(repls, extensionUri, () => (panel = undefined)));
  const present = (): void => {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.languageId !== 'markdown' || !isScript(editor.document))
      throw new Error('Open a Markdown file to present it.');
    open().present(editor.document, editor.document.offsetAt(editor.selection.active));
  };
  const openTutorial = async (): Promise<void> => {
    const document = await openSample(extensionUri, 'tutorial.md', 'markdown');
    open().present(document, 0);
  };
  return [
    valueCommand(repls, past)('gloss.showPicture', (chosen) => open().show(chosen)),
    registerCommand('gloss.present', present),
    registerCommand('gloss.openTutorial', openTutorial),
    ...registerProfile(repls, globalStorageUri, (profiled) => open().showProfile(profiled)),
    { dispose: () => panel?.dispose() },
  ];
}
