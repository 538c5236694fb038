import type { LiveStatementCode, Reason } from '../../protocol/worker-messages';
import type { Execution } from '../../runtime/code/ownership';
import type { Steps } from '../../runtime/run/steps';
import type { BindingState } from '../../runtime/scopes/binding';
import type { Unit } from '../modules/unit';
import type { Region } from './region';
import type { Tape } from './replay/tape';
import type { Timeline } from './timeline';

/** Something that statements read and write: a name, or a region of the heap. */
export type Cell = Timeline | Region;

export interface Statement {
  readonly code: LiveStatementCode;
  readonly steps: Steps<Unit>;
  readonly indices: readonly number[];
  /** Functions come first, then imports, then the rest, as JavaScript runs them. */
  readonly rank: 0 | 1 | 2;
  readonly isAsync: boolean;
  readonly tape: Tape;
  /** Where it stands in that order. */
  position: number;
  /** Its latest run, while that still counts. */
  turn: Turn | undefined;
  /** What its run before last left in the names that it wrote, until it has run again. */
  former: Map<Timeline, BindingState>;
  /** Why it has to run, if it does. */
  reason: Reason | undefined;
  /** It has been seen to leave work behind that nothing else gave away. */
  defers: boolean;
}

/** One run of a statement. Without a statement: all that happens after the last has run. */
export class Turn {
  isAlive = true;
  /** The run does not get past it. */
  halts = false;
  /** It started something that may run later. */
  leavesWork = false;
  /** An `await` further down was not run again after it. */
  hasSkippedWaits = false;
  readonly reads = new Set<Cell>();
  readonly writes = new Set<Cell>();
  /** For each name that it used, the regions that the name itself leads to. */
  readonly named = new Map<string, Region[]>();
  /** Holds the objects that it made. */
  region: Region | undefined;
  /** The workspace modules that it asked for, with their generations, and those that it ran. */
  readonly units = new Map<Unit, number>();
  readonly ranUnits: Unit[] = [];
  /** What its timers and callbacks did: in which other turns, and to what. */
  readonly activeIn = new Set<Turn>();
  readonly lateReads = new Set<Cell>();
  hasLateWrites = false;
  /** It has had a package's code load, and whether that was only to get a new copy. */
  loadsPackages: 'no' | 'yes' | 'again' = 'no';
  /** By how much the heap grew while it ran, if it made large data or loaded packages. */
  bytes = 0;
  /** Its notes may differ from a fresh run's. */
  isDoubted = false;

  constructor(
    /** Has the position of a statement, or of the end. */
    private readonly place: { position: number },
    readonly statement?: Statement,
    readonly execution?: Execution,
    readonly reason?: Reason,
  ) {}

  get position(): number {
    return this.place.position;
  }

  /** Once it is taken back. Much still points to it, and must not keep a copy of a package by that. */
  release(): void {
    const { reads, writes, named, units, activeIn, lateReads } = this;
    for (const each of [reads, writes, named, units, activeIn, lateReads]) each.clear();
    this.ranUnits.length = 0;
  }

  /** `@once` keeps it, unless it failed. */
  get isKept(): boolean {
    return !!this.statement?.code.isOnce && !this.halts;
  }
}
