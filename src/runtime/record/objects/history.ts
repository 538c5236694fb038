// All that is known of one object: what it held at some moments, and each recorded change between those.
import type { Contents } from './contents';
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
  changes: unknown[] | undefined = undefined;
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
  ) {
    this.isShared = type.isForeign;
  }

  get changeCount(): number {
    return (this.changes?.length ?? 0) / CHANGE;
  }

  momentOf(change: number): number {
    return this.changes![CHANGE * change] as number;
  }

  addChange(moment: number, key: PropertyKey, value: unknown): void {
    if (this.changes) this.changes.push(moment, key, value);
    else this.changes = [moment, key, value];
  }
}
