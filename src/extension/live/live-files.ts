import * as vscode from 'vscode';
import { reportFailure } from '../editor/report-failure';
import type { Repls } from '../repls/repls';
import { LiveFile } from './live-file';

/** The window's live files. None is stored, so a reload runs nothing unasked. */
export class LiveFiles {
  readonly #byDocument = new Map<vscode.TextDocument, LiveFile>();
  readonly #change = new vscode.EventEmitter<void>();
  readonly #settle = new vscode.EventEmitter<string>();

  /** A file went into live mode, or out of it. */
  readonly onChange = this.#change.event;
  /** A file's margin is worth showing again. */
  readonly onSettle = this.#settle.event;

  constructor(private readonly repls: Repls) {
    repls.liveOwnerOf = (document) => this.find(document)?.owner;
  }

  get all(): LiveFile[] {
    return [...this.#byDocument.values()];
  }

  find(document: vscode.TextDocument | undefined): LiveFile | undefined {
    return document && this.#byDocument.get(document);
  }

  start(document: vscode.TextDocument): void {
    if (!vscode.workspace.isTrusted || this.find(document)) return;
    const live: LiveFile = new LiveFile(document, this.repls.use(document), this.repls.names, {
      settled: () => this.#settle.fire(live.file),
      // A worker that cannot start would say so again at every keystroke.
      failed: (error) => {
        this.end(document);
        reportFailure(error);
      },
    });
    this.#byDocument.set(document, live);
    void live.update();
    this.#change.fire();
  }

  end(document: vscode.TextDocument): void {
    const live = this.find(document);
    if (!live) return;
    this.#byDocument.delete(document);
    live.end();
    this.#change.fire();
  }

  dispose(): void {
    this.#change.dispose();
    this.#settle.dispose();
    for (const { document } of this.all) this.end(document);
  }
}
