import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import type { ApplicationWiring } from '../protocol/application';
import { pointAround } from './attach/points';
import { ConsoleAccess } from './console/console-access';
import type { Document } from './document';
import { Evaluation, type Manner } from './evaluation';
import type {
  Asker,
  Edit,
  HostedRepl,
  HostEvents,
  HostOptions,
  LineCoverage,
  MarginNote,
  NoteDetail,
  Source,
  Status,
  Tint,
} from './host-types';
import { LiveMode } from './live/live-mode';
import { detail, peek } from './looking';
import { cellAt, statementAt } from './picking';
import type { Run, Span } from './public-types';
import { RecordingAccess } from './record/recording-access';
import { INTERRUPTED, Supervisor } from './supervisor';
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

  constructor(options: HostOptions, application?: ApplicationWiring) {
    super();
    this.workspace = new Workspace(
      options,
      (output) => this.emit('output', output),
      (document) => this.emit('notes', document.name),
      () => this.emit('recorded'),
      application,
    );
    this.supervisor = new Supervisor(this.workspace, (status) => this.emit('status', status));
    this.values = new ValueAccess(this.workspace, this.supervisor);
    this.recording = new RecordingAccess(this.workspace, this.supervisor);
    this.live = new LiveMode(this.workspace, this.supervisor);
    this.console = new ConsoleAccess(this.workspace, this.supervisor);
    if (application) void this.supervisor.started();
  }

  askWith(asker: Asker): () => void {
    return this.workspace.asking.offer(asker);
  }

  get status(): Status {
    return this.supervisor.status;
  }

  async evaluate(
    request: Source & { selection?: Span; selections?: readonly Span[] },
  ): Promise<Run> {
    return this.begin(
      request,
      request.selections ?? (request.selection && [request.selection]),
      {},
    );
  }

  async profile(
    request: Source & { selections: readonly Span[] },
  ): Promise<{ run: Run; profile?: string }> {
    const run = await this.begin(request, request.selections, { profiles: true });
    const hasRun = run.ran.length > 0 && !!this.supervisor.session;
    return { run, ...(hasRun && { profile: await this.values.profile() }) };
  }

  record(request: Source & { selections?: readonly Span[] }): Promise<Run> {
    return this.begin(request, request.selections, { records: true });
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
    return this.begin(request, [span], { inCall: { moment, statement: found.at } });
  }

  recordLive(file: string, isOn: boolean): void {
    this.workspace.documents.named(file).recordsLive = isOn;
  }

  async update(source: Source): Promise<Run> {
    if (this.isClosed) throw new Error('This Repl is closed. Open another.');
    return this.live.update(this.give(source));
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
    this.give(source, edits).isOpen = true;
  }

  releaseText(file: string): void {
    this.endLive(file);
    const document = this.workspace.documents.find(file);
    document?.release();
    // The lines in an application's own stacks are those of the saved file again.
    if (this.workspace.application && document && existsSync(document.file)) document.read();
    this.clear(file);
  }

  clear(file?: string): void {
    const document = file === undefined ? undefined : this.workspace.documents.find(file);
    if (file === undefined || document) this.workspace.margin.clear(document);
    this.supervisor.session?.release();
  }

  async nextStatement(source: Source, offset: number): Promise<number | undefined> {
    const { text } = source;
    const document = this.workspace.documents.named(source.file);
    const statements = await this.workspace.outlineOf(document, text).catch(() => []);
    const from = statementAt(statements, text, offset)?.end ?? offset;
    return statements.find(({ start }) => start >= from)?.start;
  }

  async cellAt({ text }: Source, offset: number): Promise<Span> {
    return cellAt(text, offset);
  }

  async peek(
    { file, text }: Source,
    offset: number,
  ): Promise<(Span & { text: string }) | undefined> {
    const { session } = this.supervisor;
    const document = this.workspace.documents.find(file);
    return session && document && peek(this.workspace, session, { document, text, offset });
  }

  detail(noteId: number): Promise<NoteDetail | undefined> {
    return detail(this.workspace, this.supervisor.session, noteId);
  }

  copy(noteId: number, format: 'text' | 'json'): Promise<string> {
    return this.values.copy(noteId, format);
  }

  configure(settings: Omit<HostOptions, 'root'>): void {
    this.workspace.options = { ...settings, root: this.workspace.options.root };
  }

  async settle(): Promise<void> {
    await this.supervisor.session?.worker.query('settle', null);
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

  private async begin(
    source: Source,
    selections: readonly Span[] | undefined,
    manner: Manner,
  ): Promise<Run> {
    if (this.isClosed) throw new Error('This Repl is closed. Open another.');
    const document = this.give(source);
    if (this.workspace.application) {
      // A module of a running application keeps its scope.
      selections ??= [{ start: 0, end: source.text.length }];
      manner = {
        ...manner,
        home: await pointAround(this.workspace, this.console, document, selections),
      };
    }
    return this.supervisor.run(
      (session) => new Evaluation(this.workspace, document, selections, session, manner),
    );
  }

  private give(source: Source, edits?: readonly Edit[]): Document {
    const document = this.workspace.documents.named(source.file);
    if (document.give(source, edits)) this.workspace.margin.textChanged(document);
    return document;
  }
}

/** Starts no process until something is evaluated. */
export const createRepl = (options: HostOptions, application?: ApplicationWiring): HostedRepl =>
  new Engine(options, application);
