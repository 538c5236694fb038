// Keeps callbacks running when, and in the order in which, they would in a fresh run.
import type { Reason } from '../../protocol/worker-messages';
import type { Invalidation } from './invalidation';
import type { Observer } from './observer';
import type { Statement, Turn } from './turn';

const because = (statement: Statement | undefined): Reason => ({
  kind: 'timing',
  statement: statement?.code.id,
});

export class Timing {
  /** The turns of the update that is under way. */
  private readonly recent = new Set<Turn>();
  private readonly deferring = new WeakSet<Statement>();
  private furthest = -1;
  private lastStop: Statement | undefined;

  constructor(
    private readonly observer: Observer,
    private readonly plan: Invalidation,
  ) {}

  /** Its callbacks would run during the awaits below it, so those cannot be skipped. */
  turnEnded(turn: Turn): void {
    const statement = turn.statement!;
    this.recent.add(turn);
    this.furthest = Math.max(this.furthest, turn.position);
    if (turn.leavesWork) this.deferring.add(statement);
    else if (!statement.isAsync) return;
    for (const { isAsync, turn: later } of this.plan.order.slice(turn.position + 1)) {
      if (!isAsync || !later) continue;
      if (turn.leavesWork) this.plan.invalidate(later, because(statement));
      else turn.hasSkippedWaits = true;
    }
  }

  /** An update can go back up the file. These have then queued their work ahead of the statement's. */
  aheadOf(statement: Statement): Turn[] {
    if (statement.position > this.furthest || !this.deferring.has(statement)) return [];
    return [...this.recent].filter(
      (turn) =>
        turn.isAlive && !turn.isKept && turn.leavesWork && turn.position > statement.position,
    );
  }

  putBehind(statement: Statement, turns: readonly Turn[]): void {
    for (const turn of turns) this.plan.invalidate(turn, because(statement));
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
      if (isAffected && !this.recent.has(turn)) plan.invalidate(turn, because(stop));
    }
  }

  updateEnded(): void {
    this.followStop();
    this.recent.clear();
    this.furthest = -1;
  }
}
