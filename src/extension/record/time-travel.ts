// Where in a recording the user is. The Calls view, the margin and the debugger all follow this.
import * as vscode from 'vscode';
import type { HostedRepl } from '../../engine/api/host-types';
import type { Frame, Span } from '../../engine/api/public-types';
import type { CallView, Recording, RecordingState } from '../../engine/api/recording-types';
import type { ValueRef } from '../../engine/api/value-types';
import { Throttle } from '../editor/throttle';
import type { LiveFiles } from '../live/live-files';
import type { FolderRepl, Repls } from '../repls/repls';
import { withRemark, type DebugValues } from './debug-values';

const REFRESH_MS = 200;

export class TimeTravel {
  readonly #change = new vscode.EventEmitter<void>();
  readonly #growth = new vscode.EventEmitter<void>();
  readonly #throttle = new Throttle(() => void this.#refresh(), REFRESH_MS);
  readonly #listeners: vscode.Disposable[];
  /** An answer that comes after a later question is dropped. */
  #lastChoice = 0;
  #path: [string, number][] | undefined;

  /** The Repl that recorded last. */
  owner: FolderRepl | undefined;
  state: RecordingState | undefined;
  chosen: CallView | undefined;
  /** The text in which the chosen call's lines and spans hold. */
  version: number | undefined;
  /** Of the debugger's session, while there is one. */
  debugValues: DebugValues | undefined;
  /** The notes of what was evaluated in the chosen call. */
  readonly askedNotes = new Set<number>();
  /** And by line, the values that have no note. */
  readonly answers = new Map<number, string>();

  readonly onChoice = this.#change.event;
  readonly onGrowth = this.#growth.event;

  constructor(
    private readonly repls: Repls,
    private readonly lives: LiveFiles,
  ) {
    const request = (): void => this.owner && this.#throttle.request();
    this.#listeners = [
      repls.onRecorded((owner) => this.follow(owner)),
      repls.onStatus(request),
      repls.onRemoval(request),
      lives.onSettle(request),
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) => document === this.document && request(),
      ),
    ];
    this.#setContext();
  }

  get repl(): HostedRepl {
    if (!this.owner) throw new Error('Nothing has been recorded. Run Gloss: Record File first.');
    return this.owner.repl;
  }

  get recording(): Recording {
    return this.repl.recording;
  }

  /** The one that holds the chosen call's function, if it is open. */
  get document(): vscode.TextDocument | undefined {
    const file = this.chosen?.call.location?.file;
    return file === undefined ? undefined : this.repls.names.documentOf(file);
  }

  /** The chosen call, if its function is in this document and has not been edited since. */
  chosenIn(document: vscode.TextDocument): CallView | undefined {
    const isCurrent =
      document === this.document && (this.version ?? document.version) === document.version;
    return isCurrent && !this.chosen?.isStale ? this.chosen : undefined;
  }

  follow(owner: FolderRepl): void {
    if (owner !== this.owner) this.leave();
    this.owner = owner;
    this.#throttle.request();
  }

  async choose(moment: number): Promise<void> {
    const choice = ++this.#lastChoice;
    const view = await this.recording.view(moment);
    const path = this.lives.all.length > 0 ? await this.recording.pathOf(moment) : undefined;
    if (choice !== this.#lastChoice) return;
    this.#path = path;
    this.#show(view);
  }

  /** Chooses a moment, and opens the code that ran then. */
  async visit(moment: number, place?: Frame): Promise<void> {
    await this.choose(moment);
    if (this.chosen?.moment !== moment) return;
    const location = place ?? this.chosen.location;
    if (!location) throw new Error('The code of that call has been deleted.');
    await this.reveal(location);
  }

  async reveal({ file, line, column }: Frame): Promise<void> {
    const position = new vscode.Position(line - 1, column - 1);
    const selection = new vscode.Range(position, position);
    await vscode.window.showTextDocument(this.repls.names.uriOf(file), { selection });
  }

  /** What the selection of an editor was in the chosen call. */
  async valueAt(
    document: vscode.TextDocument,
    { start, end }: Pick<vscode.Range, 'start' | 'end'>,
  ): ReturnType<Recording['valueAt']> {
    const chosen = this.chosenIn(document);
    const span = { start: document.offsetAt(start), end: document.offsetAt(end) };
    return chosen && this.recording.valueAt(chosen.moment, span);
  }

  async refAt(document: vscode.TextDocument, range: vscode.Range): Promise<ValueRef | undefined> {
    return (await this.valueAt(document, range))?.node.ref;
  }

  /** Where no statement can be run, as after a test, an expression still can. Says whether it has been. */
  async answer(document: vscode.TextDocument, span: Span): Promise<boolean> {
    const { chosen } = this;
    const node = chosen && (await this.recording.evaluateSelection(chosen.moment, span));
    if (!node) return false;
    this.answers.set(document.positionAt(span.end).line + 1, withRemark(node));
    this.#change.fire();
    return true;
  }

  keepNotes(ids: readonly number[]): void {
    for (const id of ids) this.askedNotes.add(id);
    this.#change.fire();
  }

  leave(): void {
    this.#lastChoice++;
    this.#path = undefined;
    this.#show(undefined);
  }

  dispose(): void {
    vscode.Disposable.from(
      ...this.#listeners,
      this.#throttle,
      this.#change,
      this.#growth,
    ).dispose();
  }

  #show(view: CallView | undefined): void {
    if (view?.moment !== this.chosen?.moment)
      [this.askedNotes, this.answers].forEach((each) => each.clear());
    this.chosen = view;
    this.version = this.document?.version;
    this.#setContext();
    this.#change.fire();
  }

  #setContext(): void {
    void vscode.commands.executeCommand('setContext', 'gloss.hasRecording', !!this.state);
    void vscode.commands.executeCommand('setContext', 'gloss.hasChosenCall', !!this.chosen);
  }

  async #refresh(): Promise<void> {
    const { owner, state: before } = this;
    const choice = this.#lastChoice;
    try {
      const isOpen = owner && this.repls.all.includes(owner);
      this.state = isOpen ? await owner.repl.recording.state() : undefined;
      this.#setContext();
      this.#growth.fire();
      const { chosen, state } = this;
      if (!chosen || choice !== this.#lastChoice) return;
      const isSame = !!state && state.id === (before ?? state).id;
      // A live update makes the calls anew, and the chosen one is looked for among them.
      const counterpart = state && this.#path && (await this.recording.find(this.#path));
      const isKept = isSame && (counterpart ?? chosen.call.call) === chosen.call.call;
      const moment = isKept ? chosen.moment : counterpart;
      const view = moment === undefined ? undefined : await this.recording.view(moment);
      if (choice === this.#lastChoice) this.#show(view);
    } catch {
      // The worker is busy or gone. Its next change of status brings another try.
      if (this.chosen && choice === this.#lastChoice) this.#show({ ...this.chosen, isStale: true });
    }
  }
}
