// Brings one live file to the state of a fresh run, by running what has to run.
import type { LiveRequest, Reason } from '../../protocol/worker-messages';
import { flush, queue, send } from '../../runtime/channel';
import { Execution, setOwner } from '../../runtime/code/ownership';
import { enterMicrotask, type Task, type Work } from '../../runtime/code/task';
import { reportError } from '../../runtime/errors/error-report';
import { startRecording } from '../../runtime/record/recorder';
import { showResult } from '../../runtime/run/results';
import { Steps, type Outcome } from '../../runtime/run/steps';
import { queueReports } from '../../runtime/sites';
import { dom } from '../dom/dom';
import { environment } from '../host/environment';
import { process, setImmediate } from '../host/node';
import { close, prepareImport } from '../modules/loader';
import type { Unit } from '../modules/unit';
import { createUnit, outdate } from '../modules/units';
import { fromOutside } from '../packages/outside';
import { ownersOfLeftovers } from '../resources/leftovers';
import { setRunning, type RunEnd } from '../runs';
import { Invalidation } from './invalidation';
import { LiveModules } from './live-modules';
import { inCriticalSection, Observer, turnOfExecution } from './observer';
import { unrestorableFor } from './prediction';
import type { Region } from './region';
import { Statements } from './statements';
import { Timing } from './timing';
import { Turn, type Statement } from './turn';

/** A statement that runs this often in one update is in a cycle that only a new start can break. */
const MAX_TURNS = 8;
const activeResources = process.getActiveResourcesInfo.bind(process);

let lastExecution = 0;

export class LiveFile {
  readonly unit: Unit;
  readonly observer: Observer;
  readonly modules: LiveModules;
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
  private readonly disposing = new Set<Statement>();

  constructor(file: string) {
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
    this.observer.heap.renewDom = () => this.modules.outdate(dom.empty());
    this.observer.onCallbackUse = (callbackTurn) => this.checkTiming(callbackTurn);
    this.observer.onCallbackStart = (callbackTurn) => this.timing.watchOrder(callbackTurn);
    this.observer.suspects = () => [...this.plan.lingering];
  }

  *update(request: LiveRequest, task: Task): Work<RunEnd> {
    const { plan, unit } = this;
    if (request.chunk) unit.takeFormat(request.chunk);
    environment.enter(request.environment);
    dom.enter(unit.file, request.environment, request.chunk);
    if (request.isFirst) outdate([...request.changed.splice(0), ...dom.empty()]);
    if (request.isFirst && request.chunk) this.modules.outdateAdded(request.chunk);
    if (unit.isModule) yield enterMicrotask;
    // V8 may yet refuse the code, and then nothing must have changed.
    const steps = request.chunk && new Steps(request.chunk, unit);
    unit.becomeMain();
    if (request.records) startRecording(request.records);
    this.switchTo(undefined);
    this.observer.end.position = Infinity;
    if (steps) yield* this.runPreamble(steps, task);
    inCriticalSection(() => {
      this.modules.outdate(request.changed);
      this.statements.apply(request, steps, this.observer, plan);
      for (const [id, reason] of request.retry) {
        const turn = this.statements.byId.get(id)?.turn;
        if (turn) plan.invalidate(turn, reason, true);
      }
      this.timing.restoreOrder();
      for (const [turn, reason] of this.overdue) plan.invalidate(turn, reason);
      this.overdue.clear();
      if (steps || request.edit.count) this.renewDisposed();
    });
    task.onStop.add(() => this.cutShort());

    const counts = new Map<Statement, number>();
    for (let isSettled = false; !isSettled;) {
      if (!(yield* this.runWhatIsDue(request.id, counts, task))) return { isLost: true };
      const mayBeOutOfOrder = this.timing.meetsOlderWork() && !this.isSuperseded;
      this.finish();
      // What runs at once is put in order now, so that the update ends with the right notes.
      if (mayBeOutOfOrder) yield* this.letCallbacksRun();
      isSettled = !mayBeOutOfOrder || !inCriticalSection(() => this.timing.restoreOrder());
      if (!isSettled) this.observer.end.position = Infinity;
    }
    yield* close(plan.unclosed.splice(0), task);
    for (const { steps: holder } of this.disposing) yield* holder.dispose(task);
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
  }

