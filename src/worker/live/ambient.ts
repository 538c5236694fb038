// State that belongs to no file: global variables, and the built-ins that a program can patch.
import { isObject, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { process } from '../host/node';
import { fromOutside } from '../packages/outside';
import { descriptorsOf, isInState, readState, type ObjectState } from './object-state';
import { Region, type Access } from './region';

const startupKeys = new Set(Reflect.ownKeys(realm.global));

/** One global variable, seen as an object that has only that property. */
function accessTo(key: PropertyKey): Access {
  const view = (): object => {
    const descriptor = Reflect.getOwnPropertyDescriptor(realm.global, key);
    return Object.create(null, descriptor ? { [key]: descriptor } : {}) as object;
  };
  return {
    read: () => readState(view()),
    isIn: (_, state) => isInState(view(), state),
    write(_, state) {
      const [descriptor] = descriptorsOf(state);
      if (descriptor) Reflect.defineProperty(realm.global, key, descriptor);
      else Reflect.deleteProperty(realm.global, key);
    },
  };
}

export class Ambient {
  /** Read by whoever has `globalThis` itself, and so may read any global. */
  readonly everyGlobal = new Region(undefined);
  /** Those that some turn has changed. */
  readonly changed = new Set<Region>();
  private readonly variables = new Map<PropertyKey, Region>();
  private knownKeys = new Set<PropertyKey>();

  constructor(private readonly register: (value: object, region: Region) => void) {}

  /** The variable, with an edge to what it holds if that is built in. */
  variable(key: PropertyKey, isNew = false): Region {
    let region = this.variables.get(key);
    if (region) return region;
    const isBuiltIn = startupKeys.has(key as string);
    // Node makes some globals as they are first read.
    const value: unknown = isBuiltIn ? Reflect.get(realm.global, key) : undefined;
    const access = accessTo(key);
    let isAbsent = isNew;
    const read = (target: object): ObjectState =>
      isAbsent ? readState(Object.create(null) as object) : access.read(target);
    region = new Region(undefined, undefined, { ...access, read });
    region.add(realm.global);
    isAbsent = false;
    region.isAmbient = isBuiltIn;
    this.variables.set(key, region);
    this.everyGlobal.link(region, undefined);
    if (value === realm.global) region.link(this.everyGlobal, undefined);
    else if (isObject(value)) region.link(this.builtIn(value), undefined);
    return region;
  }

  /** Call when a turn first has `globalThis`. */
  beginAll(): void {
    this.knownKeys = new Set(Reflect.ownKeys(realm.global));
    for (const key of Object.keys(realm.global)) {
      const isLazy = !!Reflect.getOwnPropertyDescriptor(realm.global, key)?.get;
      if (!isLazy && key !== 'global') this.variable(key);
    }
  }

  /** The variables that have been added since then. */
  added(): Region[] {
    const keys = Reflect.ownKeys(realm.global).filter((key) => !this.knownKeys.has(key));
    return keys.map((key) => this.variable(key, true));
  }

  private builtIn(value: object): Region {
    const region = new Region(undefined);
    region.isAmbient = true;
    fromOutside(value);
    const prototype = typeof value === 'function' && dataOf(value, 'prototype');
    const parts = value === process ? [process.env] : [value, prototype].filter(isObject);
    for (const part of parts) {
      region.add(part);
      // A built-in prototype is reached from every object, which would tie all statements together.
      if (part !== prototype) this.register(part, region);
    }
    return region;
  }
}
