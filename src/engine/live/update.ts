// One update of a live file, from the text to the Run.
import { LIVE_TIMEOUT_MS, MAX_SOURCE_LENGTH } from '../../protocol/limits';
import type { LiveRequest, WorkerEvent } from '../../protocol/worker-messages';
import type { ErrorReport } from '../api/host-types';
import type { Run } from '../api/public-types';
import { refusalOf } from '../building/refusal';
import type { Document } from '../documents/document';
import type { Spot } from '../documents/placements';
import { spotAt } from '../margin/error-notes';
import type { Execution } from '../margin/execution';
import { showRefusal } from '../margin/refusal';
import { CompilerFailure } from '../processes/compiler-process';
import type { Session } from '../session/session';
import type { PendingRun } from '../supervisor/pending-run';
import type { Supervisor } from '../supervisor/supervisor';
import { tooLarge } from '../text/read-text';
import type { Snapshot } from '../text/tracked-text';
import { ToolchainFailure } from '../toolchains/toolchain';
import { MAX_WAIT_MS } from '../toolchains/waits';
import type { Workspace } from '../workspace';
import type { LiveFile, LiveStatement } from './live-file';
import { planUpdate } from './plan-update';

/** A statement that takes this long puts the notes below it in doubt. */
const SLOW_MS = 100;

export interface UpdateContext {
  workspace: Workspace;
  supervisor: Supervisor;
  liveFile(session: Session): LiveFile;
  /** The updates of this file that the worker has, the oldest first. */
  sent: Set<Update>;
  /** Settles when the updates of other files that must come first are over. */
  turn: Promise<unknown>;
  /** The user has asked for it, and so for the effects of all its statements, or of these. */
  asked: 'start' | 'save' | 'fresh' | LiveStatement[] | undefined;
}

export class Update implements PendingRun {
  /** Settles when the worker is done with it. The caller may have been answered before. */
  readonly result: Promise<Run>;
  readonly answer: Promise<Run>;
  /** Settles when a newer update may begin. */
  readonly handedOver: Promise<void>;
  foremost: Execution | undefined;
  private readonly snapshot: Snapshot;
  private readonly ran = new Set<Execution>();
  private live: LiveFile | undefined;
  private isOvertaken = false;
  private isOver = false;
  private hasTimedOut = false;
  private wasLost = false;
  private hasReplacedWorker = false;
  private timer: NodeJS.Timeout | undefined;
  private resolve: {
    result(run: Run): void;
    answer(run: Run): void;
    reject(error: unknown): void;
  } = {
    result() {},
    answer() {},
    reject() {},
  };

  constructor(
    private readonly document: Document,
    private readonly context: UpdateContext,
    previous: Update | undefined,
    private readonly session: (wanted?: 'fresh') => Promise<Session>,
  ) {
    this.snapshot = document.now;
    this.result = new Promise((result) => (this.resolve.result = result));
    this.answer = new Promise((answer, reject) => Object.assign(this.resolve, { answer, reject }));
    this.handedOver = this.attempt(previous);
  }

  /** What it was permitted and has yet to finish, while the text is as it was then. */
  get stillAsked(): UpdateContext['asked'] {
    const { asked } = this.context;
    if (this.isOver || this.document.now.text !== this.snapshot.text) return undefined;
    return asked === 'fresh' && this.context.sent.has(this) ? 'start' : asked;
  }

  started(execution: Execution): void {
    this.foremost = execution;
    this.ran.add(execution);
    this.watchClock();
  }

  finished(execution: Execution, value: string | undefined): void {
    this.foremost = undefined;
    this.live?.ended(execution, { value });
    this.document.scope.add(execution.statement);
  }

