// One worker's life as the engine sees it: its runs, and what its events do to the margin.
import type { Place } from '../../protocol/places';
import type {
  LiveRequest,
  RawError,
  RunRequest,
  SiteReport,
  WorkerEvent,
} from '../../protocol/worker-messages';
import type { ErrorReport } from '../api/host-types';
import { stackText } from '../api/stack-text';
import type { Document } from '../documents/document';
import { Placements } from '../documents/placements';
import { ScopeRecord } from '../documents/scope-record';
import { Entry, type Content } from '../margin/entry';
import { errorContent, errorEntries, plainReport, reporterOf } from '../margin/error-notes';
import type { Execution } from '../margin/execution';
import { oneHit } from '../margin/hits';
import type { WorkerLink } from '../processes/worker-link';
import type { Workspace } from '../workspace';
import { Answers } from './answers';
import { explainError } from './explain-error';
import { Modules } from './modules';

/** Whoever started a run, and wants to hear how it goes. */
export interface RunListener {
  started(execution: Execution): void;
  finished(execution: Execution, value: string | undefined): void;
  done(error: ErrorReport | undefined, end: WorkerEvent & { type: 'done' }): void;
}

/** What a session tells a live file, in a run or between runs. */
export interface LiveListener {
  began(event: WorkerEvent & { type: 'turn' }): Execution | undefined;
  failed(execution: Execution, error: () => ErrorReport): void;
  held(execution: Execution, action: string): void;
  doubted(execution: Execution, reason: string | undefined): void;
  unsettled(): void;
  drop(): void;
}

const MAX_UNCAUGHT = 1000;

export class Session {
  readonly worker: WorkerLink;
  readonly placements = new Placements();
  readonly modules: Modules;
  readonly live = new Map<Document, LiveListener>();
  /** The last statement that started, or the place of a `process.exit`. */
  private last: { execution?: number; place?: Place; variables?: string[] } = {};
  private readonly runs = new Map<
    number,
    { listener: RunListener; executions: Execution[]; live?: LiveListener }
  >();
  private readonly listenerOfExecution = new Map<number, RunListener>();
  private readonly sites = new Map<number, Entry>();
  private readonly uncaught = new Map<string, Entry[]>();
  private lastRun = 0;
  /** Ends the wait for the package that is loading. */
  private packageLoaded = (): void => {};
  private readonly answers: Answers;

  constructor(
    connect: (onEvent: (event: WorkerEvent) => void) => WorkerLink,
    private readonly workspace: Workspace,
  ) {
    this.modules = new Modules(workspace, this.placements);
    this.placements.onStops = (document) => workspace.onStops(document);
    this.answers = new Answers(workspace, this.modules, this.placements);
    this.worker = connect((event) => this.receive(event));
    void this.worker.ended.then(() => this.packageLoaded());
  }

  run(
    request: Omit<RunRequest, 'id'> | Omit<LiveRequest, 'id'>,
    listener: RunListener,
    executions: Execution[],
  ): void {
    const id = ++this.lastRun;
    const live =
      request.type === 'live'
        ? this.live.get(this.workspace.documents.at(request.file))
        : undefined;
    this.runs.set(id, { listener, executions, live });
    for (const execution of executions) this.listenerOfExecution.set(execution.id, listener);
    this.answers.doubtFiles();
    this.worker.together(() => {
      this.release();
      this.worker.send({ ...request, id });
    });
  }

  isRunning(listener: RunListener): boolean {
    return [...this.runs.values()].some((run) => run.listener === listener);
  }

  /** The worker has dropped its runs. */
  forgetRuns(): void {
    this.packageLoaded();
    this.runs.clear();
    this.listenerOfExecution.clear();
  }

  /** Undoes all that a file did in live mode. */
  dropLive(document: Document): void {
    this.live.get(document)?.drop();
    if (this.live.delete(document))
      this.worker.send({ type: 'endLive', file: document.file, keeps: false });
  }

