// Sees what each turn reads and writes, and shows it the state that it would find in a fresh run.
//
// Between turns every binding is concealed. The first use of one puts it, and all that can be reached
// from its value, as they were at the turn's position. At the turn's end they are compared.
import { currentOwner, type Execution } from '../../runtime/code/ownership';
import { programError, realm } from '../../runtime/realm';
import { dropCopies, type Binding, type BindingState } from '../../runtime/scopes/binding';
import type { Scope } from '../../runtime/scopes/scope';
import type { Unit } from '../modules/unit';
import { coreModules } from '../packages/outside';
import { registry } from '../packages/registry';
import { Heap, isLarge } from './heap';
import { Exposure } from './large/exposure';
import type { Region } from './region';
import { isSameState, Timeline } from './timeline';
import { Turn, type Cell } from './turn';

export const turnOfExecution = new WeakMap<Execution, Turn>();

const TAKEN_BACK = Object.assign(new Turn({ position: -1 }), { isAlive: false });

/** An execution can outlive its turn, and must not keep all that the turn had alive with it. */
export function disown({ execution, reads }: Turn): void {
  if (!execution) return;
  // What `@once` keeps may go on serving new statements from an old one's callbacks.
  execution.endsPackages = ![...reads].some(isKept);
  if (execution.endsPackages) turnOfExecution.set(execution, TAKEN_BACK);
  else turnOfExecution.delete(execution);
}

/** From now on its code is stopped at the next name that it uses. */
export function silence(execution: Execution): void {
  turnOfExecution.set(execution, TAKEN_BACK);
}

const watching = { isPaused: false, depth: 0 };

/** Whether an interrupt has landed in the middle of live mode's own records. */
export function takeWasCutShort(): boolean {
  const wasCutShort = watching.depth > 0;
  Object.assign(watching, { isPaused: false, depth: 0 });
  return wasCutShort;
}

/** Marks work that leaves the records unsound if it is interrupted. */
export function inCriticalSection<Result>(action: () => Result): Result {
  watching.depth++;
  const result = action();
  watching.depth--;
  return result;
}

const peeked: [Binding, Observer, BindingState][] = [];

/** Looks at values without that counting as a use. */
export function unobserved<Result>(look: () => Result): Result {
  watching.isPaused = true;
  try {
    return look();
  } finally {
    watching.isPaused = false;
    for (const [binding, observer, saved] of peeked.splice(0)) observer.conceal(binding, saved);
    dropCopies();
  }
}

/** What closing a turn found. */
export interface Findings {
  /** What each name that it wrote held before. */
  names: Map<Timeline, BindingState>;
  regions: Region[];
  /** Turns whose changes were made on top of something else, and are gone. */
  displaced: Turn[];
  callbackTurns: Set<Turn>;
}

export class Observer {
  /** The one that modules' bindings report to. */
  static active: Observer | undefined;

  readonly heap = new Heap();
  readonly end = { position: Infinity };
  afterwards = new Turn(this.end);
  /** The turn in whose time the program is. */
  current = this.afterwards;
  /** Told when the current turn reaches an opaque region that a later turn has already had. */
  onUnrestorable: (region: Region) => void = () => {};
  /** The turns that may be behind a callback that has no owner. */
  suspects: () => Turn[] = () => [];
  private readonly timelines = new WeakMap<Binding, Timeline>();
  /** The names of modules that a turn has written. */
  readonly written = new Set<Timeline>();
  /** Told when a statement's callback uses a name. */
  onCallbackUse: (callbackTurn: Turn) => void = () => {};
  /** Told when one is about to run. */
  onCallbackStart: (callbackTurn: Turn) => void = () => {};
  /** Told of a name that leads to something opaque, before the program has its value. It may throw. */
  onOpaqueUse: (name: string, value: unknown) => void = () => {};
  private exposure = new Exposure(this.current, this.heap);
  private revealed: Binding[] = [];
  /** What the current turn has used so far, and what each name held then. */
  private names = new Map<Timeline, BindingState>();
  private regions = new Set<Region>();
  private callbackTurns = new Set<Turn>();
  private loadsAtStart = 0;

  constructor(
    readonly unit: Unit,
    private readonly initialOf: (name: string) => BindingState,
  ) {
    unit.scope.onBinding = (binding) => this.conceal(binding);
  }

  conceal(binding: Binding, saved?: BindingState): void {
    const unit = unitOfBinding.get(binding);
    const onUse = unit ? useShared : this.onUse;
    binding.conceal(onUse, saved);
  }

  timelineOf(binding: Binding, saved = binding.save()): Timeline {
    let timeline = this.timelines.get(binding);
    if (!timeline) {
      const isShared = unitOfBinding.has(binding);
      const initial = isShared ? saved : this.initialOf(binding.name);
      this.timelines.set(binding, (timeline = new Timeline(binding, initial, isShared)));
    }
    return timeline;
  }

