// Every workspace file that has a scope.
import type { Binding } from '../../runtime/scopes/binding';
import { registry, type Package } from '../packages/registry';
import { Unit, type Loader } from './unit';

const units = new Map<string, Unit>();
/** By file and query. The engine knows nothing of these, and the editor does not evaluate in them. */
const copies = new Map<string, Map<string, Unit>>();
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

function copyOf(file: string, query: string): Unit {
  const byQuery = copies.get(file) ?? new Map<string, Unit>();
  const unit = byQuery.get(query) ?? new Unit(file, loader, query);
  copies.set(file, byQuery.set(query, unit));
  return unit;
}

const withCopies = (file: string): Unit[] =>
  [units.get(file) ?? [], ...(copies.get(file)?.values() ?? [])].flat();

export const allUnits = (): Unit[] =>
  [units, ...copies.values()].flatMap((group) => [...group.values()]);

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
    if (importer.state === 'loaded' || importer.state === 'prepared') importer.state = 'stale';
    for (const next of importer.importers) reached.add(next);
  }
}

export function outdate(files: readonly string[]): void {
  for (const unit of files.flatMap(withCopies)) {
    if (unit.state !== 'running') unit.state = 'stale';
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
