// Every workspace file that has a scope.
import { currentOwner, type Execution } from '../../runtime/code/ownership';
import type { Binding } from '../../runtime/scopes/binding';
import { registry, type Package } from '../packages/registry';
import { Unit, type Loader } from './unit';

const units = new Map<string, Unit>();
/** By file and query. The engine knows nothing of these, and the editor does not evaluate in them. */
const copies = new Map<string, Map<string, Unit>>();
/** By file: those that have left `require.cache`, and that their importers still have. */
const replaced = new Map<string, Set<Unit>>();
let loader: Loader;
let loads: Set<Unit | Package> | undefined;

export function setLoader(given: Loader): void {
  loader = given;
}

/** Live mode, while a file is in it. */
export interface LoadWatcher {
  /** The live file. Other files' imports of it get a unit of their own, but its own cycles get this. */
  readonly unit: Unit;
  readonly isRunning: boolean;
  beforeLoad(unit: Unit): void;
  /** Its code is about to run. */
  running(unit: Unit): void;
  loaded(unit: Unit): void;
  /** A load that no other module's loading led to has ended. */
  imported(from: Unit, unit: Unit): void;
}

/** `fresh` is set from a fresh run until the next run. */
export const loading: { watcher?: LoadWatcher; fresh?: Pick<LoadWatcher, 'beforeLoad'> } = {};

export const createUnit = (file: string): Unit => new Unit(file, loader);

/** A live file's unit becomes its ordinary one. */
export function adoptUnit(unit: Unit): void {
  const old = units.get(unit.file);
  if (old) outdateImporters(old);
  old?.detach();
  units.set(unit.file, unit);
}

export function findUnit(file: string): Unit | undefined {
  const { watcher } = loading;
  return watcher?.isRunning && watcher.unit.file === file ? watcher.unit : units.get(file);
}

/** The file whose statement has set the running code going. */
export function callingUnit(): Unit | undefined {
  const { watcher } = loading;
  const owner = currentOwner();
  // The worker numbers a live file's executions itself, below zero.
  const isLive = owner?.file === watcher?.unit.file && (owner?.id ?? 0) < 0;
  if (isLive) return watcher?.unit;
  return (owner && findUnit(owner.file)) ?? (watcher?.isRunning ? watcher.unit : undefined);
}

/** Makes `next` the file's unit. The old one lives on, and ends with it. */
export function replaceUnit(old: Unit, next: Unit): Unit {
  const kept = [...(replaced.get(old.file) ?? []), old].filter(
    (each) => each !== next && each.importers.size > 0 && each.state === 'loaded',
  );
  replaced.set(old.file, new Set(kept));
  old.isReplaced = true;
  next.isReplaced = false;
  units.set(old.file, next);
  return next;
}

/** The executions of a file's replaced units that are of no more use. */
export function dropReplaced(file: string): Execution[] {
  const all = replaced.get(file) ?? new Set<Unit>();
  const stale = [...all].filter(({ state }) => state === 'stale');
  for (const unit of stale) {
    all.delete(unit);
    unit.detach();
  }
  return stale.map(({ execution }) => execution);
}

function copyOf(file: string, query: string): Unit {
  const byQuery = copies.get(file) ?? new Map<string, Unit>();
  const unit = byQuery.get(query) ?? new Unit(file, loader, query);
  copies.set(file, byQuery.set(query, unit));
  return unit;
}

const withCopies = (file: string): Unit[] =>
  [
    units.get(file) ?? [],
    ...(copies.get(file)?.values() ?? []),
    ...(replaced.get(file) ?? []),
  ].flat();

export const allUnits = (): Unit[] =>
  [units, ...copies.values(), ...replaced.values()].flatMap((group) => [...group.values()]);

export function unitOf(file: string, query?: string): Unit {
  if (query) return copyOf(file, query);
  let unit = findUnit(file);
  if (!unit) units.set(file, (unit = createUnit(file)));
  return unit;
}

/** Those that import this unit hold what they made of its old self. */
export function outdateImporters(unit: Unit): void {
  const reached = new Set(unit.importers);
  for (const importer of reached) {
    if (importer === unit) continue;
    importer.hasStaleImports = true;
    if (importer.state === 'loaded' || importer.state === 'prepared') importer.outdate();
    importer.failure = undefined;
    for (const next of importer.importers) reached.add(next);
  }
}

export function outdate(files: readonly string[]): void {
  for (const unit of files.flatMap(withCopies)) {
    if (unit.state !== 'running') unit.outdate();
    outdateImporters(unit);
  }
}

/** Outdates the modules that computed something from a binding that now has another value. */
export function outdateReaders(binding: Binding): void {
  const readers = allUnits().filter((unit) => unit.builtFrom.has(binding));
  for (const unit of readers) unit.hasStaleImports = true;
  outdate(readers.map(({ file }) => file));
}

/** Collects the units and packages that are asked for from now on, into `set`. */
export function recordLoads(set: Set<Unit | Package> | undefined): void {
  loads = set;
}

export function noteLoad(unit: Unit): void {
  loads?.add(unit);
}

/** Call before a unit loads a file of a package. */
export function enterPackage(from: Unit | undefined, file: string): Package {
  const found = registry.enter(file, from?.home);
  from?.packages.add(found);
  loads?.add(found);
  return found;
}

/** A unit, and all that it imports however indirectly. */
export function importGraphOf(root: Unit): Unit[] {
  const reached = new Set([root]);
  for (const unit of reached) for (const next of unit.imported) reached.add(next);
  return [...reached];
}

export const hasOldPackage = ({ packages, home }: Unit): boolean =>
  !!home?.retired || [...packages].some(({ retired }) => retired);
