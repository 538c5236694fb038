import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { mayHaveExamples } from '../protocol/example-arrows';
import { QUICK_WHOLE_LENGTH, WHOLE_LENGTH } from '../protocol/whole-hits';
import type {
  AnnotatedFile,
  Asked,
  Asker,
  Crash,
  Example,
  HostedRepl,
  HostEvents,
  HostOptions,
  LineCoverage,
  Logpoint,
  MarginNote,
  NoteDetail,
  Status,
  Tint,
  UpdateCause,
} from './api/host-types';
import type { Offers } from './api/offer-types';
import type { Run, Span } from './api/public-types';
import type { Edit, Source } from './api/source-types';
import type { ValueRef, Values } from './api/value-types';
import { pointAround } from './attach/points';
import { ConsoleAccess } from './console/console-access';
import type { Document } from './documents/document';
import { findChanges } from './editing/find-changes';
import { hotReplace } from './editing/hot-replace';
import { Logpoints } from './editing/logpoints';
import { cellOrFenceAt, nextStatement } from './editing/navigation';
import { Evaluation } from './evaluation/evaluation';
import type { EvaluationRequest } from './evaluation/request';
import { exampleOf, examplesIn } from './examples/judge';
import { runExamples } from './examples/run-examples';
import { LiveMode } from './live/live-mode';
import { CrashNote } from './margin/crash-note';
import { codeOf, fenceCount, isMarkdown } from './markdown/code-of';
import { runnableFences } from './markdown/fences';
import { requestInCall } from './record/in-call';
import { RecordingAccess } from './record/recording-access';
import { INTERRUPTED, Supervisor } from './supervisor/supervisor';
import type { Target } from './targets/target';
import { workerTarget } from './targets/worker-target';
import { TestTarget, type TestRequest } from './tests/test-target';
import { detail, peek } from './values/hovers';
import { joinValues } from './values/joined-values';
import { ValueAccess } from './values/value-access';
import { Workspace } from './workspace';

