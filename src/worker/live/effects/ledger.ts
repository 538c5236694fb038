// The effects that a live file has had, so that a statement that runs again need not have them again.
import type { Turn } from '../turn';

export interface Effect {
  /** As a note says it: "remove ./a". */
  action: string;
  /** The files or the server that it changes. */
  targets: string[];
  /** What is called, and on what. */
  call: string;
  /** A digest of what is sent or written. Nothing if it cannot be had. */
  payload: string | undefined;
  /** It leaves its target the same whatever that held before. */
  overwrites?: boolean;
}

/** An effect that has happened. */
export interface Deed extends Effect {
  readonly serial: number;
  /** The last turn that had it or was given it. Once that is gone, another can be. */
  turn: Turn;
  /** Something else has been done to its target in its place. */
  isSuperseded: boolean;
  /** Its result and duration, once it has ended. */
  outcome?: { value: unknown; took: number };
  readonly waiting: (() => void)[];
  /** The state in which it left its file. */
  stamp?: string;
}

const MAX_SUPERSEDED = 20;

export class Ledger {
  private readonly byTarget = new Map<string, Deed[]>();
  private lastSerial = 0;
  private readonly touched = new Set<string>();

  get isEmpty(): boolean {
    return !this.lastSerial;
  }

  /** The oldest first. */
  on(target: string): readonly Deed[] {
    return this.byTarget.get(target) ?? [];
  }

  all(): Deed[] {
    return [...new Set([...this.byTarget.values()].flat())];
  }

  /** Those that no turn has now, and that were this call. */
  unclaimed({ targets, call }: Pick<Effect, 'targets' | 'call'>): Deed[] {
    return this.on(targets[0]!).filter(
      (deed) => !deed.turn.isAlive && !deed.isSuperseded && deed.call === call,
    );
  }

  add(effect: Effect, turn: Turn): Deed {
    const deed = { ...effect, serial: ++this.lastSerial, turn, isSuperseded: false, waiting: [] };
    for (const target of effect.targets) {
      this.byTarget.set(target, [...this.on(target), deed]);
      this.touched.add(target);
    }
    return deed;
  }

  drop(deed: Deed): void {
    for (const target of deed.targets) {
      const left = this.on(target).filter((each) => each !== deed);
      if (left.length) this.byTarget.set(target, left);
      else this.byTarget.delete(target);
    }
  }

  /** Call when every statement has run. To go back to what was done before is then a new effect. */
  settle(): void {
    for (const target of this.touched) {
      const unclaimed = this.on(target).filter(({ turn }) => !turn.isAlive);
      for (const deed of unclaimed) deed.isSuperseded = true;
      for (const deed of unclaimed.slice(0, -MAX_SUPERSEDED)) this.drop(deed);
    }
    this.touched.clear();
  }
}

/** Nothing for what cannot be read without using it up, such as a stream. */
export function digestOf(values: readonly unknown[]): string | undefined {
  const hash = (require('node:crypto') as typeof import('node:crypto')).createHash('sha1');
  for (const value of values) {
    if (typeof value === 'function') continue;
    if (typeof value === 'string' || ArrayBuffer.isView(value)) hash.update(value as string);
    else if (
      typeof value === 'object' &&
      value &&
      !Array.isArray(value) &&
      (Symbol.asyncIterator in value || Symbol.iterator in value)
    )
      return undefined;
    else
      try {
        hash.update(String(JSON.stringify(value)));
      } catch {
        return undefined;
      }
    hash.update('\0');
  }
  return hash.digest('base64');
}