  done(error: ErrorReport | undefined, end: WorkerEvent & { type: 'done' }): void {
    const { live } = this;
    const { stop, isLost, needsNewProcess } = end;
    if (!live) return;
    if (needsNewProcess) return void this.startOver();
    // The worker has not taken the edit, so the two no longer agree on the statements.
    if (error || isLost) live.isFirst = true;
    if (isLost && !this.wasLost && !this.isOvertaken) {
      this.wasLost = true;
      return void this.attempt(undefined);
    }
    if (error || isLost || this.isOvertaken)
      return this.end(error ? 'error' : 'interrupted', error);

    live.stopAt(live.firstHeld(live.byId.get(stop ?? NaN)));
    const outcome = live.stop?.outcome;
    if (typeof outcome === 'string') return this.end('interrupted');
    return outcome && 'error' in outcome ? this.end('error', outcome.error()) : this.end('ok');
  }

  end(status: Run['status'], error?: ErrorReport): void {
    if (this.isOver) return;
    this.isOver = true;
    clearTimeout(this.timer);
    this.context.sent.delete(this);
    const { live, foremost } = this;
    const cut = foremost && live?.byExecution.get(foremost);
    if (cut?.outcome === 'cut' && status !== 'ok') {
      live?.ended(foremost!, this.hasTimedOut ? 'timed out' : 'cut');
      if (!this.isOvertaken) live?.stopAt(cut);
    }
    const run = this.describe(status, error);
    this.resolve.answer(run);
    this.resolve.result(run);
  }

  /** A newer update has gone to the worker, or will go in the place of this one. */
  overtake(): void {
    this.isOvertaken = true;
    if (!this.context.sent.has(this)) this.end('interrupted');
    else this.resolve.answer(this.describe('interrupted'));
  }

  private describe(status: Run['status'], error?: ErrorReport): Run {
    const { lines } = this.document.now;
    const shown = [...this.ran].filter(({ standing }) => standing !== 'hidden');
    const snippets = [...new Set(shown.map(({ snippet }) => snippet))];
    const ran = snippets.map(({ span, firstLine }) =>
      span ? lines.lineAt(span.start) : firstLine,
    );
    const last = (this.live?.stop ?? this.live?.statements.at(-1))?.outcome;
    const value =
      status === 'ok' && typeof last === 'object' && 'value' in last ? last.value : undefined;
    return {
      status,
      ran: ran.sort((a, b) => a - b),
      ...(value !== undefined && { value }),
      ...(error && { error }),
    };
  }

  private async startOver(): Promise<void> {
    const { supervisor, sent } = this.context;
    this.hasReplacedWorker = true;
    clearTimeout(this.timer);
    sent.delete(this);
    if (this.isOvertaken) return this.end('interrupted');
    await supervisor.replace(supervisor.session!);
    return this.attempt(undefined);
  }

  private permissions(): Pick<LiveRequest, 'permitted' | 'isSaved' | 'isFresh' | 'mayRestart'> {
    const { asked, workspace } = this.context;
    const isHolding = workspace.options.liveEffects === 'hold' && typeof asked !== 'string';
    return {
      permitted: isHolding ? (asked ?? []).map(({ id }) => id) : 'all',
      isSaved: asked === 'save',
      isFresh: asked === 'fresh',
      mayRestart: !this.hasReplacedWorker && workspace.target.can.restart,
    };
  }

  private async attempt(previous: Update | undefined): Promise<void> {
    try {
      await this.perform(previous);
    } catch (error) {
      if (error instanceof CompilerFailure) return this.refuse('RangeError', error.message);
      if (error instanceof ToolchainFailure)
        return this.refuse(...refusalOf(error, this.document, this.snapshot));
      this.resolve.reject(error);
      this.end('error');
    }
  }

