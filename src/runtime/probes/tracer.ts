// Traces which statements and branches of a step run, and which of its loops are running.
import type { Step } from '../../protocol/code';
import type { Place } from '../../protocol/places';
import type { WorkerEvent } from '../../protocol/worker-messages';
import type { Execution } from '../code/ownership';
import { hooks } from '../hooks';
import { inspection } from '../inspection';
import { ownerAt, reportLater, type Reporter } from '../sites';
import { startCounting } from './armed';

/** The tracers that have entered a loop since the last interrupt. */
const looping = new Set<WeakRef<Tracer>>();
let clock = 0;

/** The points of one step that one execution has reached. */
class Reached implements Reporter {
  readonly known = new Set<number>();
  readonly unsent: number[] = [];

  constructor(
    private readonly chunk: number,
    private readonly execution: number | undefined,
  ) {}

  report(): WorkerEvent | undefined {
    const { chunk, execution } = this;
    return this.unsent.length
      ? { type: 'reached', chunk, execution, offsets: this.unsent.splice(0) }
      : undefined;
  }
}

export class Tracer {
  /** Compiled code calls `reach` once for a point, until this lowers its flags. */
  lower: (() => void) | undefined;
  private readonly byOwner = new WeakMap<Execution | Tracer, Reached>();
  private current: Reached | undefined;
  /** For each loop: how many of its runs are under way, how many began, and when the last did. */
  private readonly loops: Float64Array;
  private isListed = false;

  constructor(
    readonly home: Place,
    private readonly step: Pick<Step, 'points' | 'loops'>,
  ) {
    this.loops = new Float64Array(3 * (step.loops?.length ?? 0));
  }

  reach(point: number): boolean {
    if (inspection.isPure) return false;
    if (!this.current) {
      const owner = ownerAt(this.home);
      if (owner) owner.activity++;
      this.current = this.byOwner.get(owner ?? this) ?? new Reached(this.home.chunk, owner?.id);
      this.byOwner.set(owner ?? this, this.current);
      startCounting(this);
    }
    if (this.current.known.has(point)) return true;
    this.current.known.add(point);
    this.current.unsent.push(this.step.points![point]!);
    reportLater(this.current);
    return true;
  }

  handIn(): void {
    this.lower?.();
    this.current = undefined;
  }

  enter(loop: number): void {
    if (inspection.isPure) return;
    this.loops[3 * loop]!++;
    this.loops[3 * loop + 1]!++;
    this.loops[3 * loop + 2] = ++clock;
    if (this.isListed) return;
    this.isListed = true;
    for (const each of looping.size % 256 ? [] : looping) if (!each.deref()) looping.delete(each);
    looping.add(new WeakRef(this));
  }

  leave(loop: number): void {
    if (!inspection.isPure && this.loops[3 * loop]! > 0) this.loops[3 * loop]!--;
  }

  caught(): void {
    if (hooks.stopping) throw hooks.stopping;
  }

  /** The loops that are running, which it then forgets. */
  takeLoops(): { place: Place; runs: number; began: number }[] {
    const { loops } = this;
    const active = (this.step.loops ?? []).flatMap((offset, index) => {
      const place = { chunk: this.home.chunk, offset, isInSource: true as const };
      return loops[3 * index]
        ? [{ place, runs: loops[3 * index + 1]!, began: loops[3 * index + 2]! }]
        : [];
    });
    loops.fill(0);
    this.isListed = false;
    return active;
  }
}

/** After an interrupt. A loop that an endless one runs has begun over and over; that one has not. */
export function runawayLoop(): Place | undefined {
  const active = [...looping].flatMap((each) => each.deref()?.takeLoops() ?? []);
  looping.clear();
  const often = (runs: number): number => Math.max(runs, 100);
  return active.sort((a, b) => often(a.runs) - often(b.runs) || b.began - a.began)[0]?.place;
}
