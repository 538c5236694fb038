import type * as vscode from 'vscode';
import type { UpdateCause } from '../../engine/api/host-types';
import type { FileNames } from '../repls/documents';
import type { FolderRepl } from '../repls/repls';
import { Hold } from './hold';
import { delayOf } from './live-settings';

/** An update that is over within this time is painted once, at its end. */
const quickUpdate = 200;
/** No note looks current for longer than this after its code has changed. */
const longestHold = 600;

interface Listener {
  settled(): void;
  failed(error: unknown): void;
}

/** One document in live mode: when it is updated, and when its margin is worth painting. */
export class LiveFile {
  readonly file: string;
  readonly #hold: Hold;
  #timer: NodeJS.Timeout | undefined;
  #lastUpdate = 0;

  constructor(
    readonly document: vscode.TextDocument,
    readonly owner: FolderRepl,
    private readonly names: FileNames,
    private readonly listener: Listener,
  ) {
    this.file = names.fileOf(document);
    this.#hold = new Hold(() => listener.settled(), longestHold);
  }

  /** New notes are about to come, so painting the present ones would only make them blink. */
  get isSettling(): boolean {
    return this.#hold.isOn;
  }

  edited(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    // VS Code would leave the notes of deleted lines piled up on the next one.
    const movesLines = changes.some(({ range, text }) => !range.isSingleLine || /\n/.test(text));
    if (movesLines) this.#hold.release();
    else this.#hold.keep(delayOf(this.document) + quickUpdate);
    this.schedule();
  }

  schedule(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.update(), delayOf(this.document));
  }

  async update(cause: UpdateCause = 'typing'): Promise<void> {
    clearTimeout(this.#timer);
    const update = ++this.#lastUpdate;
    const { version } = this.document;
    this.#hold.keep(quickUpdate);
    try {
      await this.owner.repl.update(this.names.sourceOf(this.document), cause);
      if (update === this.#lastUpdate && version === this.document.version) this.#hold.release();
    } catch (error) {
      if (update === this.#lastUpdate) this.listener.failed(error);
    }
  }

  forgetRecord(): Promise<void> {
    this.owner.repl.forgetRecord(this.file);
    return this.update();
  }

  /** Runs all of the file once, as a new process would, with nothing replayed or held. */
  startAnew(): Promise<void> {
    return this.update('fresh');
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#lastUpdate++;
    this.#hold.release();
    this.owner.repl.endLive(this.file);
  }
}
