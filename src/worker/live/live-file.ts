// Brings one live file to the state of a fresh run, by running what has to run.
import type { LiveRequest, Reason } from '../../protocol/worker-messages';
import { send } from '../../runtime/channel';
import { currentOwner, type Execution } from '../../runtime/code/ownership';
import type { Task, Work } from '../../runtime/code/task';
import { host } from '../../runtime/host';
import { startRecording } from '../../runtime/record/recorder';
import { Steps } from '../../runtime/run/steps';
import { queueReports } from '../../runtime/sites';
import { dom } from '../dom/dom';
import { environment } from '../host/environment';
import { clearTimeout, later, setImmediate } from '../host/node';
import { enterModule } from '../modules/entry-order';
import { close } from '../modules/loader';
import type { Unit } from '../modules/unit';
import { createUnit, outdate } from '../modules/units';
import type { RunEnd } from '../runs';
import { Effects } from './effects/effects';
import type { Ledger } from './effects/ledger';
import { sponsorOf } from './effects/sponsors';
import { Invalidation } from './invalidation';
import { LiveModules } from './live-modules';
import { footprintOf, inCriticalSection, Observer } from './observer';
import { Preamble } from './preamble';
import { unrestorableFor } from './prediction';
import { Clock } from './replay/clock';
import { Statements } from './statements';
import { Timing } from './timing';
import { Turn, type Statement } from './turn';
import { TurnRunner } from './turn-runner';

/** A statement that runs this often in one update is in a cycle that only a new start can break. */
const MAX_TURNS = 8;
/** Rather than make such data again in a new process, it marks the notes that are in doubt. */
const SLOW_DATA_MS = 500;
/** How often the files that it has read are looked at, unless that takes long. */
const POLL_MS = 400;

const includes = (ids: 'all' | number[], { code }: Statement): boolean =>
  ids === 'all' || ids.includes(code.id);

export class LiveFile {
  readonly unit: Unit;
  readonly observer: Observer;
  readonly modules: LiveModules;
  readonly effects: Effects;
  readonly clock = new Clock(() => this.plan.order);
  /** A newer update is waiting, so this one stops after the statement that it is in. */
  isSuperseded = false;
  /** An interrupt has left its records unsound. */
  isAbandoned = false;
  private readonly statements: Statements;
  private readonly plan: Invalidation;
  private readonly activity = new Map<Turn, number>();
  /** Turns to take back when the next update begins. */
  private readonly overdue = new Map<Turn, Reason>();
  private readonly timing: Timing;
  private readonly runner: TurnRunner;
  private readonly preamble: Preamble;
  private isUpdating = false;
  private poll: NodeJS.Timeout | undefined;

  constructor(
    file: string,
    ledger: Ledger,
    /** Whether the worker holds nothing but this file. */
    private readonly isAlone: () => boolean,
  ) {
    this.unit = createUnit(file);
    this.unit.state = 'running';
    Object.assign(this.unit.scope, { isInteractive: true, hasRecent: false });
    this.statements = new Statements(this.unit.scope);
    this.observer = new Observer(this.unit, (name) => this.statements.initialOf(name));
    this.plan = new Invalidation(this.observer);
    this.timing = new Timing(this.observer, this.plan, {
      settle: () => this.switchTo(undefined),
      runAgain: (turns) => this.runAgainSoon(turns),
    });
    this.modules = new LiveModules(this.observer, this.plan);
    this.preamble = new Preamble(this.observer, this.modules);
    this.runner = new TurnRunner(this, this.plan);
    this.effects = new Effects(this.observer, this.plan, ledger, {
      hold: (turn, action) => this.runner.hold(turn, action),
      wake: () => this.wake(),
      runNextTime: (turn) => this.overdue.set(turn, { kind: 'retried' }),
    });
    this.observer.heap.renewDom = () => this.modules.outdate(dom.empty());
    this.observer.onCallbackUse = (callbackTurn) => this.checkTiming(callbackTurn);
    this.observer.onCallbackStart = (callbackTurn) => this.timing.watchOrder(callbackTurn);
    this.observer.onOpaqueUse = (name, value) => this.guardConnections(name, value);
    this.observer.suspects = () => [...this.plan.lingering];
  }