  readonly onUse = (binding: Binding, saved: BindingState): void => {
    const owner = currentOwner();
    const user = owner && turnOfExecution.get(owner);
    // A promise cannot be cancelled, so an earlier run's callback is stopped where it would do harm.
    if (user === TAKEN_BACK && !watching.isPaused) {
      throw programError(realm.Error, 'Its statement has been run again.', this.onUse);
    }
    const timeline = this.timelineOf(binding, saved);
    const isKnown = this.names.has(timeline);
    const state = isKnown ? saved : timeline.stateAt(this.current.position);
    if (watching.isPaused) {
      peeked.push([binding, this, saved]);
      return binding.restore(state);
    }
    const isOpaque = inCriticalSection(() => {
      if (!isKnown) this.names.set(timeline, state);
      const { heap, current } = this;
      const { name } = binding;
      const unit = unitOfBinding.get(binding);
      const own = isKnown ? heap.regionOf(state.value) : heap.adopt(state.value, unit);
      const first = own ? [own] : heap.behind(name, state);
      const regions = this.reach(first);
      if (first.length) current.named.set(name, first);
      const kind = state.state === 'unbound' ? 'global' : unit ? 'foreign' : 'own';
      if (!isKnown) this.exposure.use({ name, value: state.value, kind, regions });
      binding.restore(state);
      this.revealed.push(binding);
      this.count([timeline, ...regions], owner ? (user ? [user] : []) : this.suspects());
      return first.some((region) => region.isOpaque);
    });
    this.useUnnamed();
    if (isOpaque) this.onOpaqueUse(binding.name, state.source ? undefined : state.value);
  };

  /** For what is reached without any name being read, such as what `require` gives. */
  useRegions(first: readonly Region[]): void {
    inCriticalSection(() => {
      const regions = this.reach(first);
      this.exposure.use({ name: '', value: undefined, kind: 'global', regions });
      const owner = currentOwner();
      const user = owner && turnOfExecution.get(owner);
      this.count(regions, user?.isAlive ? [user] : []);
    });
  }

  /** For what the code that the turn may run reaches through no name. */
  useUnnamed(): void {
    const { unnamed, ambient } = this.heap;
    const { regions, mayReachPrototypes } = unnamed.take((each) => this.current.reads.has(each));
    if (mayReachPrototypes) this.watch(ambient.prototypes());
    if (!regions.length) return;
    this.useRegions(regions);
    this.useUnnamed();
  }

  /** The turn may change these, but is not taken to have read them. */
  watch(first: readonly Region[]): void {
    inCriticalSection(() => void this.reach(first));
  }

  /** Another statement's code is about to run, and must give itself away by its first use of a name. */
  ownerSwitched(): void {
    if (watching.depth) return;
    inCriticalSection(() => {
      this.concealRevealed();
      const owner = currentOwner();
      const callbackTurn = owner && turnOfExecution.get(owner);
      if (!callbackTurn?.isAlive || callbackTurn === this.current) return;
      this.watchCallbacksOf(callbackTurn);
      this.onCallbackStart(callbackTurn);
    });
  }

  /** A callback can hold objects without naming them. */
  watchCallbacksOf(callbackTurn: Turn): void {
    if (this.callbackTurns.has(callbackTurn)) return;
    this.callbackTurns.add(callbackTurn);
    const regions = footprintOf(callbackTurn).filter((region) => region.isAlive);
    this.exposure.useUnseen(regions);
    for (const region of regions) this.watchRegion(region);
  }

  open(turn: Turn): void {
    this.current = turn;
    this.exposure = new Exposure(turn, this.heap);
    this.loadsAtStart = registry.loads;
    this.heap.unnamed.begin(turn);
    for (const region of this.heap.ambient.changed) region.travel(turn.position);
  }

  close(): Findings {
    const { current: turn, heap, names, regions, callbackTurns, exposure } = this;
    this.concealRevealed();
    const findings: Findings = { names: new Map(), regions: [], displaced: [], callbackTurns };
    for (const [timeline, before] of names) {
      const after = timeline.binding.save();
      if (isSameState(before, after) && before.source === after.source) continue;
      timeline.versions.set(turn, after);
      if (timeline.isShared) this.written.add(timeline);
      turn.writes.add(timeline);
      findings.names.set(timeline, before);
    }
    heap.claim(
      [...findings.names.keys()].map(({ binding }) => binding.save().value),
      turn,
      exposure.unwalked,
    );
    const hasLoaded = registry.loads !== this.loadsAtStart;
    if (hasLoaded) turn.loadsPackages = turn.reason?.kind === 'package' ? 'again' : 'yes';
    heap.linkPackages();

    if (regions.has(heap.ambient.everyGlobal))
      for (const added of heap.ambient.added()) regions.add(added);
    for (const region of regions) {
      const isGlobal = !region.maker && !region.unit;
      // No statement would load that polyfill again, so what it did must never be undone.
      if (isGlobal && hasLoaded && !turn.statement) region.rebase();
      const isUntouched = isLarge(region) && !region.unwalked && !exposure.exposed.has(region);
      const result = region.isAlive && !isUntouched && region.compare(turn);
      if (!result) continue;
      // Packages and Node's `fetch` fix properties that they expect to find again.
      const isSymbol = result.version.changes.every(
        ({ after }) => typeof after.keys[0] === 'symbol',
      );
      if (isGlobal && (hasLoaded || isSymbol)) result.version.isReversible = true;
      heap.claimChildren(region, result.version, turn, exposure.unwalked);
      if (!result.version.isReversible) heap.fragile.add(region);
      (isGlobal ? heap.ambient : heap).changed.add(region);
      region.readers.add(turn);
      turn.reads.add(region);
      turn.writes.add(region);
      findings.regions.push(region);
      findings.displaced.push(...result.dropped.map((version) => version.turn));
    }

    tieHidden(turn);
    this.names = new Map();
    this.regions = new Set();
    this.callbackTurns = new Set();
    return findings;
  }

