import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { mayHaveExamples } from '../protocol/example-arrows';
import { QUICK_WHOLE_LENGTH, WHOLE_LENGTH } from '../protocol/whole-hits';
import type {
  Asked,
  Asker,
  Example,
  HostedRepl,
  HostEvents,
  HostOptions,
  LineCoverage,
  MarginNote,
  NoteDetail,
  Status,
  Tint,
  UpdateCause,
} from './api/host-types';
import type { Offers } from './api/offer-types';
import type { Run, Span } from './api/public-types';
import type { Edit, Source } from './api/source-types';
import type { ValueRef } from './api/value-types';
import { pointAround } from './attach/points';
import { ConsoleAccess } from './console/console-access';
import type { Document } from './documents/document';
import { cellAt, statementAt } from './documents/picking';
import { findChanges } from './editing/find-changes';
import { Evaluation } from './evaluation/evaluation';
import type { EvaluationRequest } from './evaluation/request';
import { exampleOf, examplesIn } from './examples/judge';
import { runExamples } from './examples/run-examples';
import { LiveMode } from './live/live-mode';
import { codeOf, fenceCount, isMarkdown } from './markdown/code-of';
import { runnableFences } from './markdown/fences';
import { RecordingAccess } from './record/recording-access';
import { INTERRUPTED, Supervisor } from './supervisor/supervisor';
import type { Target } from './targets/target';
import { workerTarget } from './targets/worker-target';
import { detail, peek } from './values/hovers';
import { ValueAccess } from './values/value-access';
import { Workspace } from './workspace';

/** The engine's face. Each thing that it does is done in a file of its own. */
class Engine extends EventEmitter<HostEvents> implements HostedRepl {
  private readonly workspace: Workspace;
  private readonly supervisor: Supervisor;
  readonly values: ValueAccess;
  readonly recording: RecordingAccess;
  readonly console: ConsoleAccess;
  private readonly live: LiveMode;
  private isClosed = false;

  constructor(
    options: HostOptions,
    readonly target: Target,
  ) {
    super();
    this.workspace = new Workspace(
      options,
      target,
      (output) => this.emit('output', output),
      (document) => this.emit('notes', document.name),
      () => this.emit('recorded'),
    );
    this.supervisor = new Supervisor(this.workspace, target, (status) =>
      this.emit('status', status),
    );
    this.values = new ValueAccess(this.workspace, this.supervisor);
    this.recording = new RecordingAccess(this.workspace.documents, this.supervisor);
    this.live = new LiveMode(this.workspace, this.supervisor);
    this.console = new ConsoleAccess(this.workspace, this.supervisor);
    if (target.isRunning) void this.supervisor.started();
  }

  askWith(asker: Asker): () => void {
    return this.workspace.asking.offer(asker);
  }

  get status(): Status {
    return this.supervisor.status;
  }

  async evaluate(request: Source & Asked): Promise<Run> {
    const selections = request.selections ?? (request.selection && [request.selection]);
    const { fresh: isFresh, addsDependencies } = request;
    const mayBeHeld = selections && this.workspace.options.liveEffects === 'hold' && !this.isClosed;
    const isLive = mayBeHeld && this.workspace.documents.find(request.file)?.isLive;
    const released = isLive && (await this.live.release(this.give(request), selections));
    return (
      released || this.begin(request, { kind: 'evaluate', selections, isFresh, addsDependencies })
    );
  }

  async profile(
    request: Source & { selections: readonly Span[] },
  ): Promise<{ run: Run; profile?: string }> {
    const run = await this.begin(request, { kind: 'profile', selections: request.selections });
    const hasRun = run.ran.length > 0 && !!this.supervisor.session;
    return { run, ...(hasRun && { profile: await this.values.profile() }) };
  }

  record(request: Source & { selections?: readonly Span[] }): Promise<Run> {
    return this.begin(request, { kind: 'record', selections: request.selections });
  }

  async evaluateInCall(
    request: Source & { selection: Span; moment: number },
  ): Promise<Run | undefined> {
    const { selection, moment } = request;
    const document = this.give(request);
    const { call } = await this.recording.view(moment);
    const found =
      call.location?.file === document.name &&
      !call.isTopLevel &&
      (await this.recording.statementAround(moment, selection));
    if (!found) return undefined;
    const span = selection.start === selection.end ? found.span : selection;
    return this.begin(request, {
      kind: 'inCall',
      selections: [span],
      call: { moment, statement: found.at },
    });
  }

  recordLive(file: string, isOn: boolean): void {
    this.workspace.documents.named(file).recordsLive = isOn;
  }

  async update(source: Source, cause: UpdateCause = 'typing'): Promise<Run> {
    if (this.isClosed) throw new Error('This Repl is closed. Open another.');
    return this.live.update(this.giveToRun(source), cause);
  }

  endLive(file: string): void {
    const document = this.workspace.documents.find(file);
    if (document) this.live.end(document);
  }

  forgetRecord(file: string): void {
    const document = this.workspace.documents.find(file);
    if (document)
      this.supervisor.session?.worker.send({ type: 'forgetRecord', file: document.file });
  }

  coverage(file: string): readonly LineCoverage[] {
    const document = this.workspace.documents.find(file);
    return document ? this.live.coverage(document) : [];
  }

  importedFiles(): string[] {
    return this.supervisor.session?.modules.files() ?? [];
  }

  notes(file: string): readonly MarginNote[] {
    const document = this.workspace.documents.find(file);
    return document ? this.workspace.margin.notes(document) : [];
  }

