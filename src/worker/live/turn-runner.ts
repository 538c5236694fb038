// Runs one statement of a live file, and stops it before an effect that it may not have.
import { flush, queue, send } from '../../runtime/channel';
import { Execution, setOwner } from '../../runtime/code/ownership';
import type { Task, Work } from '../../runtime/code/task';
import { reportError } from '../../runtime/errors/error-report';
import { hooks } from '../../runtime/hooks';
import { showResult } from '../../runtime/run/results';
import type { Outcome } from '../../runtime/run/steps';
import { queueReports } from '../../runtime/sites';
import { process, setImmediate } from '../host/node';
import { fromOutside } from '../packages/outside';
import { registry } from '../packages/registry';
import { closeLeftovers, ownersOfLeftovers } from '../resources/leftovers';
import { setRunning } from '../runs';
import { addSponsor, suspect, type Sponsor } from './effects/sponsors';
import { isLarge } from './heap';
import { heapSize } from './large/garbage';
import type { Invalidation } from './invalidation';
import type { LiveModules } from './live-modules';
import {
  footprintOf,
  inCriticalSection,
  silence,
  turnOfExecution,
  type Observer,
} from './observer';
import type { Region } from './region';
import { Turn, type Statement } from './turn';

const activeResources = process.getActiveResourcesInfo.bind(process);
const STOPPED = Symbol('stopped');

let lastExecution = 0;

interface File extends Pick<Sponsor['file'], 'effects' | 'clock'> {
  readonly observer: Observer;
  readonly modules: LiveModules;
  switchTo(next: Turn | undefined): void;
}

export class TurnRunner {
  /** The turns that were stopped before an effect. */
  readonly held = new Set<Turn>();
  /** Statements with a top-level `using` that have run. */
  readonly disposing = new Set<Statement>();
  private stopWaiting: (() => void) | undefined;
  /** The running turn has been stopped, for its own effect or for an earlier statement's. */
  private isStopped = false;

  constructor(
    private readonly file: File,
    private readonly plan: Invalidation,
  ) {}

  /** Gives the turn, and the regions that it found in a state that it should not have. */
  *run(
    statement: Statement,
    { id, isPermitted }: { id: number; isPermitted: boolean },
    task: Task,
  ): Work<[Turn, Set<Region>]> {
    const { plan, file } = this;
    const { observer, clock, effects } = file;
    const { code, reason } = statement;
    const execution = Object.assign(new Execution(observer.unit.file, --lastExecution), {
      endsPackages: true,
    });
    const turn = (statement.turn = new Turn(statement, statement, execution, reason));
    const sponsor = { turn, file, isPermitted };
    turnOfExecution.set(execution, turn);
    addSponsor(sponsor);
    statement.reason = hooks.stopping = undefined;
    statement.tape.rewind();
    this.isStopped = false;
    const unrestorable = new Set<Region>();
    observer.onUnrestorable = (region) => unrestorable.add(region);
    setOwner(undefined);
    file.switchTo(turn);
    observer.useUnnamed();
    setRunning(id, execution);
    send({ type: 'turn', id, statement: code.id, execution: execution.id!, reason: reason! });

    const resources = code.isInert ? 0 : activeResources().length;
    const bytes = code.isInert ? Infinity : heapSize();
    clock.begin(turn);
    try {
      const outcome = yield* this.untilStopped(this.runSteps(turn, task));
      clock.end(turn);
      turn.halts = !!outcome?.hasReturned;
      setOwner(execution);
      queueReports();
      showResult(
        { ...code, execution: execution.id! },
        observer.unit.scope,
        outcome?.value,
        execution.hasLogged,
      );
    } catch (error) {
      turn.halts = true;
      queueReports();
      if (!this.isStopped) this.fail(turn, error);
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
    if (hasDeferred || footprintOf(turn).some((region) => region.package))
      suspect('leftWork', sponsor);
    file.switchTo(undefined);
    inCriticalSection(() => {
      if (turn.loadsPackages !== 'no' || (turn.region && isLarge(turn.region)))
        turn.bytes = Math.max(0, heapSize() - bytes);
      effects.turnEnded(turn);
      for (const region of footprintOf(turn))
        if (region.package && registry.hasUsedAddon(region.package)) plan.cannotReset(region);
      plan.doubts.review(turn, effects.actors.has(turn));
      if (this.isStopped && !this.held.has(turn)) plan.invalidate(turn, { kind: 'retried' }, true);
    });
    return [turn, unrestorable];
  }

  /** It is the turn's code that is running now, whether its statement has ended or not. */
  hold(turn: Turn, action: string): void {
    if (this.held.has(turn)) return;
    const execution = turn.execution!;
    for (const each of this.held) if (!each.isAlive) this.held.delete(each);
    this.held.add(turn);
    queueReports();
    send({ type: 'held', execution: execution.id!, action });
    turn.halts = execution.isClosed = true;
    this.plan.halting.add(turn);
    silence(execution);
    // The statement that is running may be waiting for this one's work.
    this.isStopped ||= !!this.file.observer.current.statement;
    const { stopWaiting } = this;
    setImmediate(() => {
      closeLeftovers([execution]);
      (stopWaiting ?? (this.isStopped ? this.stopWaiting : undefined))?.();
    });
  }

  private *runSteps({ statement, execution, units }: Turn, task: Task): Work<Outcome | undefined> {
    const { steps, indices } = statement!;
    const { modules, observer } = this.file;
    let outcome: Outcome | undefined;
    for (const index of indices) {
      const step = steps.chunk.steps[index]!;
      steps.enter(index, execution!);
      if (step.import) yield* modules.import(steps, step, execution!, task);
      else outcome = yield* steps.run(index, execution!, task);
      if (this.isStopped) throw STOPPED;
      if (step.disposes) this.disposing.add(statement!);
      const isOfCore =
        step.isLink && !units.size && !footprintOf(observer.current).some((each) => each.package);
      for (const [name] of isOfCore ? step.declares : [])
        fromOutside(steps.scope.binding(name).value);
    }
    return outcome;
  }

  private *untilStopped<Result>(work: Work<Result>): Work<Result> {
    for (let next = work.next(); ;) {
      if (next.done) return next.value;
      const wait = next.value;
      let result: { value: unknown } | { error: unknown };
      try {
        const value = yield (resume, fail) => {
          let isOver = false;
          const once = (end: (value: unknown) => void) => (given?: unknown) => {
            if (isOver) return;
            isOver = true;
            this.stopWaiting = undefined;
            end(given);
          };
          this.stopWaiting = () => once(fail)(STOPPED);
          wait(once(resume), once(fail));
        };
        result = { value };
      } catch (error) {
        result = { error };
      }
      next = 'error' in result ? work.throw(result.error) : work.next(result.value);
    }
  }

  /** What an earlier copy of a package has left in the process may be why this one does not load. */
  private fail(turn: Turn, error: unknown): void {
    queue({ type: 'failed', execution: turn.execution!.id!, error: reportError(error) });
    const isLoading = turn.reason?.kind === 'package' && !!turn.statement!.code.specifiers;
    for (const region of isLoading ? footprintOf(turn) : [])
      if (region.package && registry.hasHadCopy(region.package)) this.plan.cannotReset(region);
  }
}
