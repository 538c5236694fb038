// All that is known of one object: what it held at some moments, and each recorded change between those.
import { listOf, type Contents } from './contents';
import type { Class } from './kinds';

/** What an object was seen to hold. */
export interface Checkpoint extends Contents {
  moment: number;
  /** It was still so just before this moment. */
  until: number;
  /** How many changes came before it. */
  changes: number;
  /** What differs from the checkpoint before was done by an assignment or a call that began then, or is 0. */
  explainedFrom: number;
}

/** Stands for the key of a change that a built-in method made. Its value is the name and the arguments. */
export const METHOD = Symbol('method');

/** A change is its moment, its key and its value, in turn. */
export const CHANGE = 3;

export class History {
  /** None for an object that is too large to copy. */
  checkpoints: Checkpoint[] = [];
  changeCount = 0;
  /** Those of its changes that the journal has handed out. */
  own: unknown[] | undefined = undefined;
  /** Code that is not recorded has it, and may change it at any time. */
  isShared: boolean;
  lookedAt = 0;
  /** How many looks in a row have found nothing new. */
  calmLooks = 0;
  /** When a method last ran that may have changed what no checkpoint can hold. */
  usedAt = 0;
  /** The walk that came by last. */
  walk = 0;

  constructor(
    readonly object: object,
    readonly type: Class,
    /** What events know its object by. */
    readonly number: number,
    private readonly journal: Journal,
  ) {
    this.isShared = type.isForeign;
  }

  get changes(): readonly unknown[] {
    this.journal.handOut();
    return this.own ?? [];
  }

  momentOf(change: number): number {
    return this.changes[CHANGE * change] as number;
  }
}

const PAGE = 4096;

/** Takes the changes of all objects as they come. A list for each would be copied again and again as it grew. */
export class Journal {
  private pages: { numbers: Int32Array; values: unknown[] }[] = [];
  private page: (typeof this.pages)[number] | undefined;
  private used = PAGE;

  constructor(private readonly histories: readonly History[]) {}

  add(history: History, moment: number, key: PropertyKey, value: unknown): void {
    if (this.used === PAGE) {
      this.pages.push((this.page = { numbers: new Int32Array(PAGE), values: listOf(PAGE) }));
      this.used = 0;
    }
    const { numbers, values } = this.page!;
    const at = this.used;
    numbers[at] = history.number;
    numbers[at + 1] = moment;
    values[at] = key;
    values[at + 1] = value;
    this.used = at + 2;
    history.changeCount++;
  }

  handOut(): void {
    if (!this.page) return;
    for (const page of this.pages.splice(0)) {
      const { numbers, values } = page;
      for (let at = 0; at < (page === this.page ? this.used : PAGE); at += 2)
        (this.histories[numbers[at]!]!.own ??= []).push(
          numbers[at + 1],
          values[at],
          values[at + 1],
        );
    }
    this.page = undefined;
    this.used = PAGE;
  }
}