  /** Leaves every name and object as the run left them, and stops watching. */
  release(): void {
    const { position } = this.end;
    const { scope } = this.unit;
    scope.onBinding = undefined;
    for (const binding of [
      ...scope.bindings.values(),
      ...[...this.written].map((each) => each.binding),
    ]) {
      const state = this.timelineOf(binding).stateAt(position);
      binding.restore(state.state === 'uninitialised' ? { state: 'unbound' } : state);
    }
  }

  private concealRevealed(): void {
    if (!this.revealed.length) return;
    const { revealed } = this;
    this.revealed = [];
    dropCopies();
    for (const binding of revealed) this.conceal(binding);
  }

  private watchRegion(region: Region): void {
    if (this.regions.has(region)) return;
    this.regions.add(region);
    region.travel(this.current.position);
    if (!region.maker && !region.unit) region.rebase();
  }

  private reach(first: readonly Region[]): Region[] {
    const { position } = this.current;
    const { ambient } = this.heap;
    const found = new Set(first);
    for (const region of found) {
      if (region === ambient.everyGlobal && !this.regions.has(region)) ambient.beginAll();
      // A package can change any global, built-in or setting.
      if (region.package && !this.regions.has(ambient.everyGlobal))
        this.reach([
          ambient.everyGlobal,
          ...[...coreModules.seen].map((each) => ambient.builtIn(each)),
        ]);
      this.watchRegion(region);
      this.heap.unnamed.reached(region);
      if (region.irreversibleWriters().some((turn) => turn.position > position))
        this.onUnrestorable(region);
      for (const next of region.neighboursAt(position)) found.add(next);
    }
    return [...found];
  }

  private count(cells: readonly Cell[], users: readonly Turn[]): void {
    const { current } = this;
    const callbackTurns = users.filter((user) => user !== current);
    for (const callbackTurn of callbackTurns) {
      this.watchCallbacksOf(callbackTurn);
      callbackTurn.activeIn.add(current);
    }
    for (const cell of cells) {
      current.reads.add(cell);
      cell.readers.add(current);
      for (const callbackTurn of callbackTurns) {
        callbackTurn.lateReads.add(cell);
        cell.lateReaders.add(callbackTurn);
      }
    }
    for (const callbackTurn of callbackTurns) this.onCallbackUse(callbackTurn);
  }
}

/**
 * What cannot be seen into may now hold anything that the turn had. All goes through the oldest such
 * region, to keep the edges few. They need no maker: taking the turn back rebuilds their regions.
 */
function tieHidden(turn: Turn): void {
  const had = footprintOf(turn).filter(
    (region) => region.maker ?? region.unit ?? region.package ?? region.renew,
  );
  const holders = had.filter((region) => region.isOpaque && !region.isKept);
  if (!holders.length) return;
  const hub = holders.reduce((oldest, region) => (region.serial < oldest.serial ? region : oldest));
  for (const region of had) hub.link(region, undefined);
  for (const holder of holders) holder.link(hub, undefined);
}

const isKept = (cell: Cell): boolean => 'isKept' in cell && cell.isKept;

/** The regions that a turn has had in hand. */
export const footprintOf = (turn: Turn): Region[] =>
  [...turn.reads, turn.region].filter(
    (cell): cell is Region => !!cell && !(cell instanceof Timeline),
  );

const unitOfBinding = new WeakMap<Binding, Unit>();
const sharedScopes = new WeakSet<Scope>();

function useShared(binding: Binding, saved: BindingState): void {
  if (Observer.active) Observer.active.onUse(binding, saved);
  else binding.restore(saved);
}

/** From now on, whichever live file is active sees each use of this module's names. */
export function watchModule(unit: Unit): void {
  const { scope } = unit;
  if (sharedScopes.has(scope)) return;
  sharedScopes.add(scope);
  scope.onBinding = (binding) => {
    unitOfBinding.set(binding, unit);
    binding.conceal(useShared);
  };
  for (const binding of scope.bindings.values()) scope.onBinding(binding);
}
