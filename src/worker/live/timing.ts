// Keeps callbacks running when, and in the order in which, they would in a fresh run.
import type { Reason } from '../../protocol/worker-messages';
import { setImmediate } from '../host/node';
import type { Invalidation } from './invalidation';
import { Observer } from './observer';
import type { Statement, Turn } from './turn';

const because = (statement: Statement | undefined): Reason => ({
  kind: 'timing',
  statement: statement?.code.id,
});

export class Timing {
  /** The turns of the update that is under way that have left work. */
  private readonly queued = new Set<Turn>();
  private readonly deferring = new WeakSet<Statement>();
  private readonly updateOf = new WeakMap<Turn, number>();
  private readonly checked = new WeakMap<Turn, number>();
  private updates = 0;
  private furthest = -1;
  private lastStop: Statement | undefined;

  constructor(
    private readonly observer: Observer,
    private readonly plan: Invalidation,
    /** Between updates: `settle` closes the books on what callbacks did, and `runAgain` asks for an update. */
    private readonly file: { settle(): void; runAgain(turns: readonly Turn[]): void },
  ) {}

  /** Its callbacks would run during the awaits below it, so those cannot be skipped. */
  turnEnded(turn: Turn): void {
    const statement = turn.statement!;
    this.updateOf.set(turn, this.updates);
    this.furthest = Math.max(this.furthest, turn.position);
    if (turn.leavesWork) {
      this.queued.add(turn);
      this.deferring.add(statement);
    } else if (!statement.isAsync) return;
    for (const { isAsync, turn: later } of this.plan.order.slice(turn.position + 1)) {
      if (!isAsync || !later) continue;
      if (turn.leavesWork) this.plan.invalidate(later, because(statement));
      else turn.hasSkippedWaits = true;
    }
  }

  /**
   * An update can go back up the file, to a statement whose work must be queued first, or because
   * one that has queued work is taken back. This gives all that have queued some by then.
   */
  inTheWayOf(statement: Statement): Turn[] {
    if (statement.position > this.furthest) return [];
    const queued = [...this.queued].filter((turn) => !turn.isKept);
    const isInTheWay = (turn: Turn): boolean =>
      !turn.isAlive || (this.deferring.has(statement) && turn.position > statement.position);
    return queued.some(isInTheWay) ? queued : [];
  }

  /** Call when their work has had its chance to run. */
  takeBack(turns: readonly Turn[], statement: Statement): void {
    const { afterwards } = this.observer;
    for (const turn of turns) {
      this.queued.delete(turn);
      if (turn.position > statement.position || turn.activeIn.has(afterwards))
        this.plan.invalidate(turn, because(statement));
    }
    if (afterwards.writes.size) this.plan.invalidate(afterwards, because(statement));
  }

  /** A new statement's callback runs after all the old ones, wherever it stands in the file. */
  watchOrder(callbackTurn: Turn): void {
    if (!this.observer.current.statement && this.mayBeOutOfOrder(callbackTurn))
      setImmediate(() => this.checkOrder());
  }

  private checkOrder(): void {
    if (Observer.active !== this.observer || this.observer.current.statement) return;
    this.file.settle();
    this.file.runAgain(this.outOfOrder());
  }

  /** Whether a callback, after the run, may have met those of another update in a way not yet looked at. */
  private mayBeOutOfOrder(callbackTurn: Turn): boolean {
    if (this.checked.get(callbackTurn) === callbackTurn.lateReads.size) return false;
    this.checked.set(callbackTurn, callbackTurn.lateReads.size);
    return this.activeAfterwards().some((turn) => this.areApart(turn, callbackTurn));
  }

  /** The turns of different updates whose callbacks share something that one of them changed. */
  private outOfOrder(): Turn[] {
    const active = this.activeAfterwards();
    const groups = [...this.observer.afterwards.writes].map((cell) =>
      active.filter((turn) => turn.lateReads.has(cell)),
    );
    const isMixed = groups.some((turns) => turns.some((turn) => this.areApart(turn, turns[0]!)));
    return isMixed ? groups.flat() : [];
  }

  /** Gives whether anything has to run for that. */
  restoreOrder(): boolean {
    const turns = this.outOfOrder();
    for (const turn of turns) this.plan.invalidate(turn, because(undefined));
    return turns.length > 0;
  }

  meetsOlderWork(): boolean {
    const hasDeferred = [...this.queued].some((turn) => turn.isAlive);
    return hasDeferred && this.activeAfterwards().some((turn) => !this.isRecent(turn));
  }

  /** An error that comes, goes or moves changes what the callbacks of the statements above it find. */
  followStop(): void {
    const { plan, observer } = this;
    const stop = plan.stop?.statement;
    if (stop === this.lastStop) return;
    this.lastStop = stop;
    if (observer.afterwards.writes.size) plan.invalidate(observer.afterwards, because(stop));
    for (const turn of plan.lingering) {
      const isAffected = [...turn.lateReads].some((cell) => cell.isWrittenAfter(turn.position));
      if (isAffected && !this.isRecent(turn)) plan.invalidate(turn, because(stop));
    }
  }

  updateEnded(): void {
    this.followStop();
    this.queued.clear();
    this.furthest = -1;
    this.updates++;
  }

  /** It ran in the update that is under way, and has not been taken back. */
  private isRecent(turn: Turn): boolean {
    return turn.leavesWork ? this.queued.has(turn) : this.updateOf.get(turn) === this.updates;
  }

  private activeAfterwards(): Turn[] {
    const { afterwards } = this.observer;
    return [...this.plan.lingering].filter((turn) => turn.activeIn.has(afterwards) && !turn.isKept);
  }

  private areApart(a: Turn, b: Turn): boolean {
    return this.updateOf.get(a) !== this.updateOf.get(b);
  }
}