/** The engine's face. Each thing that it does is done in a file of its own. */
class Engine extends EventEmitter<HostEvents> implements HostedRepl {
  private readonly workspace: Workspace;
  private readonly supervisor: Supervisor;
  private readonly tests: TestTarget;
  private readonly ownValues: ValueAccess;
  private readonly testValues: ValueAccess;
  readonly values: Values;
  private readonly recordings: Record<'worker' | 'tests', RecordingAccess>;
  /** The latest one's. */
  recording: RecordingAccess;
  readonly console: ConsoleAccess;
  private readonly live: LiveMode;
  private readonly crashNote: CrashNote;
  private readonly logpoints: Logpoints;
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
      () => this.recorded('worker'),
    );
    const announce = (): void => void this.emit('status', this.status);
    this.supervisor = new Supervisor(this.workspace, target, announce);
    this.tests = new TestTarget(this.workspace, {
      notes: (document) => this.emit('notes', document.name),
      status: announce,
      recorded: () => this.recorded('tests'),
    });
    this.workspace.onTextChanged = (document) => this.tests.textChanged(document);
    this.ownValues = new ValueAccess(this.workspace, this.supervisor);
    this.testValues = new ValueAccess(this.workspace, this.tests, this.tests.margin);
    this.values = joinValues(this.ownValues, this.testValues, () => this.recording.values);
    this.recordings = {
      worker: new RecordingAccess(this.workspace, this.supervisor, this.ownValues, target),
      tests: new RecordingAccess(this.workspace, this.tests, this.testValues),
    };
    this.recording = this.recordings.worker;
    this.crashNote = new CrashNote(this.workspace.margin, this.workspace.documents);
    this.live = new LiveMode(this.workspace, this.supervisor);
    this.console = new ConsoleAccess(this.workspace, this.supervisor);
    this.logpoints = new Logpoints(this.workspace, this.supervisor);
    this.workspace.onStops = (document) => {
      this.logpoints.refresh(document);
      if (document.isOpen) announce();
    };
    if (target.isRunning) void this.supervisor.started();
  }

  askWith(asker: Asker): () => void {
    return this.workspace.asking.offer(asker);
  }

  get status(): Status {
    const { status, session } = this.supervisor;
    if (this.target.can.noteOwnWork) {
      const open = [...this.workspace.documents.all()].filter(({ isOpen }) => isOpen);
      const loaded = open.filter((each) => session?.modules.has(each)).map(({ name }) => name);
      return { ...status, loaded };
    }
    const { isRunning, runner } = this.tests;
    if (!isRunning && !runner) return status;
    const state = isRunning || status.state === 'running' ? 'running' : 'idle';
    return { ...status, state, runner };
  }

  async evaluate(request: Source & Asked): Promise<Run> {
    const selections = request.selections ?? (request.selection && [request.selection]);
    const testing = this.test(request, { kind: 'evaluate', selections });
    const tested = testing && (await testing);
    if (tested) return tested;
    const { workspace, target } = this;
    const session = target.replace && (await this.supervisor.started());
    const replaced =
      session && (await hotReplace(this.give(request), selections, { workspace, session, target }));
    if (replaced) return replaced;
    const { fresh: isFresh, addsDependencies } = request;
    const mayBeHeld = selections && this.workspace.options.liveEffects === 'hold' && !this.isClosed;
    const isLive = mayBeHeld && this.workspace.documents.find(request.file)?.isLive;
    const released = isLive && (await this.live.release(this.give(request), selections));
    return (
      released || this.begin(request, { kind: 'evaluate', selections, isFresh, addsDependencies })
    );
  }

  async profile(
    request: Source & { selections?: readonly Span[] },
  ): Promise<{ run: Run; profile?: string }> {
    const run = await this.begin(request, { kind: 'profile', selections: request.selections });
    const hasRun = run.ran.length > 0 && !!this.supervisor.session;
    return { run, ...(hasRun && { profile: await this.ownValues.profile() }) };
  }

  async record(request: Source & { selections?: readonly Span[] }): Promise<Run> {
    // An application's code is ready to be recorded, and must not run again unasked.
    if (this.target.can.forwardCalls) {
      await this.recording.start();
      return request.selections ? this.evaluate(request) : { status: 'ok', ran: [] };
    }
    const asked = { kind: 'record', selections: request.selections } as const;
    const testing = this.test(request, asked);
    const tested = testing && (await testing);
    if (!tested) this.recording = this.recordings.worker;
    return tested ?? this.begin(request, asked);
  }

  async evaluateInCall(
    request: Source & { selection: Span; moment: number },
  ): Promise<Run | undefined> {
    if (this.recording !== this.recordings.worker) return undefined;
    const asked = await requestInCall(this.recording, this.give(request), request);
    return asked && this.begin(request, asked);
  }

  recordLive(file: string, isOn: boolean): void {
    this.workspace.documents.named(file).recordsLive = isOn;
  }

  async update(source: Source, cause: UpdateCause = 'typing'): Promise<Run> {
    const testing = this.test(source, { kind: 'update', cause });
    const tested = testing && (await testing);
    const document = this.workspace.documents.named(source.file);
    // A file becomes a test file as its first test is typed.
    if (tested) this.live.end(document);
    else this.tests.endLive(document);
    return tested ?? this.live.update(this.giveToRun(source), cause);
  }

  endLive(file: string): void {
    const document = this.workspace.documents.find(file);
    if (document) this.live.end(document);
    if (document) this.tests.endLive(document);
  }

  forgetRecord(file: string): void {
    const document = this.workspace.documents.find(file);
    if (document)
      this.supervisor.session?.worker.send({ type: 'forgetRecord', file: document.file });
  }

  coverage(file: string): readonly LineCoverage[] {
    const document = this.workspace.documents.find(file);
    if (!document) return [];
    return document.isLive ? this.live.coverage(document) : this.tests.coverage(document);
  }

  importedFiles(): string[] {
    return [...(this.supervisor.session?.modules.files() ?? []), ...this.tests.importedFiles()];
  }

  notes(file: string): readonly MarginNote[] {
    const document = this.workspace.documents.find(file);
    if (!document) return [];
    const [own, ofTests] = [
      this.workspace.margin.notes(document),
      this.tests.margin.notes(document),
    ];
    return ofTests.length ? [...own, ...ofTests].sort((a, b) => a.line - b.line) : own;
  }

  showCrash(crash?: Crash): void {
    this.crashNote.show(crash);
  }

  async annotatedFiles(): Promise<AnnotatedFile[]> {
    const { workspace } = this;
    return [...workspace.documents.all()].flatMap((document) => {
      const { file } = document;
      if (!this.notes(file).length || !existsSync(file)) return [];
      // Reading it moves the notes to where their lines are now.
      const { text } = workspace.read(document);
      return { file, text: document.markupOf(text) ?? text, notes: this.notes(file) };
    });
  }

  tints(file: string): readonly Tint[] {
    const document = this.workspace.documents.find(file);
    return document
      ? [this.workspace, this.tests].flatMap(({ margin }) => margin.tints(document))
      : [];
  }

  setText(source: Source, edits?: readonly Edit[]): void {
    // Nothing imports Markdown, so it is of no interest until it has run.
    if (isMarkdown(source) && !this.workspace.documents.find(source.file)) return;
    const document = this.give(source, edits);
    if (document.isOpen) return;
    document.isOpen = true;
    if (this.target.can.noteOwnWork) this.emit('status', this.status);
  }

  setLogpoints(file: string, logpoints: readonly Logpoint[]): void {
    if (this.target.can.noteOwnWork)
      this.logpoints.set(this.workspace.documents.named(file), logpoints);
  }

  releaseText(file: string): void {
    this.endLive(file);
    const document = this.workspace.documents.find(file);
    document?.release();
    // The lines in the program's own stacks are those of the saved file again.
    if (!this.target.can.importUnsavedText && document && existsSync(document.file))
      document.read();
    // The notes that tests have left in a file are there when it is opened again.
    if (document) this.workspace.margin.clear(document, this.target.can.noteOwnWork);
    if (document) this.tests.release(document);
    this.supervisor.session?.release();
  }

  clear(file?: string): void {
    const document = file === undefined ? undefined : this.workspace.documents.find(file);
    if (file === undefined || document) this.workspace.margin.clear(document);
    if (file === undefined || document) this.tests.clear(document);
    this.supervisor.session?.release();
  }

  nextStatement(source: Source, offset: number): Promise<number | undefined> {
    return nextStatement(this.workspace, source, offset);
  }

  async cellAt(source: Source, offset: number): Promise<Span> {
    return cellOrFenceAt(source, offset);
  }

  testsIn(source: Source): ReturnType<HostedRepl['testsIn']> {
    return this.tests.list(this.give(source));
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

  async changesFor(ref: ValueRef, wanted: string): Promise<Offers> {
    if (this.testValues.resultOf(ref)) throw new Error('A value of a test cannot be edited.');
    return findChanges(
      { workspace: this.workspace, supervisor: this.supervisor, values: this.ownValues },
      ref,
      wanted,
    );
  }

  async detail(noteId: number): Promise<NoteDetail | undefined> {
    const { workspace, supervisor, tests } = this;
    return (
      (await detail(workspace.margin, supervisor.session, noteId)) ??
      detail(tests.margin, tests.session, noteId)
    );
  }

  copy(noteId: number, format: 'text' | 'json'): Promise<string> {
    const values = this.tests.margin.group(noteId) ? this.testValues : this.ownValues;
    return values.copy(noteId, format);
  }

  configure(settings: Omit<HostOptions, 'root'>): void {
    this.workspace.options = { ...settings, root: this.workspace.options.root };
  }

  showPrivates(): void {
    this.workspace.options.showsPrivates = true;
    this.supervisor.session?.worker.send({ type: 'showPrivates' });
  }

  async settle(): Promise<boolean> {
    return !!(await this.supervisor.session?.worker.query('settle', null));
  }

  async finish({
    wait,
    hasFailed,
  }: {
    wait: number;
    hasFailed: boolean;
  }): Promise<number | undefined> {
    const hasTested = !!this.tests.runner;
    return (await this.supervisor.finish(wait, hasFailed)) ?? (hasTested ? 0 : undefined);
  }

  async interrupt(): Promise<void> {
    await Promise.all([this.supervisor.interrupt(INTERRUPTED), this.tests.interrupt()]);
  }

  async restart(): Promise<void> {
    if (!this.isClosed) await Promise.all([this.supervisor.restart(), this.tests.stop()]);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([this.supervisor.stop(), this.tests.stop()]);
    this.workspace.compiler.stop();
  }

  private recorded(by: 'worker' | 'tests'): void {
    this.recording = this.recordings[by];
    this.emit('recorded');
  }

  /** Gives no promise for a file that is sure to have no tests, so that its run starts at once. */
  private test(source: Source, request: TestRequest): Promise<Run | undefined> | undefined {
    if (this.isClosed) throw new Error('This Repl is closed. Open another.');
    const document = this.give(source);
    return this.tests.mayTake(document) ? this.tests.take(document, request) : undefined;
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
    if (document.give(code, movesFence ? undefined : edits)) this.workspace.textChanged(document);
    return document;
  }
}

/** Starts no process until something is evaluated. */
export const createRepl = (options: HostOptions, target = workerTarget): HostedRepl =>
  new Engine(options, target);