  *update(request: LiveRequest, task: Task): Work<RunEnd> {
    const { plan, unit } = this;
    if (request.chunk) unit.takeFormat(request.chunk);
    environment.enter(request.environment);
    dom.enter(unit.file, request.environment, request.chunk);
    if (request.isFirst) outdate([...request.changed.splice(0), ...dom.empty()]);
    if (request.isFirst && request.chunk) this.modules.outdateAdded(request.chunk);
    const awaits = [...plan.order, ...(request.chunk?.steps ?? [])].some(({ isAsync }) => isAsync);
    if (unit.isModule) yield* enterModule(awaits, task);
    // V8 may yet refuse the code, and then nothing must have changed.
    const steps = request.chunk && new Steps(request.chunk, unit);
    unit.becomeMain();
    if (request.records) startRecording(request.records);
    this.switchTo(undefined);
    this.observer.end.position = Infinity;
    if (steps) yield* this.preamble.run(steps, task);
    this.isUpdating = true;
    inCriticalSection(() => this.takeEdit(request, steps));
    task.onStop.add(() => this.cutShort());

    const counts = new Map<Statement, number>();
    for (let isSettled = false; !isSettled;) {
      const failure = yield* this.runWhatIsDue(request, counts, task);
      if (failure) return failure;
      const mayBeOutOfOrder = this.timing.meetsOlderWork() && !this.isSuperseded;
      this.finish();
      // What runs at once is put in order now, so that the update ends with the right notes.
      if (mayBeOutOfOrder) yield* this.letCallbacksRun();
      isSettled = !mayBeOutOfOrder || !inCriticalSection(() => this.timing.restoreOrder());
      if (!isSettled) this.observer.end.position = Infinity;
    }
    if (!this.isSuperseded) plan.firstEdited = Infinity;
    yield* close(plan.unclosed.splice(0), task);
    for (const { steps: holder } of this.runner.disposing) yield* holder.dispose(task);
    this.rest();
    return { stop: plan.stop?.statement?.code.id };
  }

  /** Ends the time of whichever turn it was, and gives it to this one. */
  switchTo(next: Turn | undefined): void {
    const { observer, plan, activity } = this;
    inCriticalSection(() => {
      const { current } = observer;
      queueReports();
      for (const turn of plan.lingering)
        if (turn.execution!.activity !== (activity.get(turn) ?? 0)) observer.watchCallbacksOf(turn);
      const findings = observer.close();
      plan.absorb(current, findings, activity);
      for (const callbackTurn of findings.callbackTurns)
        activity.set(callbackTurn, callbackTurn.execution!.activity);
      if (current.statement) activity.set(current, current.execution!.activity);
      for (const turn of activity.size > 2 * plan.order.length + 100 ? activity.keys() : [])
        if (!turn.isAlive) activity.delete(turn);
      observer.open(next ?? observer.afterwards);
    });
  }

  forgetRecord(): void {
    for (const { turn } of this.statements.forgetRecords())
      if (turn) this.overdue.set(turn, { kind: 'forgotten' });
    for (const deed of this.effects.ledger.all()) {
      this.effects.ledger.drop(deed);
      this.overdue.set(deed.turn, { kind: 'forgotten' });
    }
  }

  /** Takes every turn back, as if the file had never run. */
  takeBack(): Execution[] {
    this.stopWatching();
    this.switchTo(undefined);
    const turns = [
      this.observer.afterwards,
      ...this.plan.order.flatMap(({ turn }) => turn ?? []).reverse(),
    ];
    for (const turn of turns) this.plan.invalidate(turn, { kind: 'new' }, true);
    this.unit.detach();
    return this.plan.unclosed.splice(0);
  }

  stopWatching(): void {
    clearTimeout(this.poll);
  }