  tints(file: string): readonly Tint[] {
    const document = this.workspace.documents.find(file);
    return document ? this.workspace.margin.tints(document) : [];
  }

  setText(source: Source, edits?: readonly Edit[]): void {
    // Nothing imports Markdown, so it is of no interest until it has run.
    if (isMarkdown(source) && !this.workspace.documents.find(source.file)) return;
    this.give(source, edits).isOpen = true;
  }

  releaseText(file: string): void {
    this.endLive(file);
    const document = this.workspace.documents.find(file);
    document?.release();
    // The lines in the program's own stacks are those of the saved file again.
    if (!this.target.can.importUnsavedText && document && existsSync(document.file))
      document.read();
    this.clear(file);
  }

  clear(file?: string): void {
    const document = file === undefined ? undefined : this.workspace.documents.find(file);
    if (file === undefined || document) this.workspace.margin.clear(document);
    this.supervisor.session?.release();
  }

  async nextStatement(source: Source, offset: number): Promise<number | undefined> {
    const { text, language } = codeOf(source);
    const document = this.workspace.documents.named(source.file);
    document.language = language ?? document.language;
    const statements = await this.workspace.outlineOf(document, text).catch(() => []);
    const from = statementAt(statements, text, offset)?.end ?? offset;
    return statements.find(({ start }) => start >= from)?.start;
  }

  async cellAt(source: Source, offset: number): Promise<Span> {
    if (!isMarkdown(source)) return cellAt(source.text, offset);
    const { start = offset, end = offset } =
      runnableFences(source.text).find(
        ({ whole }) => whole.start <= offset && offset < whole.end,
      ) ?? {};
    return { start, end };
  }

  async peek(source: Source, offset: number): Promise<(Span & { text: string }) | undefined> {
    const { file, text } = codeOf(source);
    const { session } = this.supervisor;
    const document = this.workspace.documents.find(file);
    return session && document && peek(this.workspace, session, { document, text, offset });
  }

  async examples(source: Source): Promise<Example[]> {
    return examplesIn(this.workspace, this.supervisor.session, this.give(source));
  }

  exampleOf(noteId: number): Promise<string | undefined> {
    return exampleOf(this.workspace.margin, this.supervisor.session, noteId);
  }

  async runExamples(source: Source): Promise<Run[]> {
    const document = this.give(source);
    const units = isMarkdown(source)
      ? runnableFences(source.text)
      : [{ start: 0, end: source.text.length }];
    const { interrupts } = this.supervisor;
    // An interrupt can come before the first run, or between two.
    return runExamples(this.workspace, document, units, async (request) =>
      interrupts === this.supervisor.interrupts
        ? this.begin(source, request)
        : { status: 'interrupted', ran: [] },
    );
  }

  changesFor(ref: ValueRef, wanted: string): Promise<Offers> {
    return findChanges(
      { workspace: this.workspace, supervisor: this.supervisor, values: this.values },
      ref,
      wanted,
    );
  }

  detail(noteId: number): Promise<NoteDetail | undefined> {
    return detail(this.workspace.margin, this.supervisor.session, noteId);
  }

  copy(noteId: number, format: 'text' | 'json'): Promise<string> {
    return this.values.copy(noteId, format);
  }

  configure(settings: Omit<HostOptions, 'root'>): void {
    this.workspace.options = { ...settings, root: this.workspace.options.root };
  }

  async settle(): Promise<boolean> {
    return !!(await this.supervisor.session?.worker.query('settle', null));
  }

  finish({ wait, hasFailed }: { wait: number; hasFailed: boolean }): Promise<number | undefined> {
    return this.supervisor.finish(wait, hasFailed);
  }

  interrupt(): Promise<void> {
    return this.supervisor.interrupt(INTERRUPTED);
  }

  async restart(): Promise<void> {
    if (!this.isClosed) await this.supervisor.restart();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.supervisor.stop();
    this.workspace.compiler.stop();
  }

  private async begin(source: Source, asked: EvaluationRequest): Promise<Run> {
    if (this.isClosed) throw new Error('This Repl is closed. Open another.');
    const document = this.giveToRun(source, asked.kind === 'example');
    const { can } = this.target;
    const request = { ...asked };
    // Where a module cannot start anew, it keeps its scope.
    if (!can.rerunCode) request.selections ??= [{ start: 0, end: source.text.length }];
    if (can.publishScopes && request.selections)
      request.home = await pointAround(this.workspace, this.console, document, request.selections);
    return this.supervisor.run(
      (session) => new Evaluation(this.workspace, document, request, session),
    );
  }

  private giveToRun(source: Source, isCheck = false): Document {
    const document = this.give(source);
    if (mayHaveExamples(document.now.text))
      this.supervisor.keepWholeHitsOf(document.file, isCheck ? WHOLE_LENGTH : QUICK_WHOLE_LENGTH);
    return document;
  }

  private give(source: Source, edits?: readonly Edit[]): Document {
    const document = this.workspace.documents.named(source.file);
    const code = codeOf(source);
    // An edit to a fence's first or last line changes which text is code far from itself.
    const movesFence = code !== source && fenceCount(code.text) !== fenceCount(document.now.text);
    if (document.give(code, movesFence ? undefined : edits))
      this.workspace.margin.textChanged(document);
    return document;
  }
}

/** Starts no process until something is evaluated. */
export const createRepl = (options: HostOptions, target = workerTarget): HostedRepl =>
  new Engine(options, target);
