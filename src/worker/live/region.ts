import type { Package } from '../packages/registry';
import type { Unit } from '../modules/unit';
import { changeUnrecorded } from '../../runtime/record/recorder';
import {
  isInState,
  isReversible,
  readState,
  writeState,
  type ObjectState,
} from '../state/object-state';
import type { Turn } from './turn';

/** How to read and write one tracked thing. Most are objects; a global variable is the other kind. */
export interface Access {
  read(target: object): ObjectState;
  isIn(target: object, state: ObjectState): boolean;
  write(target: object, state: ObjectState): void;
}

const OBJECTS: Access = {
  read: readState,
  isIn: isInState,
  write: (target, state) => changeUnrecorded(target, () => writeState(target, state)),
};

let lastSerial = 0;

export interface Version {
  turn: Turn;
  changes: { index: number; before: ObjectState; after: ObjectState }[];
  isReversible: boolean;
}

/**
 * The objects that one turn made, or that one name of a module held when it was first used. It keeps
 * what each later turn changed, so it can be put back as any statement found it.
 */
export class Region {
  readonly serial = ++lastSerial;
  isAlive = true;
  /** Something in it cannot be seen into, so every turn that reaches it counts as changing it. */
  isOpaque = false;
  hasFunctions = false;
  /** The program's functions among the objects that have been walked. */
  readonly functions: object[] = [];
  /** The prototype of a built-in class. */
  isPrototype = false;
  /** A built-in or a global: statements depend on it without naming it. */
  isAmbient = false;
  /** One of Node's settings, such as the environment. */
  isSetting = false;
  /** It stands for all that this copy of a package holds. */
  package: Package | undefined;
  /** Objects that are its own, with all under them, and that have not been looked at: see large/. */
  unwalked: object[] | undefined;
  /** Puts it back as it was at first, for one that no statement makes. */
  renew: (() => void) | undefined;
  readonly readers = new Set<Turn>();
  readonly lateReaders = new Set<Turn>();
  /** The regions that it refers to, each with the turns that made it so; `undefined` is always. */
  readonly edges = new Map<Region, Set<Turn | undefined>>();
  readonly versions: Version[] = [];
  private applied = 0;
  private readonly targets: object[] = [];
  private readonly states: ObjectState[] = [];

  constructor(
    readonly maker: Turn | undefined,
    readonly unit?: Unit,
    private readonly access = OBJECTS,
  ) {}

  /** What `@once` made is watched for changes, but never put back. */
  get isKept(): boolean {
    return !!this.maker?.isKept;
  }

  /** How many of its objects are tracked. */
  get size(): number {
    return this.targets.length;
  }

  add(target: object): ObjectState {
    const state = this.access.read(target);
    this.targets.push(target);
    this.states.push(state);
    return state;
  }

  link(to: Region, by: Turn | undefined): void {
    if (to === this) return;
    const makers = this.edges.get(to) ?? new Set();
    if (makers.has(by) || makers.has(undefined)) return;
    for (const turn of makers) if (turn && !turn.isAlive) makers.delete(turn);
    this.edges.set(to, makers.add(by));
  }

  neighboursAt(position: number): Region[] {
    const found: Region[] = [];
    for (const [region, makers] of this.edges) {
      if (!region.isAlive) this.edges.delete(region);
      else if (
        makers.has(undefined) ||
        [...makers].some((turn) => turn?.isAlive && turn.position <= position)
      ) {
        found.push(region);
      }
    }
    return found;
  }

  /** The turns whose effect on it can be undone only by making it again. */
  irreversibleWriters(): Turn[] {
    if (this.isKept) return [];
    if (this.isOpaque) return [...this.readers];
    return this.versions.filter((version) => !version.isReversible).map(({ turn }) => turn);
  }

  isWrittenAfter(position: number): boolean {
    return this.isOpaque || this.versions.some(({ turn }) => turn.position > position);
  }

  /** Puts its objects as the turns up to this position left them. */
  travel(position: number): void {
    if (this.isOpaque || this.isKept) return;
    while (this.applied > 0 && this.versions[this.applied - 1]!.turn.position > position) {
      if (!this.versions[this.applied - 1]!.isReversible) return;
      this.put(this.versions[--this.applied]!, 'before');
    }
    while (
      this.applied < this.versions.length &&
      this.versions[this.applied]!.turn.position <= position
    ) {
      this.put(this.versions[this.applied++]!, 'after');
    }
  }

  /** Takes what its objects hold now for granted, as a package may have changed a built-in. */
  rebase(): void {
    this.targets.forEach((target, index) => {
      if (!this.access.isIn(target, this.states[index]!))
        this.states[index] = this.access.read(target);
    });
  }

  /** Records what has changed as this turn's doing. Later versions were built without it, and go. */
  compare(turn: Turn): { version: Version; dropped: Version[] } | undefined {
    const changes: Version['changes'] = [];
    const { targets, states, access } = this;
    for (let index = 0; index < targets.length; index++) {
      const before = states[index]!;
      if (access.isIn(targets[index]!, before)) continue;
      changes.push({ index, before, after: (states[index] = access.read(targets[index]!)) });
    }
    if (!changes.length) return undefined;
    const version = {
      turn,
      changes,
      isReversible: changes.every(({ before, after }) => isReversible(before, after)),
    };
    if (this.isOpaque || this.isKept) return { version, dropped: [] };
    const dropped = this.versions.splice(this.applied, Infinity, version);
    this.applied++;
    return { version, dropped };
  }

  /** Undoes a turn's changes, and with them all later ones, which it gives. */
  undo(turn: Turn): Version[] {
    const index = this.versions.findIndex((version) => version.turn === turn);
    if (index < 0) return [];
    while (this.applied > index) this.put(this.versions[--this.applied]!, 'before');
    return this.versions.splice(index);
  }

  /** Takes a turn's changes for granted, so that they are never undone. */
  accept(turn: Turn): void {
    const index = this.versions.findIndex((version) => version.turn === turn);
    if (index < 0) return;
    while (this.applied <= index) this.put(this.versions[this.applied++]!, 'after');
    this.versions.splice(index, 1);
    this.applied--;
  }

  /** Lets go of its objects. */
  end(): void {
    this.isAlive = false;
    this.unwalked = undefined;
    this.edges.clear();
    this.functions.length = 0;
    this.targets.length = this.states.length = this.versions.length = this.applied = 0;
  }

  private put({ changes }: Version, side: 'before' | 'after'): void {
    for (const change of changes) {
      this.access.write(this.targets[change.index]!, (this.states[change.index] = change[side]));
    }
  }
}
