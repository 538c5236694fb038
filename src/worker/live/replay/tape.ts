// What one statement got from the clock, from chance and from the network, to give it again.
import { queue } from '../../../runtime/channel';
import { currentOwner, type Execution } from '../../../runtime/code/ownership';
import { turnOfExecution } from '../observer';
import type { Start } from './clock';

/** How many results of one kind of call a statement's tape holds. */
const MAX_RESULTS = 1000;

export class Tape {
  /** The results of each kind of call, in the order of the calls. */
  private readonly results = new Map<string, unknown[]>();
  private readonly counts = new Map<string, number>();
  /** Things that last for one run of the statement. */
  scratch = new Map<string, unknown>();

  /** When it first read the clock. */
  start: Start | undefined;

  /** `spare` has the results of statements that were deleted. */
  constructor(private readonly spare?: Tape) {}

  rewind(): void {
    this.counts.clear();
    this.scratch = new Map();
  }

  isFull(call: string): boolean {
    return (this.counts.get(call) ?? 0) >= MAX_RESULTS;
  }

  /** The place for this call's result, which holds one already if the call has been made before. */
  next<Result>(call: string): {
    result: Result | undefined;
    set(result: Result | undefined): void;
  } {
    const index = this.counts.get(call) ?? 0;
    this.counts.set(call, index + 1);
    const results =
      this.results.get(call) ??
      (call.startsWith('fetch') ? this.spare?.take(call) : undefined) ??
      [];
    this.results.set(call, results);
    return {
      result: results[index] as Result | undefined,
      set: (result) => void (index < MAX_RESULTS && (results[index] = result)),
    };
  }

  handOver(): void {
    for (const [call, results] of this.results)
      if (call.startsWith('fetch')) this.spare?.results.set(call, results);
  }

  /** Returns whether there was anything to forget. */
  forget(): boolean {
    const had = this.results.size > 0 || !!this.start;
    this.results.clear();
    this.start = undefined;
    return had;
  }

  /** A request has changed what this server would answer. */
  forgetResponses(address: string): void {
    for (const call of this.results.keys())
      if (call.startsWith(`fetch ${address} `)) this.results.delete(call);
    this.spare?.forgetResponses(address);
  }

  take(call: string): unknown[] | undefined {
    const results = this.results.get(call);
    this.results.delete(call);
    return results;
  }
}

/** The tape of the live statement that the running code belongs to. */
export function currentTape(): Tape | undefined {
  const owner = currentOwner();
  const turn = owner && turnOfExecution.get(owner);
  return turn?.isAlive ? turn.statement?.tape : undefined;
}

const marked = new WeakSet<Execution>();

export function markReplayed(owner = currentOwner()): void {
  if (owner?.id === undefined || marked.has(owner)) return;
  marked.add(owner);
  queue({ type: 'replayed', execution: owner.id });
}
