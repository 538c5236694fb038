// The time as a fresh run would find it: it passes while statements run, and not between edits.
import { host } from '../../../runtime/host';
import type { Statement, Turn } from '../turn';

/** A gap between two readings may be off by this much, or by this part of itself. */
const SLACK_MS = 5;
const SLACK_PART = 0.25;

/** Waits that were not waited again count as time that has passed. */
export const skipped = { milliseconds: 0 };

export const elapsed = (): number => host.clock.now() + skipped.milliseconds;

/** When a turn began, on the program's monotonic clock, and how far `Date` is ahead of that. */
export interface Start {
  at: number;
  epoch: number;
}

interface Reading extends Start {
  /** No statement above it has read the clock. */
  isFirst: boolean;
}

export class Clock {
  private readonly spans = new WeakMap<Turn, { began: number; took: number }>();
  private readonly readings = new Map<Turn, Reading>();

  constructor(private readonly order: () => readonly Statement[]) {}

  begin(turn: Turn): void {
    this.spans.set(turn, { began: elapsed(), took: 0 });
  }

  end(turn: Turn): void {
    const span = this.spans.get(turn)!;
    span.took = elapsed() - span.began;
  }

  /** The time now for code of this turn's. */
  read(turn: Turn): { now: number; reading: Reading } {
    const { began } = this.spans.get(turn)!;
    let reading = this.readings.get(turn);
    if (!reading) {
      const expected = this.expectedStart(turn);
      const { tape } = turn.statement!;
      const now = host.clock.now();
      tape.start = expected ??
        tape.start ?? { at: began - skipped.milliseconds, epoch: Date.now() - now };
      this.readings.set(turn, (reading = { ...tape.start, isFirst: !expected }));
    }
    return { now: reading.at + elapsed() - began, reading };
  }

  /** The first turn that would now read another time, as the statements above it take longer or shorter. */
  firstOutdated(isExempt: (turn: Turn) => boolean): Turn | undefined {
    for (const turn of this.readings.keys()) if (!turn.isAlive) this.readings.delete(turn);
    let last: Start | undefined;
    let gap = 0;
    for (const { turn } of this.readings.size > 1 ? this.order() : []) {
      const reading = turn && this.readings.get(turn);
      if (reading && last && !isExempt(turn)) {
        const off = Math.abs(last.at + gap - reading.at) + Math.abs(last.epoch - reading.epoch);
        if (off > Math.max(SLACK_MS, SLACK_PART * gap)) return turn;
      }
      if (reading) [last, gap] = [reading, 0];
      gap += this.tookOf(turn);
    }
    return undefined;
  }

  private expectedStart({ position }: Turn): Start | undefined {
    const order = this.order();
    let gap = 0;
    for (let index = position - 1; index >= 0; index--) {
      const { turn } = order[index]!;
      gap += this.tookOf(turn);
      const reading = turn && this.readings.get(turn);
      if (reading) return { at: reading.at + gap, epoch: reading.epoch };
    }
    return undefined;
  }

  tookOf(turn: Turn | undefined): number {
    return (turn && this.spans.get(turn)?.took) ?? 0;
  }
}
