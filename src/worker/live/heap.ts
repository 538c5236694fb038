// Sorts the program's objects into regions.
import { passingGlobals } from '../../runtime/code/globals';
import { isObject, realm } from '../../runtime/realm';
import type { BindingState } from '../../runtime/scopes/binding';
import { dom } from '../dom/dom';
import type { Unit } from '../modules/unit';
import { Ambient } from './ambient';
import { bufferOf, eachChild } from './object-state';
import { Region, type Version } from './region';
import type { Turn } from './turn';
import { visibilityOf } from './visibility';

/** A statement that makes more than this is run again rather than tracked. */
const MAX_OBJECTS = 3_000_000;

export class Heap {
  readonly ambient = new Ambient((value, region) => this.regions.set(value, region));
  /** The regions that a turn can change beyond restoring. */
  readonly fragile = new Set<Region>();
  /** Those that some turn has changed, and that may have been put back in time. */
  readonly changed = new Set<Region>();
  /** The regions of modules, which other live files may share. */
  readonly shared = new Set<Region>();
  private readonly regions = new WeakMap<object, Region>();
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

  /** The region that using a name leads to, other than through its value. */
  behind(name: string, { state, source }: BindingState): Region | undefined {
    const isPackage =
      source !== undefined && source.file === undefined && !source.identity?.().startsWith('node:');
    const isOfDom = dom.isShown ? passingGlobals.has(name) : dom.isOnOffer(name);
    if ((isPackage && dom.isShown) || (state === 'unbound' && isOfDom)) return this.dom;
    return state === 'unbound' ? this.ambient.variable(name) : undefined;
  }

  regionOf(value: unknown): Region | undefined {
    if (!isObject(value)) return undefined;
    const region = value === realm.global ? this.ambient.everyGlobal : this.regions.get(value);
    return region?.isAlive ? region : undefined;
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
    return this.regionOf(value);
  }

  /** Puts what is new under these values in the turn's own region. */
  claim(values: readonly unknown[], turn: Turn): void {
    this.walk(values.filter(isObject), turn, () => this.ownRegion(turn));
  }

  /** The same, for what a turn has put into the objects of a region. */
  claimChildren(holder: Region, { changes }: Version, turn: Turn): void {
    const children = new Set<object>();
    for (const { after } of changes) eachChild(after, (child) => children.add(child));
    // What a built-in came with is none of the turn's making.
    if (!holder.maker)
      for (const { before } of changes) eachChild(before, (child) => children.delete(child));
    this.claim([...children], turn);
    for (const child of children) {
      const region = this.regionOf(child);
      if (region) holder.link(region, turn);
    }
  }

  kill(region: Region): void {
    region.isAlive = false;
    this.changed.delete(region);
    this.fragile.delete(region);
    this.shared.delete(region);
  }

  private ownRegion(turn: Turn): Region {
    return (turn.region ??= new Region(turn));
  }

  private walk(roots: readonly object[], turn: Turn | undefined, make: () => Region): void {
    let home: Region | undefined;
    let count = 0;
    const pending: object[] = [];
    const visit = (value: object, key?: PropertyKey): void => {
      const known = this.regionOf(value);
      if (known) return isRoot ? undefined : home?.link(known, turn);
      const visibility = visibilityOf(value, key === 'prototype');
      if (visibility === 'fixed') return undefined;
      home ??= make();
      home.hasFunctions ||= typeof value === 'function' || visibility === 'opaque';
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