  /** Lets the worker drop the values of notes that have gone. */
  release(): void {
    const sites = this.workspace.margin.released.splice(0);
    const retired = this.workspace.margin.retired.splice(0);
    for (const site of [...sites, ...retired]) this.sites.delete(site);
    if (sites.length + retired.length) this.worker.send({ type: 'release', sites, retired });
  }

  /** Says on the code that was running, or that ran last, that the worker has ended. */
  noteEnding(text: string, isClean: boolean, running: Execution | undefined): void {
    const { margin } = this.workspace;
    const owner = running ?? margin.execution(this.last.execution);
    const { place: thrownAt, variables } = this.last;
    const raw = { name: 'Error', message: text, text, frames: [], thrownAt, variables };
    const report = (): ErrorReport => {
      const { text: told, missingVariable } = explainError(
        raw,
        thrownAt && owner?.document.file,
        this.workspace,
        this.placements,
      );
      return {
        ...plainReport('Error', text),
        text: told,
        ...(missingVariable && { missingVariable }),
      };
    };
    const fixed = isClean ? undefined : report();
    const content: Content = fixed
      ? errorContent(() => fixed, true)
      : { kind: 'info', hits: oneHit(text) };
    const spot = this.last.place && this.placements.spotOf(this.last.place);
    const entry = spot && Entry.at(spot, owner, content);
    if (entry) margin.add(entry);
    if (owner && (!entry || (running && spot?.snippet !== owner.snippet))) {
      margin.add(Entry.after(owner, { ...content, isOrigin: !entry }));
    }
  }

  private receive(event: WorkerEvent): void {
    const { margin, documents } = this.workspace;
    switch (event.type) {
      case 'question':
        return void this.answers.to(event).then((output) => this.worker.answer(event.id, output));
      case 'output':
        return this.workspace.print({
          stream: event.stream,
          text: event.text,
          ...(event.hasNoLine && { hasNoLine: true }),
        });
      case 'site':
        return this.showSite(event);
      case 'uncaught':
        return this.showUncaught(event);
      case 'done':
        return this.finishRun(event);
      case 'started':
      case 'finished': {
        const execution = margin.execution(event.execution);
        const listener = this.listenerOfExecution.get(event.execution);
        this.last = { execution: event.execution };
        if (!execution) return undefined;
        return event.type === 'started'
          ? listener?.started(execution)
          : listener?.finished(execution, event.value);
      }
      case 'turn':
        return this.beginTurn(event);
      case 'failed': {
        const owner = margin.execution(event.execution);
        return (
          owner &&
          this.live.get(owner.document)?.failed(owner, this.showError(event.error, owner, 1).report)
        );
      }
      case 'held':
      case 'doubted': {
        const owner = margin.execution(event.execution);
        const live = owner && this.live.get(owner.document);
        return event.type === 'held'
          ? live?.held(owner!, event.action)
          : live?.doubted(owner!, event.reason);
      }
      case 'replayed':
      case 'reached': {
        const owner = margin.execution(event.execution);
        if (event.type === 'replayed' && owner) owner.isReplayed = true;
        if (event.type === 'reached') owner?.reach(event.chunk, event.offsets);
        return owner && margin.touch(owner.document);
      }
      case 'loadingPackage':
        this.packageLoaded();
        if (event.isLoading) this.packageLoaded = this.workspace.toolchains.waits.begin();
        return undefined;
      case 'recorded':
        return this.workspace.onRecorded();
      case 'wantsInput':
        return void this.askForInput(event.prompt);
      case 'unsettled':
        return this.live.get(documents.at(event.file))?.unsettled();
      case 'exiting':
        this.last = { ...event, execution: event.execution ?? this.last.execution };
        return undefined;
      case 'loaded':
        return this.modules.loaded(documents.at(event.file), event.chunk);
      case 'served': {
        const source = this.worker.served?.(event.chunk);
        if (source) this.modules.served.started(source);
        return this.release();
      }
      case 'emptied':
        if (!documents.at(event.file).isLive) documents.at(event.file).scope = new ScopeRecord();
        return margin.outdate(documents.at(event.file));
      case 'collected':
        this.modules.collected(event.chunk);
        return this.placements.remove(event.chunk);
      default:
        return undefined;
    }
  }

