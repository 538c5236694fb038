// What ends live mode, and where it goes when an untitled file is saved.
import * as vscode from 'vscode';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import type { LiveFiles } from './live-files';

/** A tab that moves to another group is closed in one step and opened in another. */
const tabMoveTime = 100;
/** The time from the saving of an untitled file to the closing of its draft, at the most. */
const handoverTime = 5000;

export function followClosing(repls: Repls, lives: LiveFiles): vscode.Disposable[] {
  // No event ties a draft to the file that it is saved as: a file is saved with the draft's text,
  // and then the draft closes.
  const heirs = new WeakMap<vscode.TextDocument, { heir: vscode.TextDocument; time: number }>();
  const noteHeir = (saved: vscode.TextDocument): void => {
    for (const { document } of lives.all) {
      if (document.isUntitled && isScript(saved) && document.getText() === saved.getText())
        heirs.set(document, { heir: saved, time: performance.now() });
    }
  };

  const closed = (document: vscode.TextDocument): void => {
    if (!lives.find(document)) return;
    lives.end(document);
    const { heir, time = 0 } = heirs.get(document) ?? {};
    if (heir && !heir.isClosed && performance.now() - time < handoverTime) lives.start(heir);
  };

  let timer: NodeJS.Timeout | undefined;
  const endThoseWithoutTab = (): void => {
    for (const { document } of lives.all) if (!hasTab(document)) closed(document);
  };

  return [
    new vscode.Disposable(() => clearTimeout(timer)),
    // Before a formatter changes the text, and again for a save that skips its participants.
    vscode.workspace.onWillSaveTextDocument(({ document }) => noteHeir(document)),
    vscode.workspace.onDidSaveTextDocument(noteHeir),
    vscode.workspace.onDidCloseTextDocument(closed),
    // VS Code can keep a document open for minutes after its last tab has gone.
    vscode.window.tabGroups.onDidChangeTabs((event) => {
      if (event.closed.length === 0) return;
      clearTimeout(timer);
      timer = setTimeout(endThoseWithoutTab, tabMoveTime);
    }),
    repls.onRemoval(() => {
      for (const { owner, document } of lives.all)
        if (!repls.all.includes(owner)) lives.end(document);
    }),
  ];
}

function hasTab({ uri }: vscode.TextDocument): boolean {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .some(({ input }) => {
      if (input instanceof vscode.TabInputTextDiff) return `${input.modified}` === `${uri}`;
      return input instanceof vscode.TabInputText && `${input.uri}` === `${uri}`;
    });
}
