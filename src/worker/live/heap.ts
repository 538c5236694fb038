// Sorts the program's objects into regions.
import { isBuiltin } from 'node:module';
import { passingGlobals } from '../../runtime/code/globals';
import { isForeignFunction } from '../../runtime/function-text';
import { isObject, realm } from '../../runtime/realm';
import type { BindingState } from '../../runtime/scopes/binding';
import { dom } from '../dom/dom';
import { originOf } from '../modules/imports';
import type { Unit } from '../modules/unit';
import { importGraphOf } from '../modules/units';
import { registry, type Package } from '../packages/registry';
import { accessOf } from './access';
import { Owners } from './large/owners';
import { mayMakeCode, scan } from './large/scan';
import { survey } from './large/survey';
import { Ambient } from './ambient';
import { bufferOf, eachChild } from '../state/object-state';
import { Region, type Version } from './region';
import type { Turn } from './turn';
import { Unnamed } from './unnamed';
import { visibilityOf } from './visibility';

/** A statement that makes more than this is run again rather than tracked. */
const MAX_OBJECTS = 3_000_000;

/** Past this many objects and items, walking costs more than most statements do. */
const LARGE = 20_000;

export const isLarge = (region: Region): boolean => !!region.unwalked || region.size > LARGE;

export class Heap {
  readonly ambient = new Ambient((value, region) => this.regions.set(value, region));
  readonly unnamed = new Unnamed();
  /** The regions that a turn can change beyond restoring. */
  readonly fragile = new Set<Region>();
  /** Those that some turn has changed, and that may have been put back in time. */
  readonly changed = new Set<Region>();
  /** The regions of modules, which other live files may share. */
  readonly shared = new Set<Region>();
  /** One for each package that the program has asked for. */
  readonly packages = new Map<Package, Region>();
  private linkedAt = -1;
  private readonly regions = new Owners();
  /** The values that names hold in regions that have not been walked. */
  private readonly roots = new WeakMap<object, Region>();
  /** For each buffer, the region of its first view. */
  private readonly views = new WeakMap<object, Region>();

  renewDom: () => void = () => {};
  private document: Region | undefined;

  /** Any package may change the document without being handed it. */
  private get dom(): Region {
    this.document ??= Object.assign(new Region(undefined), {
      isOpaque: true,
      renew: () => this.renewDom(),
    });
    this.fragile.add(this.document);
    return this.document;
  }

  /** The regions that using a name leads to, other than through its value. */
  behind(name: string, { state, source }: BindingState): Region[] {
    const isOfDom = dom.isShown ? passingGlobals.has(name) : dom.isOnOffer(name);
    if (state === 'unbound') return [isOfDom ? this.dom : this.ambient.variable(name)];
    const origin = source && originOf(source);
    if (!origin) return [];
    if ('package' in origin)
      return [this.ofPackage(origin.package), ...(dom.isShown ? [this.dom] : [])];
    if ('unit' in origin) return origin.isBinding ? [] : this.behindExports(origin.unit);
    return isBuiltin(origin.specifier)
      ? [this.ambient.builtIn(require(origin.specifier) as object)]
      : [];
  }

  /** What a module gives without a name of its being read: CommonJS, JSON, and what it passes on of those. */
  behindExports(unit: Unit): Region[] {
    const units = unit.isCommonJs
      ? [unit]
      : importGraphOf(unit).filter((each) => !each.isOfPackage);
    return units.flatMap((each) =>
      each.isCommonJs
        ? each.state === 'loaded'
          ? (this.adopt(each.module.exports, each) ?? [])
          : []
        : [...each.packages].map((used) => this.ofPackage(used)),
    );
  }

  ofPackage(used: Package): Region {
    let region = this.packages.get(used);
    if (!region) {
      region = Object.assign(new Region(undefined), { isOpaque: true, package: used });
      this.packages.set(used, region);
      this.fragile.add(region);
      this.linkedAt = -1;
    }
    this.linkPackages();
    return region;
  }

  /** Packages that share a dependency may share state. */
  linkPackages(): void {
    if (this.linkedAt === registry.links) return;
    this.linkedAt = registry.links;
    for (const [used, region] of this.packages)
      for (const other of used.group()) this.packages.get(other)?.link(region, undefined);
  }

  regionOf(value: unknown): Region | undefined {
    if (!isObject(value)) return undefined;
    const root = this.roots.get(value);
    return this.ownerOf(value) ?? (root?.unwalked ? root : undefined);
  }

  /** For a value that no turn made: it is a module's, or else was there before live mode. */
  adopt(value: unknown, unit: Unit | undefined): Region | undefined {
    const known = this.regionOf(value);
    if (known || !isObject(value)) return known;
    this.walk([value], undefined, () => {
      const region = new Region(undefined, unit);
      this.shared.add(region);
      return region;
    });
    const region = this.regionOf(value);
    // What cannot be seen into may be a package's making.
    for (const { packages } of region?.isOpaque && unit ? importGraphOf(unit) : [])
      for (const used of packages) region!.link(this.ofPackage(used), undefined);
    return region;
  }