  private async askForInput(prompt: string | undefined): Promise<void> {
    const { asking } = this.workspace;
    const given = prompt === undefined ? asking.withdraw() : await asking.ask(prompt);
    if (given) this.worker.send({ type: 'input', ...given });
  }

  private beginTurn(event: WorkerEvent & { type: 'turn' }): void {
    const run = this.runs.get(event.id);
    const execution = run?.live?.began(event);
    if (!run || !execution) return;
    run.executions.push(execution);
    this.listenerOfExecution.set(execution.id, run.listener);
    this.last = { execution: execution.id };
    run.listener.started(execution);
  }

  private showSite({
    site,
    kind,
    execution,
    place,
    during,
    moment,
    count,
    first,
    last,
  }: SiteReport): void {
    const { margin } = this.workspace;
    const content = { kind, moment, hits: { count, first, last } };
    const known = this.sites.get(site);
    if (count === 0) return known && margin.remove(known);
    if (known && margin.has(known)) {
      known.content = content;
      return margin.touch(known.document);
    }
    const owner = margin.execution(execution);
    // What a superseded statement still does is in the output, and no longer in the margin.
    const isOrphan = known !== undefined || (execution !== undefined && (!owner || owner.isHeld));
    const spot = place && this.placements.spotOf(place);
    const entry = isOrphan
      ? undefined
      : spot
        ? Entry.at(spot, owner, content)
        : owner && Entry.after(owner, content);
    if (!entry) {
      margin.released.push(site);
      return this.release();
    }
    entry.site = site;
    if (during !== undefined) entry.during = { snippet: margin.execution(during)?.snippet };
    this.sites.set(site, entry);
    margin.add(entry);
  }

  private showError(
    raw: RawError,
    owner: Execution | undefined,
    count: number,
    isFatal?: true,
  ): { report: () => ErrorReport; entries: Entry[] } {
    const { margin, documents } = this.workspace;
    const places = { placements: this.placements, documents };
    const explained = explainError(raw, owner?.document.file, this.workspace, this.placements);
    const report = reporterOf(explained, places);
    const entries = errorEntries(raw, report, { owner, count }, places);
    for (const entry of entries) {
      Object.assign(entry.content, { moment: raw.moment, isFatal });
      entry.site = raw.site;
      margin.add(entry);
    }
    if (count === 1) this.workspace.print({ stream: 'stderr', text: stackText(report()) });
    return { report, entries };
  }

  private showUncaught({
    key,
    error,
    execution,
    count,
    isFatal,
  }: WorkerEvent & { type: 'uncaught' }): void {
    const { margin } = this.workspace;
    for (const entry of this.uncaught.get(key) ?? []) margin.remove(entry);
    if (this.uncaught.size > MAX_UNCAUGHT) this.uncaught.clear();
    // With no line of the program's in it, it goes on the statement that ran last.
    const isPlaced = error.thrownAt ?? error.frames.some((frame) => 'chunk' in frame);
    const owner = margin.execution(execution ?? (isPlaced ? undefined : this.last.execution));
    this.uncaught.set(key, this.showError(error, owner, count, isFatal).entries);
  }

  private finishRun(end: WorkerEvent & { type: 'done' }): void {
    const { margin } = this.workspace;
    const { id, failure } = end;
    const { listener, executions = [] } = this.runs.get(id) ?? {};
    this.runs.delete(id);
    for (const execution of executions) this.listenerOfExecution.delete(execution.id);
    if (!failure) return listener?.done(undefined, end);
    const { error } = failure;
    // An error from before any statement began has a place, or else goes on the first.
    const owner = margin.execution(
      failure.execution ?? (error.thrownAt ? undefined : executions[0]?.id),
    );
    const { report, entries } = this.showError(error, owner, 1);
    if (failure.execution === undefined) for (const entry of entries) margin.addRefusal(entry);
    listener?.done(report(), end);
  }
}
