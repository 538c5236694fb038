import * as vscode from 'vscode';
import type { Picture, ValueNode } from '../../engine/api/value-types';
import type { FromPage, ToPage } from '../../protocol/picture-messages';
import { Throttle } from '../editor/throttle';
import type { Repls } from '../repls/repls';
import { oneLine } from '../text/plain-text';
import type { ChosenValue } from '../values/chosen-value';
import { exportCsv } from './export-csv';
import type { Subject, Viewer } from './subject';

const INTERVAL_MS = 200;
const STALE = 'This value is stale. Evaluate its statement again.';

/** Asks for a value's picture whenever it may have changed, and tells the page what did. */
export class FollowedValue implements Subject {
  name = '';
  readonly #throttle = new Throttle(() => void this.#refresh(), INTERVAL_MS);
  readonly #listeners: vscode.Disposable;
  #line: number | undefined;
  #shown: { kind: Picture['kind']; json: string; cause: string } | undefined;
  #statusChanges = 0;
  #isAsking = false;
  #isDue = false;
  #isDisposed = false;

  constructor(
    private readonly repls: Repls,
    readonly chosen: ChosenValue,
    private readonly subject: number,
    private readonly viewer: Viewer,
  ) {
    this.#listeners = vscode.Disposable.from(
      repls.onNotes((file) => {
        if (file === chosen.ref.file) this.request();
      }),
      // A run in another file can change the value and leave this file's notes as they are.
      repls.onStatus(() => {
        this.#statusChanges++;
        this.request();
      }),
      repls.onRemoval(() => this.request()),
    );
  }

  request(isNewPage = false): void {
    if (isNewPage) this.#shown = undefined;
    this.#throttle.request();
  }

  async receive(message: FromPage): Promise<void> {
    const { chosen } = this;
    if (message.type === 'export')
      return exportCsv(chosen, message.query, this.name, this.repls.names.uriOf(chosen.ref.file));
    if (message.type !== 'rows') return undefined;
    const { request, start, count, query } = message;
    return chosen.repl.values.rows(chosen.ref, { ...query, start, count }).then(
      (page) => this.viewer.post({ type: 'rows', request, page }),
      (error: Error) => this.viewer.post({ type: 'refusal', request, message: error.message }),
    );
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#throttle.dispose();
    this.#listeners.dispose();
  }

  async #refresh(): Promise<void> {
    this.#isDue = this.#isAsking;
    if (this.#isAsking || this.#isDisposed || !this.viewer.isWatching()) return;
    this.#isAsking = true;
    const { repl, ref } = this.chosen;
    try {
      const node = await repl.values.describe(ref);
      this.name = oneLine((ref.steps.length > 0 && node.path) || node.name);
      this.#line = node.line;
      await this.#postPicture(node);
      this.#postHeading(node.isStale ? STALE : undefined);
    } catch (error) {
      // A statement has no value while it runs again, and the end of the run asks once more.
      const isWaiting = repl.status.state === 'running';
      this.#postHeading(isWaiting ? 'Waiting for the run to end.' : (error as Error).message);
    }
    this.#isAsking = false;
    if (this.#isDue) this.request();
  }

  async #postPicture(node: ValueNode): Promise<void> {
    const { repl, ref } = this.chosen;
    // Rendering JSX runs its components. A log in one changes the notes, which must not render it
    // again, and so on for ever.
    const notes = repl.notes(ref.file).filter(({ kind }) => kind !== 'log');
    const cause = JSON.stringify([this.#statusChanges, node.preview, notes.map(({ id }) => id)]);
    if (this.#shown?.kind === 'html' && this.#shown.cause === cause) return;
    const picture = await repl.values.picture(ref);
    const json = JSON.stringify(picture);
    // A table's picture holds no cells, so only the page can tell whether they differ.
    if (json !== this.#shown?.json || picture.kind === 'table') {
      this.#post({ type: 'picture', subject: this.subject, picture });
    }
    this.#shown = { kind: picture.kind, json, cause };
  }

  #postHeading(warning: string | undefined): void {
    const file = this.repls.names.labelOf(this.chosen.ref.file);
    const place = this.#line === undefined ? file : `${file}:${this.#line}`;
    this.#post({ type: 'heading', subject: this.subject, name: this.name, place, warning });
  }

  #post(message: ToPage): void {
    if (!this.#isDisposed) this.viewer.post(message);
  }
}