  /** Takes every turn back, as if the file had never run. */
  takeBack(): Execution[] {
    this.switchTo(undefined);
    const turns = [
      this.observer.afterwards,
      ...this.plan.order.flatMap(({ turn }) => turn ?? []).reverse(),
    ];
    for (const turn of turns) this.plan.invalidate(turn, { kind: 'new' }, true);
    this.unit.detach();
    return this.plan.unclosed.splice(0);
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

  /** Gives false if it does not come to an end. */
  private *runWhatIsDue(id: number, counts: Map<Statement, number>, task: Task): Work<boolean> {
    for (
      let statement = this.nextToRun();
      statement && !this.isSuperseded;
      statement = this.nextToRun()
    ) {
      const queued = this.timing.inTheWayOf(statement);
      if (queued.length) {
        // A promise cannot be cancelled, so what they queued runs first, and is taken back with them.
        inCriticalSection(() => queued.forEach((turn) => this.observer.watchCallbacksOf(turn)));
        yield* this.letCallbacksRun();
        inCriticalSection(() => this.timing.takeBack(queued, statement));
        continue;
      }
      counts.set(statement, (counts.get(statement) ?? 0) + 1);
      if (counts.get(statement)! > MAX_TURNS) return false;
      yield* close(this.plan.unclosed.splice(0), task);
      yield* this.run(statement, id, task);
    }
    return true;
  }

  private nextToRun(): Statement | undefined {
    return inCriticalSection(() => {
      const statement = this.firstDue();
      if (statement) return statement;
      this.timing.followStop();
      return this.firstDue();
    });
  }

  private firstDue(): Statement | undefined {
    const { plan, observer } = this;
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

  /** What the transformer put before the statements: helpers, and the import of a JSX runtime. */
  private *runPreamble(steps: Steps<Unit>, task: Task): Work<void> {
    const { scope, execution } = this.unit;
    for (const index of steps.importsFirst()) {
      const step = steps.chunk.steps[index]!;
      if (step.statement >= 0) continue;
      const bindings = (step.import?.names ?? step.declares).map(([name]) => scope.binding(name));
      for (const binding of bindings) binding.restore({ state: 'var' });
      if (step.import) yield* (yield* prepareImport(steps, step, task)).run(execution, task);
      else yield* steps.run(index, execution, task);
      for (const binding of bindings) {
        this.observer.timelineOf(binding).initial = binding.save();
        fromOutside(binding.save().value);
        this.observer.conceal(binding);
      }
    }
  }

  private *run(statement: Statement, id: number, task: Task): Work<void> {
    const { plan, observer, unit } = this;
    const { code, steps, indices, reason } = statement;
    const execution = new Execution(unit.file, --lastExecution);
    const turn = (statement.turn = new Turn(statement, statement, execution));
    turnOfExecution.set(execution, turn);
    statement.reason = undefined;
    statement.tape.rewind();
    const unrestorable = new Set<Region>();
    observer.onUnrestorable = (region) => unrestorable.add(region);
    setOwner(undefined);
    this.switchTo(turn);
    setRunning(id, execution);
    send({ type: 'turn', id, statement: code.id, execution: execution.id!, reason: reason! });

    const resources = code.isInert ? 0 : activeResources().length;
    try {
      let outcome: Outcome | undefined;
      for (const index of indices) {
        const step = steps.chunk.steps[index]!;
        steps.enter(index, execution);
        if (step.import) yield* this.modules.import(steps, step, execution, task);
        else outcome = yield* steps.run(index, execution, task);
        if (step.disposes) this.disposing.add(statement);
        if (step.isLink && !turn.units.size)
          for (const [name] of step.declares) fromOutside(unit.scope.binding(name).value);
      }
      turn.halts = !!outcome?.hasReturned;
      setOwner(execution);
      queueReports();
      showResult(
        { ...code, execution: execution.id! },
        unit.scope,
        outcome?.value,
        execution.hasLogged,
      );
    } catch (error) {
      turn.halts = true;
      queueReports();
      queue({ type: 'failed', execution: execution.id!, error: reportError(error) });
    }
    setOwner(undefined);
    setRunning(id, undefined);
    // Comparing a large value takes a while, and its note need not wait.
    if (turn.reads.size > 0) flush();
    const hasDeferred =
      execution.deferrals > 0 || (!code.isInert && activeResources().length > resources);
    turn.leavesWork =
      statement.defers ||
      (statement.rank === 2 &&
        hasDeferred &&
        (!statement.isAsync || ownersOfLeftovers().has(execution)));
    if (turn.halts) plan.halting.add(turn);
    if (turn.leavesWork) plan.lingering.add(turn);
    this.switchTo(undefined);
    inCriticalSection(() => {
      this.timing.turnEnded(turn);
      for (const region of unrestorable) plan.rebuild(region, turn);
    });
  }

  private *letCallbacksRun(): Work<void> {
    yield (resume) => setImmediate(resume);
    this.switchTo(undefined);
  }

  /** What a top-level `using` held was disposed of when the last run ended. */
  private renewDisposed(): void {
    for (const { turn } of this.disposing)
      if (turn) this.plan.invalidate(turn, { kind: 'rebuild' });
    this.disposing.clear();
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
