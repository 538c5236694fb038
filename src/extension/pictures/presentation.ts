import * as vscode from 'vscode';
import { slidesOf, type Slide } from '../../engine/markdown/slides';
import type { FromPage, SlideAction } from '../../protocol/picture-messages';
import { reportFailure } from '../editor/report-failure';
import { requireTrust } from '../editor/require-trust';
import { Throttle } from '../editor/throttle';
import type { Repls } from '../repls/repls';
import { shownBlock, type PictureCache } from './slide-blocks';
import type { Subject, Viewer } from './subject';

const INTERVAL_MS = 60;

/** A Markdown file as slides. Its place is an offset, so that it stays on its slide when others are added. */
export class Presentation implements Subject {
  readonly #throttle = new Throttle(() => void this.#refresh().catch(reportFailure), INTERVAL_MS);
  readonly #listeners: vscode.Disposable;
  readonly #cache: PictureCache = new Map();
  #step = 0;
  #runs = 0;
  #turn = 0;

  constructor(
    private readonly repls: Repls,
    private readonly document: vscode.TextDocument,
    private offset: number,
    private readonly subject: number,
    private readonly viewer: Viewer,
  ) {
    this.#listeners = vscode.Disposable.from(
      repls.onNotes((file) => file === repls.names.fileOf(document) && this.request()),
      repls.onRemoval(() => this.request()),
      vscode.workspace.onDidChangeTextDocument(
        (event) => event.document === document && this.#edited(event.contentChanges),
      ),
    );
    const { slides, at } = this.#place();
    this.#goTo(slides[at]!, 0);
  }

  request(): void {
    this.#throttle.request();
  }

  async receive(message: FromPage): Promise<void> {
    if (message.type !== 'slide') return;
    if (message.action === 'run') await this.#run();
    else this.#move(message.action);
  }

  dispose(): void {
    this.#turn++;
    this.#throttle.dispose();
    this.#listeners.dispose();
  }

  #place(): { slides: Slide[]; at: number; step: number } {
    const slides = slidesOf(this.document.getText());
    const at = Math.max(
      0,
      slides.findLastIndex(({ start }) => start <= this.offset),
    );
    return { slides, at, step: Math.min(this.#step, slides[at]!.steps - 1) };
  }

  #edited(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { rangeOffset, rangeLength, text } of changes) {
      if (rangeOffset + rangeLength <= this.offset) this.offset += text.length - rangeLength;
    }
    this.request();
  }

  #goTo({ start, end }: Slide, step: number): void {
    // Its first character that is no space, which the same slide keeps through most edits.
    this.offset = start + Math.max(0, this.document.getText().slice(start, end).search(/\S/));
    this.#step = step;
    const top = this.document.positionAt(this.offset);
    for (const editor of vscode.window.visibleTextEditors)
      if (editor.document === this.document)
        editor.revealRange(new vscode.Range(top, top), vscode.TextEditorRevealType.AtTop);
    this.#throttle.wake();
    this.request();
  }

  #move(action: Exclude<SlideAction, 'run'>): void {
    const { slides, at, step } = this.#place();
    const [here, next, previous] = [slides[at]!, slides[at + 1], slides[at - 1]];
    if (typeof action === 'object')
      this.#goTo(slides[Math.max(1, Math.min(action.jump, slides.length)) - 1]!, 0);
    else if (action === 'first') this.#goTo(slides[0]!, 0);
    else if (action === 'last') this.#goTo(slides.at(-1)!, Infinity);
    else if (action === 'next' && step + 1 < here.steps) this.#goTo(here, step + 1);
    else if (action === 'next' && next) this.#goTo(next, 0);
    else if (action === 'previous' && step > 0) this.#goTo(here, step - 1);
    else if (action === 'previous' && previous) this.#goTo(previous, Infinity);
  }

  async #run(): Promise<void> {
    const { slides, at, step } = this.#place();
    const selections = slides[at]!.blocks.flatMap((block) => {
      const fence = 'fence' in block && block.step <= step && block.fence;
      return fence && fence.language && fence.end > fence.start
        ? [{ start: fence.start, end: fence.end }]
        : [];
    });
    if (!selections.length || !requireTrust()) return;
    this.#runs++;
    this.request();
    try {
      await this.repls
        .use(this.document)
        .repl.evaluate({ ...this.repls.names.sourceOf(this.document), selections });
    } finally {
      this.#runs--;
      this.request();
    }
  }

  async #refresh(): Promise<void> {
    if (!this.viewer.isWatching()) return;
    const turn = ++this.#turn;
    const { document, repls } = this;
    const { slides, at, step } = this.#place();
    const context = {
      document,
      file: repls.names.fileOf(document),
      repl: repls.find(document)?.repl,
      cache: this.#cache,
    };
    if (this.#cache.size > 100) this.#cache.clear();
    const blocks = await Promise.all(
      slides[at]!.blocks.filter((block) => block.step <= step).map((block) =>
        shownBlock(block, context),
      ),
    );
    const stepsOf = (some: Slide[]): number => some.reduce((sum, { steps }) => sum + steps, 0);
    const progress = (stepsOf(slides.slice(0, at)) + step + 1) / stepsOf(slides);
    const slide = {
      blocks,
      number: at + 1,
      count: slides.length,
      progress,
      isRunning: this.#runs > 0,
    };
    if (turn === this.#turn) this.viewer.post({ type: 'slide', subject: this.subject, slide });
  }
}