  /**
   * Puts what is new under these values in the turn's own region. `unwalked` are the regions in its
   * hands whose objects are not known, and so may be among them.
   */
  claim(values: readonly unknown[], turn: Turn, unwalked: readonly Region[]): void {
    const roots = values.filter(isObject);
    if (!roots.length) return;
    const isKnown = (value: object): boolean => !!this.regionOf(value);
    const sample = turn.statement && survey(roots, isKnown);
    if (!sample || (sample.size < LARGE && !unwalked.length)) {
      for (const region of unwalked) this.walkAll(region);
      return this.walk(roots, turn, () => this.ownRegion(turn));
    }
    const found = !sample.isOpaque && mayMakeCode(turn) ? scan(roots, isKnown) : sample;
    const region = this.ownRegion(turn);
    region.unwalked = region.unwalked?.concat(roots) ?? roots;
    region.hasFunctions ||= sample.hasFunctions || found.hasFunctions;
    region.isOpaque ||= found.isOpaque;
    if (region.isOpaque) this.fragile.add(region);
    for (const cell of turn.reads)
      if (cell instanceof Region && (cell.maker ?? cell.unit)) region.link(cell, turn);
    if (roots.length > LARGE) return;
    for (const root of roots) if (!this.regionOf(root)) this.roots.set(root, region);
  }

  /** The same, for what a turn has put into the objects of a region. */
  claimChildren(
    holder: Region,
    { changes }: Version,
    turn: Turn,
    unwalked: readonly Region[],
  ): void {
    let children: object[] = [];
    for (const { after } of changes) eachChild(after, (child) => children.push(child));
    // What a built-in came with is none of the turn's making.
    if (!holder.maker) {
      const old = new Set<object>();
      for (const { before, after } of changes) {
        eachChild(before, (child) => old.add(child));
        // What a package wraps as it loads ties only those that call it to that package.
        if (holder.isAmbient && turn.loadsPackages !== 'no')
          eachChild(after, (child, key) => {
            if (old.has(child) || !isForeignFunction(child)) return;
            if (before.keys.includes(key!)) old.add(child);
            const loaded = [...turn.reads].filter((cell) => cell instanceof Region);
            const packages = loaded.filter((region) => region.package);
            this.unnamed.add(key, holder.isPrototype ? undefined : holder, packages);
          });
      }
      children = children.filter((child) => !old.has(child));
    }
    this.claim(children, turn, unwalked);
    for (const { after } of holder.isPrototype ? changes : [])
      eachChild(after, (child, key) => {
        const region = children.includes(child) && this.regionOf(child);
        if (region) this.unnamed.add(key, undefined, [region]);
      });
    if (turn.region?.unwalked) return holder.link(turn.region, turn);
    for (const child of children) {
      const region = this.regionOf(child);
      if (region) holder.link(region, turn);
    }
  }

  /** Nothing has changed its objects since they were made, so they are still as its maker left them. */
  walkAll(region: Region): void {
    const roots = region.unwalked;
    if (!roots) return;
    region.unwalked = undefined;
    for (const older of region.edges.keys()) if (older.serial < region.serial) this.walkAll(older);
    this.walk(roots, region.maker, () => region);
  }

  /** Tracks one object alone, such as a long list that is sorted in place. Gives false if it cannot. */
  openRoot(value: unknown): boolean {
    const region = this.regionOf(value);
    if (!region?.unwalked || !isObject(value)) return !region || !isLarge(region);
    if (this.ownerOf(value)) return true;
    // It must not be a member of older data.
    const { makes, assigns } = accessOf(region.maker!);
    const isNew =
      (makes.length > 0 && makes.length === assigns.length && region.unwalked.length === 1) ||
      ![...region.edges.keys()].some((older) => older.unwalked);
    if (!isNew || visibilityOf(value, false) !== 'plain' || ArrayBuffer.isView(value)) return false;
    const { unwalked } = region;
    eachChild(region.add(value), (child, key) => key === 'prototype' || unwalked.push(child));
    this.regions.set(value, region);
    return true;
  }

  kill(region: Region): void {
    region.end();
    this.changed.delete(region);
    this.fragile.delete(region);
    this.shared.delete(region);
    this.regions.drop(region);
    if (region.package) this.packages.delete(region.package);
  }

  private ownerOf(value: object): Region | undefined {
    return value === realm.global ? this.ambient.everyGlobal : this.regions.get(value);
  }

  private ownRegion(turn: Turn): Region {
    return (turn.region ??= new Region(turn));
  }

  private walk(roots: readonly object[], turn: Turn | undefined, make: () => Region): void {
    let home: Region | undefined;
    let count = 0;
    const pending: object[] = [];
    const visit = (value: object, key?: PropertyKey): void => {
      const known = this.ownerOf(value);
      if (known) return isRoot ? undefined : home?.link(known, turn);
      const visibility = visibilityOf(value, key === 'prototype');
      if (visibility === 'fixed') return undefined;
      home ??= make();
      home.hasFunctions ||= typeof value === 'function' || visibility === 'opaque';
      if (typeof value === 'function' && !isForeignFunction(value)) home.functions.push(value);
      if (++count > MAX_OBJECTS || visibility === 'opaque') {
        home.isOpaque = true;
        this.fragile.add(home);
      }
      if (count > MAX_OBJECTS) return undefined;
      this.regions.set(value, home);
      if (visibility === 'plain') pending.push(value);
      return undefined;
    };

    let isRoot = true;
    for (const root of roots) visit(root);
    isRoot = false;
    for (let value = pending.pop(); value && home; value = pending.pop()) {
      eachChild(home.add(value), visit);
      if (ArrayBuffer.isView(value)) this.shareBuffer(bufferOf(value), home, turn);
    }
  }

  /** Views of one buffer change each other. */
  private shareBuffer(buffer: object, home: Region, turn: Turn | undefined): void {
    const other = this.views.get(buffer) ?? this.regionOf(buffer);
    if (!other?.isAlive) return void this.views.set(buffer, home);
    other.link(home, turn);
    home.link(other, turn);
  }
}
