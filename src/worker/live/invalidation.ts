// Decides what has to run again, and takes back what a turn did.
import type { Reason } from '../../protocol/worker-messages';
import type { Execution } from '../../runtime/code/ownership';
import { dropValuesOf } from '../../runtime/sites';
import type { Unit } from '../modules/unit';
import { hasOldPackage, importGraphOf, outdate } from '../modules/units';
import { registry } from '../packages/registry';
import { ownersOfLeftovers } from '../resources/leftovers';
import { Doubts, MAY_DIFFER, wouldRepeat } from './doubts';
import { Garbage } from './large/garbage';
import { Pins } from './pins';
import { disown, footprintOf, type Findings, type Observer } from './observer';
import type { Region } from './region';
import { isSameState, Timeline } from './timeline';
import { Turn, type Cell, type Statement } from './turn';

const because = (kind: Reason['kind'], turn: Turn | undefined, name?: string): Reason => ({
  kind,
  statement: turn?.statement?.code.id,
  name,
});

/** Whether what its callbacks did depends on when they ran. */
const isTimed = (turn: Turn): boolean =>
  turn.hasLateWrites ||
  !!turn.execution?.hasLateNotes ||
  [...turn.lateReads].some((cell) => cell.isWrittenAfter(turn.position));

/** A new copy of a package patches the built-ins as the old one did, so their users need not run. */
const isPatchedAsBefore = (region: Region, isReloading: boolean): boolean =>
  isReloading && !region.maker && !region.unit && (!region.isSetting || !region.isAmbient);

/** Plain data can do without the copy of a package that made it. Nothing else that `@once` keeps can. */
const keepsPackages = (turn: Turn): boolean =>
  turn.isAlive && turn.isKept && (!turn.writes.size || !!turn.region?.isOpaque || turn.leavesWork);

export class Invalidation {
  /** In the order in which they run. */
  order: Statement[] = [];
  /** No statement before this position has to run. */
  next = 0;
  /** Turns that have left work, or have done some late. */
  readonly lingering = new Set<Turn>();
  /** Turns that have asked for workspace modules. */
  readonly importing = new Set<Turn>();
  readonly halting = new Set<Turn>();
  /** Executions of turns that are gone, whose leftovers are still open. */
  readonly unclosed: Execution[] = [];
  /** Turns that are gone. What they had queued may run until the update ends. */
  readonly retracted: Turn[] = [];
  readonly garbage = new Garbage();
  readonly pins = new Pins();
  readonly doubts = new Doubts();
  /** Nothing above this position has been changed by the update that is under way. */
  firstEdited = Infinity;
  /** Something has had to be made again that only a new process can make. */
  needsNewProcess = false;
  /** Regions to make again as soon as nothing holds them. */
  private readonly postponed = new Set<Region>();
  private readonly queue: [Turn, Reason][] = [];

  constructor(private readonly observer: Observer) {}

  /** The turn past which a run does not get. */
  get stop(): Turn | undefined {
    let first: Turn | undefined;
    for (const turn of this.halting)
      if (turn.position < (first?.position ?? Infinity)) first = turn;
    return first;
  }

  schedule(statement: Statement, reason: Reason): void {
    statement.reason ??= reason;
    this.next = Math.min(this.next, statement.position);
    if (statement.isAsync) this.timingChanged(statement.position, statement);
  }

  /** Takes a turn back at once, so that its statement runs again. `@once` yields only to `force`. */
  invalidate(turn: Turn, reason: Reason, force = false): void {
    if (!turn.isAlive || (turn.isKept && !force)) return;
    const isForTiming = reason.kind === 'timing';
    const pin =
      !force && (isForTiming || turn.position < this.firstEdited) && this.pins.holding(turn);
    if (pin) return isForTiming ? undefined : this.doubts.mark(turn, wouldRepeat(pin.action));
    turn.isAlive = false;
    // One turn leads to another, in chains as long as the file.
    if (this.queue.push([turn, reason]) > 1) return;
    for (const [each, why] of this.queue) this.retract(each, why);
    this.queue.length = 0;
    for (const region of this.postponed)
      if (!this.whatHolds(region) && this.postponed.delete(region)) this.rebuild(region, undefined);
    return undefined;
  }

  /** From this position on, a cell no longer holds what its readers saw. */
  changed(cell: Cell, position: number, by: Turn | undefined): void {
    const isName = cell instanceof Timeline;
    const reason = because(
      isName ? 'name' : 'mutation',
      by,
      isName ? cell.binding.name : undefined,
    );
    const stale = [...cell.readers].filter((turn) => turn.position > position);
    const late = [...cell.lateReaders].filter(
      (turn) => this.lastsUntil(turn) > position && turn !== by,
    );
    for (const turn of [...stale, ...late]) this.invalidate(turn, reason);
    if (isName) return;
    const { everyGlobal } = this.observer.heap.ambient;
    if (everyGlobal.edges.has(cell)) this.changed(everyGlobal, position, by);
    for (const { turn } of cell.isAmbient ? this.order : []) {
      if (turn && turn.position > position) this.invalidate(turn, reason);
    }
  }