  /** For when its records cannot be trusted. */
  executions(): Execution[] {
    return [...this.plan.unclosed, ...this.plan.order.flatMap(({ turn }) => turn?.execution ?? [])];
  }

  /** A statement's late work has shown that the awaits below it should not have been skipped. */
  private checkTiming(callbackTurn: Turn): void {
    this.timing.watchOrder(callbackTurn);
    if (!callbackTurn.hasSkippedWaits || this.observer.current.statement) return;
    callbackTurn.hasSkippedWaits = false;
    callbackTurn.statement!.defers = true;
    this.runAgainSoon([callbackTurn]);
  }

  private runAgainSoon(turns: readonly Turn[]): void {
    for (const turn of turns) this.overdue.set(turn, { kind: 'timing' });
    if (turns.length) send({ type: 'unsettled', file: this.unit.file });
  }

  private takeEdit(request: LiveRequest, steps: Steps<Unit> | undefined): void {
    const { plan, statements } = this;
    if (request.changed.length || request.isFirst) plan.firstEdited = -1;
    statements.apply(request, steps, this.observer, plan);
    this.modules.outdate(request.changed);
    const takeBack = (turn: Turn, reason: Reason): void => {
      plan.firstEdited = Math.min(plan.firstEdited, turn.position);
      plan.invalidate(turn, reason, true);
    };
    for (const [id, reason] of request.retry) {
      const turn = statements.byId.get(id)?.turn;
      if (turn) takeBack(turn, reason);
    }
    for (const turn of this.runner.held)
      if (turn.isAlive && includes(request.permitted, turn.statement!))
        takeBack(turn, { kind: 'released' });
    // What they have left to do later is as the user has seen it.
    for (const { turn } of request.isSaved ? plan.order : []) {
      const sponsor = sponsorOf(turn?.execution);
      if (sponsor) sponsor.isPermitted = true;
    }
    this.effects.checkFiles();
    this.timing.restoreOrder();
    for (const [turn, reason] of this.overdue) plan.invalidate(turn, reason);
    this.overdue.clear();
    if (steps || request.edit.count) this.renewDisposed();
  }

  /** Gives why, if it does not come to an end. */
  private *runWhatIsDue(
    request: LiveRequest,
    counts: Map<Statement, number>,
    task: Task,
  ): Work<RunEnd | undefined> {
    for (;;) {
      const statement = this.isSuperseded ? undefined : this.nextToRun(counts);
      if (this.plan.needsNewProcess && request.mayRestart && this.hasNothingToLose())
        return { needsNewProcess: true };
      if (!statement) return undefined;
      const queued = this.timing.inTheWayOf(statement);
      if (queued.length) {
        // A promise cannot be cancelled, so what they queued runs first, and is taken back with them.
        inCriticalSection(() => queued.forEach((turn) => this.observer.watchCallbacksOf(turn)));
        yield* this.letCallbacksRun();
        inCriticalSection(() => this.timing.takeBack(queued, statement));
        continue;
      }
      counts.set(statement, (counts.get(statement) ?? 0) + 1);
      if (counts.get(statement)! > MAX_TURNS) return { isLost: true };
      yield* close(this.plan.unclosed.splice(0), task);
      this.plan.garbage.collectIfWorthIt();
      yield* this.preamble.renew(task);
      const isPermitted = includes(request.permitted, statement);
      const [turn, unrestorable] = yield* this.runner.run(
        statement,
        { id: request.id, isPermitted },
        task,
      );
      inCriticalSection(() => {
        this.timing.turnEnded(turn);
        for (const region of unrestorable) this.plan.rebuild(region, turn);
        if (unrestorable.size) this.plan.doubts.review(turn, this.effects.actors.has(turn));
      });
    }
  }

  private hasNothingToLose(): boolean {
    const { effects, plan } = this;
    const isSlowData = (turn: Turn): boolean =>
      this.clock.tookOf(turn) > SLOW_DATA_MS && !footprintOf(turn).some((each) => each.package);
    const hasKept = plan.order.some(({ turn }) => turn && (turn.isKept || isSlowData(turn)));
    return !effects.hasActed && effects.ledger.isEmpty && !hasKept && this.isAlone();
  }

