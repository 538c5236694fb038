// A live file's modules and packages: they start as a fresh run would load them, and are then watched.
import type { Chunk, Step } from '../../protocol/code';
import type { Execution } from '../../runtime/code/ownership';
import type { Task, Work } from '../../runtime/code/task';
import { isObject } from '../../runtime/realm';
import type { Steps } from '../../runtime/run/steps';
import type { Scope } from '../../runtime/scopes/scope';
import { prepareImport } from '../modules/loader';
import type { Unit } from '../modules/unit';
import { findUnit, importGraphOf, outdate, type LoadWatcher } from '../modules/units';
import { registry, type Package, type PackageWatcher } from '../packages/registry';
import { resolve } from '../packages/resolutions';
import { sponsorLoad } from './effects/sponsors';
import type { Invalidation } from './invalidation';
import { watchModule, type Observer } from './observer';

/** Scopes that were loaded under live mode, so that every change to them has been seen. */
let pristine = new WeakSet<Scope>();

export function distrustModules(): void {
  pristine = new WeakSet();
}

/** The modules whose state this one may have changed as it loaded. */
function usedWhileLoading(unit: Unit): Unit[] {
  return [...unit.imported].filter(
    (other) =>
      other.isCommonJs ||
      other.exports.stars.size > 0 ||
      [...other.scope.bindings.values()].some(
        (binding) => unit.builtFrom.has(binding) && isObject(binding.save().value),
      ),
  );
}

export class LiveModules implements LoadWatcher, PackageWatcher {
  /** What a transformer has imported for the file is loading, which is no statement's doing. */
  isInPreamble = false;

  constructor(
    private readonly observer: Observer,
    private readonly plan: Invalidation,
  ) {}

  get unit(): Unit {
    return this.observer.unit;
  }

  get isRunning(): boolean {
    return !!this.observer.current.statement;
  }

  get isLoading(): boolean {
    return this.isRunning || this.isInPreamble;
  }

  usedPackage(used: Package): void {
    const { heap } = this.observer;
    // What another file evaluates is of interest only if this one has the same copy.
    if (this.isRunning || (!this.isInPreamble && heap.packages.has(used)))
      this.observer.useRegions([heap.ofPackage(used)]);
  }

  loadingPackage(loaded: Package): void {
    sponsorLoad(loaded.execution);
    // Another file has had this one's copy given up, and two copies must not mix.
    for (const [used, region] of this.observer.heap.packages)
      if (used.retired && used.group().some(({ folder }) => folder === loaded.folder))
        this.observer.onUnrestorable(region);
  }

  cannotReset(used: Package): void {
    this.plan.cannotReset(this.observer.heap.ofPackage(used));
  }

  sawCoreModule(exports: object): void {
    if (this.isRunning) this.observer.watch([this.observer.heap.ambient.builtIn(exports)]);
  }

  running(unit: Unit): void {
    if (this.isLoading) sponsorLoad(unit.execution);
  }

  /** Files have changed. Loading one again would repeat what it did to those that it imports. */
  outdate(files: readonly string[]): void {
    outdate(files);
    const stale = new Set(this.graphOf(this.unit).filter(({ state }) => state === 'stale'));
    for (const unit of stale) {
      for (const used of usedWhileLoading(unit)) if (used !== this.unit) stale.add(used);
    }
    this.plan.reload([...stale]);
  }

  /** What a plugin imports for the file is not watched, so it loads anew whenever the file does. */
  outdateAdded({ steps }: Chunk): void {
    for (const { statement, import: code } of steps) {
      const { kind, file } =
        statement < 0 && code ? resolve(code.specifier, this.unit, 'import') : {};
      const unit = kind === 'source' && findUnit(file!);
      if (unit) outdate(this.graphOf(unit).map((each) => each.file));
    }
  }

  beforeLoad(unit: Unit): void {
    if (!this.isRunning || unit.isOfPackage || unit.state !== 'loaded') return;
    const isOthers = (used: Package): boolean =>
      !!used.retired || used.watcher !== registry.watcher;
    const users = importGraphOf(unit).filter(
      (each) => each !== this.unit && [...each.packages].some(isOthers),
    );
    outdate((pristine.has(unit.scope) ? users : [unit]).map(({ file }) => file));
  }

  loaded(unit: Unit): void {
    if (!this.isRunning || unit.isOfPackage) return;
    pristine.add(unit.scope);
    this.observer.current.ranUnits.push(unit);
  }

  imported(from: Unit, unit: Unit): void {
    const { current } = this.observer;
    if (unit === this.unit || unit.isOfPackage || (from !== this.unit && !pristine.has(from.scope)))
      return;
    current.units.set(unit, unit.generation);
    if (current.statement) this.plan.importing.add(current);
    if (unit.state !== 'loaded') return;
    const { heap } = this.observer;
    const units = this.graphOf(unit).filter(({ state }) => state === 'loaded');
    units.forEach(watchModule);
    this.observer.useRegions([
      ...(unit.isCommonJs ? heap.behindExports(unit) : []),
      ...units.flatMap(({ packages }) => [...packages].map((used) => heap.ofPackage(used))),
    ]);
  }

  *import(steps: Steps<Unit>, step: Step, execution: Execution, task: Task): Work<void> {
    const prepared = yield* prepareImport(steps, step, task);
    try {
      yield* prepared.run(execution, task);
    } finally {
      if (prepared.unit) this.imported(this.unit, prepared.unit);
    }
  }

  /** Leaves shared state as it was before this file ran, for another live file to start from. */
  park(): void {
    const { heap } = this.observer;
    for (const region of [...heap.shared, ...heap.ambient.changed]) {
      if (region.irreversibleWriters().length && region.unit) outdate([region.unit.file]);
      else region.travel(-Infinity);
    }
    for (const timeline of this.observer.written)
      this.observer.conceal(timeline.binding, timeline.initial);
  }

  reloadAll(): void {
    outdate(this.graphOf(this.unit).map(({ file }) => file));
  }

  private graphOf(root: Unit): Unit[] {
    const units = new Set([root]);
    for (const unit of units)
      for (const next of unit.imported)
        if (!next.isOfPackage && (next.query || next.isReplaced || findUnit(next.file) === next))
          units.add(next);
    units.delete(this.unit);
    return [...units];
  }
}