  /** A region is in a state that cannot be undone, so it is made again. */
  rebuild(region: Region, by: Turn | undefined): void {
    if (!region.isAlive || region.isKept) return undefined;
    const holder = this.whatHolds(region);
    if (holder) {
      this.postponed.add(region);
      const later = by?.isAlive
        ? [...region.readers].filter((turn) => turn.position > by.position)
        : [];
      for (const turn of by && !by.isAlive ? [by] : later) this.doubts.spoil(turn, holder);
      return undefined;
    }
    if (region.maker) return this.invalidate(region.maker, because('rebuild', by));
    if (region.package) return this.resetPackage(region, by);
    if (region.renew) {
      region.renew();
      for (const turn of Array.from(region.readers)) this.invalidate(turn, because('rebuild', by));
    } else if (region.isAmbient || this.observer.heap.ambient.everyGlobal.edges.has(region)) {
      this.needsNewProcess = true;
      Doubts.ofProcess = `${MAY_DIFFER}: a built-in has a property that cannot be removed. Restart Gloss to be sure`;
    }
    if (!region.unit) return undefined;
    this.kill(region, by);
    return this.reload([region.unit]);
  }

  cannotReset(region: Region): void {
    this.needsNewProcess = true;
    const reason = `${MAY_DIFFER}: ${region.package!.name} cannot be loaded anew. Restart Gloss to be sure`;
    this.doubts.spoilRegion(region, reason);
  }

  /** For a region that no statement makes, and whose like is made at the next use. */
  discard(region: Region): void {
    this.kill(region, undefined);
  }

  /** Why a region cannot be made again now, as a note says it. */
  private whatHolds(region: Region): string | undefined {
    if (!region.isAlive) return undefined;
    const { packages } = this.observer.heap;
    const group = region.package?.group().flatMap((each) => packages.get(each) ?? []);
    for (const each of group ?? [region]) {
      const pin = this.pins.holding(each);
      if (pin) return wouldRepeat(pin.action);
      if (group && [...each.readers].some(keepsPackages))
        return `${MAY_DIFFER}: a @once statement keeps ${region.package!.name} as it is`;
    }
    return undefined;
  }

  private resetPackage(region: Region, by: Turn | undefined): void {
    const { heap, unit } = this.observer;
    const used = region.package!;
    if (!registry.reset(used)) return this.cannotReset(region);
    const regions = used.group().flatMap((each) => heap.packages.get(each) ?? []);
    const readers = regions.flatMap((each) => [...each.readers, ...each.lateReaders]);
    for (const each of regions) heap.kill(each);
    for (const each of used.group()) unit.packages.delete(each);
    for (const turn of readers) this.invalidate(turn, because('package', by, used.name));
    return this.reload(importGraphOf(unit).filter((each) => each !== unit && hasOldPackage(each)));
  }

  reload(units: readonly Unit[]): void {
    outdate(units.map(({ file }) => file));
    this.checkModules();
  }

  checkModules(): void {
    for (const turn of this.importing) {
      for (const [unit, generation] of turn.units) {
        const isCurrent = unit.generation === generation && unit.state !== 'stale';
        if (!isCurrent && unit !== this.observer.unit)
          this.invalidate(turn, because('module', undefined, unit.file));
      }
    }
    for (const region of this.observer.heap.shared)
      if (region.unit?.state === 'stale') this.kill(region, undefined);
  }

  /** An `await` here has come, gone or changed, which moves when earlier statements' callbacks run. */
  timingChanged(position: number, by: Statement): void {
    if (!this.lingering.size) return;
    const waiting = ownersOfLeftovers();
    for (const turn of this.lingering) {
      if (turn.position >= position) continue;
      const isPending =
        !turn.activeIn.size && waiting.has(turn.execution!) && turn.execution!.deferrals > 0;
      if (isPending || (isTimed(turn) && this.lastsUntil(turn) >= position)) {
        this.invalidate(turn, { kind: 'timing', statement: by.code.id });
      }
    }
  }

  /** Draws the consequences of what a turn turned out to do. */
  absorb(
    turn: Turn,
    { names, regions, displaced, callbackTurns }: Findings,
    activity: ReadonlyMap<Turn, number>,
  ): void {
    for (const callbackTurn of callbackTurns)
      this.noteCallbacks(callbackTurn, turn, [...names.keys(), ...regions], activity);
    for (const later of displaced) this.invalidate(later, because('mutation', turn));
    const { statement, position } = turn;
    if (!statement) return;
    const { former } = statement;
    statement.former = new Map();
    for (const timeline of new Set([...former.keys(), ...names.keys()])) {
      const before = former.get(timeline) ?? names.get(timeline)!;
      if (!isSameState(before, timeline.stateAt(position))) this.changed(timeline, position, turn);
    }
    for (const region of regions)
      if (!isPatchedAsBefore(region, turn.loadsPackages === 'again'))
        this.changed(region, position, turn);
  }