  private nextToRun(counts: ReadonlyMap<Statement, number>): Statement | undefined {
    const { plan, effects } = this;
    return inCriticalSection(() => {
      let statement = this.firstDue();
      if (statement) return statement;
      this.timing.followStop();
      effects.settle();
      if ((statement = this.firstDue())) return statement;
      // A reading of the time is no reason to repeat an effect, nor to chase a statement's own jitter.
      const late = this.clock.firstOutdated(
        (turn) =>
          turn.isKept ||
          effects.actors.has(turn) ||
          !!plan.pins.holding(turn) ||
          (counts.get(turn.statement!) ?? 0) > 1,
      );
      if (late) plan.invalidate(late, { kind: 'clock' });
      return this.firstDue();
    });
  }

  private firstDue(): Statement | undefined {
    const { plan, observer } = this;
    for (const [turn, reason] of this.effects.due) {
      if (turn.isAlive) plan.firstEdited = Math.min(plan.firstEdited, turn.position);
      plan.invalidate(turn, reason, true);
    }
    this.effects.due.clear();
    for (;;) {
      while (plan.next < plan.order.length && !plan.order[plan.next]!.reason) plan.next++;
      const statement = plan.order[plan.next];
      if (!statement || statement.position > (plan.stop?.position ?? Infinity)) return undefined;
      const unrestorable = unrestorableFor(statement, observer);
      const by = new Turn(statement, statement);
      for (const region of unrestorable) plan.rebuild(region, by);
      if (plan.next === statement.position) return statement;
    }
  }

  private guardConnections(name: string, value: unknown): void {
    const sponsor = sponsorOf(currentOwner());
    if (sponsor?.file !== this || !sponsor.turn.isAlive || sponsor.turn.statement!.rank < 2) return;
    const address = this.effects.connections.use(sponsor.turn, name, value);
    if (address) this.effects.permit(sponsor, `use ${name}, which writes to ${address}`);
  }

  /** Something has happened between updates that calls for one. */
  private wake(): void {
    if (!this.isUpdating) send({ type: 'unsettled', file: this.unit.file });
  }

  /** Until the next update, it watches the files that it has read. */
  private rest(): void {
    this.isUpdating = false;
    for (const turn of this.plan.retracted.splice(0)) turn.release();
    if (this.effects.due.size) this.wake();
    const look = (): void => {
      const began = host.clock.now();
      if (this.isUpdating) return;
      if (this.effects.checkFiles()) return this.wake();
      this.poll = later(Math.max(POLL_MS, 50 * (host.clock.now() - began)), look);
    };
    this.stopWatching();
    this.poll = later(POLL_MS, look);
  }

  private *letCallbacksRun(): Work<void> {
    yield (resume) => setImmediate(resume);
    this.switchTo(undefined);
  }

  /** What a top-level `using` held was disposed of when the last run ended. */
  private renewDisposed(): void {
    for (const { turn } of this.runner.disposing)
      if (turn) this.plan.invalidate(turn, { kind: 'rebuild' });
    this.runner.disposing.clear();
  }

  private cutShort(): void {
    if (this.isAbandoned) return;
    const { current } = this.observer;
    if (current.statement) {
      current.halts = true;
      this.plan.halting.add(current);
    }
    this.switchTo(undefined);
    this.finish();
    this.rest();
  }

  /** Leaves the state as the run left it, for timers, hovers and selections. */
  private finish(): void {
    const { plan, observer } = this;
    inCriticalSection(() => {
      const stop = plan.stop?.statement;
      const end = (stop?.position ?? Infinity) + 0.5;
      // Statements past an error keep their results, but must not go on working.
      for (const turn of plan.lingering)
        if (turn.position > end) plan.invalidate(turn, { kind: 'timing' });
      this.timing.updateEnded();
      observer.end.position = end;
      for (const region of observer.heap.changed) region.travel(end);
      observer.open(observer.afterwards);
    });
  }
}
