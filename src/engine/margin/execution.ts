import type { Statement } from '../../protocol/code';
import type { Tint } from '../api/host-types';
import type { Document } from '../documents/document';
import type { Snippet } from '../text/snippet';
import type { Entry } from './entry';

let lastId = 0;

/** One run of one statement, which owns the notes that it caused, in whatever file they stand. */
export class Execution {
  readonly entries = new Set<Entry>();
  /** None once it has been cleared, or if its turn never came. */
  tint: Tint['state'] | undefined = 'pending';
  /** Live mode: why it ran, whether it was given recorded results, and what it reached in each chunk. */
  reason: (() => string) | undefined;
  isReplayed = false;
  /** The name of the test that it is a run of. */
  test: string | undefined;
  /** Live mode: its notes may differ from a fresh run's; it was stopped before an effect. */
  isDoubted = false;
  isHeld = false;
  isCleared = false;
  /** It is all that a cursor or a selection asked for. */
  isSingledOut = false;
  hasDeferred = false;
  /** The site of the value that its statement had the time before. */
  previousSite: number | undefined;
  reached: Map<number, number[]> | undefined;
  /** `hidden`: a run does not get as far as it. `doubted`: a run is under way above it. `replaced`: it is running again. */
  standing: 'current' | 'hidden' | 'doubted' | 'replaced' = 'current';

  constructor(
    readonly document: Document,
    readonly snippet: Snippet,
    readonly statement: Pick<Statement, 'key' | 'declares'> & Partial<Pick<Statement, 'kind'>>,
    /** It is a piece of a statement, such as one expression. */
    readonly isPart: boolean,
    readonly id = ++lastId,
  ) {}

  /** The worker numbers these, below zero. */
  get isLive(): boolean {
    return this.id < 0;
  }

  reach(chunk: number, offsets: readonly number[]): void {
    this.reached ??= new Map();
    this.reached.set(chunk, [...(this.reached.get(chunk) ?? []), ...offsets]);
  }

  /** Whether running this is running `earlier` again. */
  supersedes(earlier: Execution): boolean {
    const mine = this.snippet.span;
    const theirs = earlier.snippet.span;
    if (!mine || !theirs) {
      const { key, declares } = earlier.statement;
      return (
        key === this.statement.key ||
        declares.some((name) => this.statement.declares.includes(name))
      );
    }
    if (theirs.end <= mine.start || mine.end <= theirs.start) return false;
    return !this.isPart || earlier.isPart || earlier.statement.key === this.statement.key;
  }
}