  private noteCallbacks(
    callbackTurn: Turn,
    current: Turn,
    written: readonly Cell[],
    activity: ReadonlyMap<Turn, number>,
  ): void {
    const footprint = footprintOf(callbackTurn);
    const held = new Set<Cell>([...footprint, ...callbackTurn.lateReads]);
    const hasWritten = written.some((cell) => held.has(cell));
    const hasRun = callbackTurn.execution!.activity !== (activity.get(callbackTurn) ?? 0);
    const opaque = [...held].filter(
      (cell): cell is Region => !(cell instanceof Timeline) && cell.isOpaque && !cell.isKept,
    );
    const isBusy = opaque.length > 0 && !callbackTurn.statement?.isAsync;
    if (
      !callbackTurn.isAlive ||
      !(hasWritten || hasRun || isBusy || callbackTurn.activeIn.has(current))
    )
      return;
    callbackTurn.activeIn.add(current);
    callbackTurn.hasLateWrites ||= hasWritten || opaque.length > 0;
    this.lingering.add(callbackTurn);
    for (const region of footprint) {
      callbackTurn.lateReads.add(region);
      region.lateReaders.add(callbackTurn);
    }
  }

  private lastsUntil(turn: Turn): number {
    return Math.max(
      turn.position,
      ...[...turn.activeIn].map((current) => (current.statement ? current.position : Infinity)),
    );
  }

  private kill(region: Region, by: Turn | undefined): void {
    // An object that came from outside may be met again, and must then be as it was.
    region.travel(-Infinity);
    this.observer.heap.kill(region);
    for (const turn of [...region.readers, ...region.lateReaders])
      this.invalidate(turn, because('rebuild', by));
  }

  private retract(turn: Turn, reason: Reason): void {
    const { statement } = turn;
    const { observer } = this;
    for (const set of [this.lingering, this.importing, this.halting]) set.delete(turn);
    if (turn.execution) this.unclosed.push(turn.execution);
    disown(turn);
    this.garbage.add(turn.bytes);
    if (turn.bytes && turn.region) dropValuesOf(turn.execution!);
    observer.unit.scope.recent.delete('_');
    if (statement?.turn === turn) statement.turn = undefined;
    if (turn === observer.afterwards) observer.afterwards = new Turn(observer.end);
    if (turn === observer.current && !statement) observer.current = observer.afterwards;

    for (const cell of turn.reads) {
      if (!(cell instanceof Timeline) && cell.irreversibleWriters().includes(turn))
        this.rebuild(cell, turn);
      cell.readers.delete(turn);
    }
    for (const cell of turn.lateReads) cell.lateReaders.delete(turn);
    const hasLoaded = turn.loadsPackages !== 'no';
    const keepsLoaded = hasLoaded && footprintOf(turn).some((each) => each.package && each.isAlive);
    for (const cell of turn.writes) {
      if (cell instanceof Timeline) {
        const state = cell.versions.get(turn)!;
        // What it made will not come out the same, and may be large.
        const isOwn = !!turn.region && observer.heap.regionOf(state.value) === turn.region;
        statement?.former.set(cell, isOwn ? { ...state, value: {} } : state);
        cell.versions.delete(turn);
        if (isOwn && !cell.isShared) observer.conceal(cell.binding, cell.initial);
        continue;
      }
      if (cell.isKept) continue;
      // A package that stays loaded would not set its globals up again.
      if (keepsLoaded && !cell.maker && !cell.unit && !cell.isSetting) {
        cell.accept(turn);
        continue;
      }
      for (const version of cell.undo(turn)) {
        if (!version.isReversible) this.rebuild(cell, turn);
        this.invalidate(version.turn, because('mutation', turn));
      }
      if (statement && !isPatchedAsBefore(cell, hasLoaded && reason.kind === 'package'))
        this.changed(cell, turn.position, turn);
    }
    if (turn.region) this.kill(turn.region, turn);
    // A module that changed another's state as it loaded must load again to do so again.
    if (
      turn.ranUnits.length &&
      ([...turn.writes].some((cell) => !(cell instanceof Timeline) || cell.isShared) ||
        footprintOf(turn).some((region) => region.renew))
    )
      this.reload(turn.ranUnits);

    const timing = because('timing', turn);
    if (turn.hasLateWrites) for (const current of turn.activeIn) this.invalidate(current, timing);
    for (const callbackTurn of this.lingering)
      if (callbackTurn.activeIn.has(turn) && isTimed(callbackTurn))
        this.invalidate(callbackTurn, timing);
    if (statement) this.schedule(statement, reason);
    this.retracted.push(turn);
  }
}