  private async perform(previous: Update | undefined): Promise<void> {
    const { document, snapshot } = this;
    const { workspace, supervisor, sent } = this.context;
    const { text } = snapshot;
    if (text.length > MAX_SOURCE_LENGTH) return this.refuse('RangeError', tooLarge(document.name));
    workspace.refreshConfiguration();
    const outlined = workspace.outlineOf(document, text);
    const early = this.session();
    early.catch(() => {});
    const outline = await outlined.finally(() => previous?.handedOver);
    const problem = outline.find(({ error }) => error)?.error;
    if (problem)
      return this.refuse(
        'SyntaxError',
        problem.message,
        spotAt(document, snapshot, problem.offset),
      );

    await early;
    await this.context.turn;
    if (this.context.asked === 'fresh') await this.session('fresh');
    while (!this.isOver) {
      const session = await this.session();
      const live = (this.live = this.context.liveFile(session));
      const plan = await planUpdate(live, { snapshot, outline }, workspace, session);
      if ('problem' in plan) return this.refuse('SyntaxError', plan.problem.message, plan.spot);
      const records = document.recordsLive && plan.request.isFirst;
      if (records) session.modules.startRecording(undefined);
      await session.modules.check(undefined);
      if (this.isOver) break;

      // A slow statement that the edit leaves alone is let finish, rather than started again.
      const running = [...sent].flatMap(
        ({ foremost }) => (foremost && live.byExecution.get(foremost)) ?? [],
      );
      const isInTheWay = running.some(
        (each) => each.outcome === 'cut' && (plan.reaches(each) || session.modules.hasChanged),
      );
      for (const older of sent) if (older !== this) older.overtake();
      if (isInTheWay) await supervisor.interrupt(undefined);
      if (session !== (await this.session()) || this.isOver) continue;

      workspace.margin.dropRefusals(document);
      plan.commit();
      const retry = this.retries(live);
      live.text = text;
      sent.add(this);
      session.run(
        {
          type: 'live',
          file: document.file,
          ...plan.request,
          ...this.permissions(),
          retry,
          records: records ? workspace.recordingBytes : undefined,
          supersedes: live.superseded.splice(0).map(({ id }) => id),
          changed: session.modules.takeChanged(),
        },
        this,
        [],
      );
      if (sent.size === 1) this.watchClock();
      break;
    }
    return undefined;
  }

  /** Statements that are as they were, but must run all the same. */
  private retries(live: LiveFile): LiveRequest['retry'] {
    const { margin } = this.context.workspace;
    const running = new Set([...this.context.sent].map(({ foremost }) => foremost));
    const mustRun = live.statements.filter(({ execution, outcome, outline }) => {
      if (!execution || running.has(execution)) return false;
      if (outcome === 'cut' || !margin.holds(execution)) return true;
      const hasFailed = typeof outcome === 'object' && 'error' in outcome;
      // What was missing may have been installed or written since.
      return (
        hasFailed && !!outline.specifiers && /MODULE_NOT_FOUND/.test(outcome.error().code ?? '')
      );
    });
    return mustRun.map(({ id }) => [id, { kind: 'retried' }]);
  }

  /** The limit is for one statement, and for a worker that is too busy to begin. */
  private watchClock(): void {
    const { workspace, supervisor } = this.context;
    const limit = Math.min(workspace.options.liveTimeout ?? LIVE_TIMEOUT_MS, 2 ** 31 - 1);
    // Building and loading modules is not the statement's doing.
    const { waits } = workspace.toolchains;
    const waitedBefore = waits.total;
    let excused = 0;
    const timeOut = (): void => {
      const more = Math.min(waits.total - waitedBefore, MAX_WAIT_MS) - excused;
      excused += more;
      if (more >= 1) return void (this.timer = setTimeout(timeOut, Math.max(more, SLOW_MS)));
      const isWaitingItsTurn = !this.foremost && supervisor.isBusyApartFrom(this);
      if (isWaitingItsTurn) return this.watchClock();
      this.hasTimedOut = true;
      return void supervisor.interrupt(
        `Stopped after ${limit} ms, the limit that gloss.liveTimeout sets`,
      );
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        if (this.foremost) this.live?.doubtAfter(this.foremost);
        this.timer = setTimeout(timeOut, limit - SLOW_MS);
      },
      Math.min(SLOW_MS, limit),
    );
  }

  /** A half-typed line runs nothing, and leaves the run under way and every note as they are. */
  private refuse(name: string, message: string, at?: Spot): void {
    if (this.isOver) return;
    const spot = at ?? spotAt(this.document, this.snapshot, 0);
    this.end('error', showRefusal(this.context.workspace.margin, name, message, spot));
  }
}
