// State that belongs to no file: global variables, the built-ins that a program can patch, and Node's settings.
import { passingGlobals } from '../../runtime/code/globals';
import { isObject, realm } from '../../runtime/realm';
import { process } from '../host/node';
import { fromOutsideNow } from '../packages/outside';
import { eagerGlobals, isBookkeeping, isLazy, withPrototype } from '../state/built-ins';
import {
  descriptorsOf,
  isInState,
  isSameList,
  readState,
  type ObjectState,
} from '../state/object-state';
import {
  argumentsSetting,
  consoleSettings,
  environmentSetting,
  processSettings,
  type Setting,
} from '../state/settings';
import { Region, type Access } from './region';

const startupKeys = new Set(Reflect.ownKeys(realm.global));

const HIDDEN = `[[].values(), new Map().keys(), new Set().keys(), Uint8Array.prototype, async () => {},
  Object.getPrototypeOf([].values()), function* () {}.prototype].map(Object.getPrototypeOf)`;

/** Some properties of an object, seen as an object that has only those. */
function accessTo(holder: object, keysOf: () => PropertyKey[]): Access {
  const view = (): object => {
    const copy = Object.create(null) as object;
    for (const key of keysOf()) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
      if (descriptor) Reflect.defineProperty(copy, key, descriptor);
    }
    return copy;
  };
  return {
    read: () => readState(view()),
    isIn: (_, state) => isInState(view(), state),
    write(_, state) {
      for (const key of keysOf())
        if (!state.keys.includes(key)) Reflect.deleteProperty(holder, key);
      descriptorsOf(state).forEach((each, at) =>
        Reflect.defineProperty(holder, state.keys[at]!, each),
      );
    },
  };
}

const settingAccess = (setting: Setting): Access => ({
  read: () => ({
    prototype: null,
    isExtensible: true,
    keys: [],
    values: [],
    inner: setting.read(),
  }),
  isIn: (_, { inner }) => isSameList(setting.read(), inner as unknown[]),
  write: (_, { inner }) => setting.write(inner as unknown[]),
});

export class Ambient {
  /** Read by whoever has `globalThis` itself, and so may read any global. */
  readonly everyGlobal = new Region(undefined);
  /** Those that some turn has changed. */
  readonly changed = new Set<Region>();
  private readonly variables = new Map<PropertyKey, Region>();
  private readonly builtIns = new Map<object, Region>();
  private knownKeys = new Set<PropertyKey>();
  private hidden: Region[] | undefined;

  constructor(private readonly register: (value: object, region: Region) => void) {}

  /** Whether the program has patched a built-in, whose methods may then do anything. */
  get isPatched(): boolean {
    return [...this.changed].some(
      (each) => each.isAmbient && !each.isSetting && each.versions.length,
    );
  }

  /** The variable, with an edge to what it holds if that is built in. */
  variable(key: PropertyKey, isNew = false): Region {
    let region = this.variables.get(key);
    if (region) return region;
    const isBuiltIn = startupKeys.has(key as string);
    // Node makes some globals as they are first read.
    const value: unknown = isBuiltIn ? Reflect.get(realm.global, key) : undefined;
    const access = accessTo(realm.global, () => [key]);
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
    for (const key of eagerGlobals()) this.variable(key);
  }

  /** All through which a built-in's prototype can be changed, those without a global too. */
  prototypes(): Region[] {
    this.hidden ??= (realm.Function(`return ${HIDDEN}`)() as object[]).map((each) =>
      Object.assign(this.builtIn(each), { isPrototype: true }),
    );
    return [this.everyGlobal, ...this.hidden];
  }

  /** The variables that have been added since then. */
  added(): Region[] {
    return Reflect.ownKeys(realm.global)
      .filter((key) => !this.knownKeys.has(key) && !passingGlobals.has(key as string))
      .map((key) => this.variable(key, true));
  }

  /** For a global's value or a core module's exports. */
  builtIn(value: object): Region {
    let region = this.builtIns.get(value);
    if (region) return region;
    const lazy = new Set(Reflect.ownKeys(value).filter((key) => isLazy(value, key)));
    const keysOf = (): PropertyKey[] =>
      Reflect.ownKeys(value).filter((key) => !lazy.has(key) && !isBookkeeping(value, key));
    region = new Region(undefined, undefined, lazy.size ? accessTo(value, keysOf) : undefined);
    region.isAmbient = true;
    region.add(fromOutsideNow(value));
    this.builtIns.set(value, region);
    this.register(value, region);
    // A built-in prototype is reached from every object, which would tie all statements together.
    for (const prototype of withPrototype(value).slice(1)) {
      const own = Object.assign(new Region(undefined), { isAmbient: true, isPrototype: true });
      own.add(prototype);
      region.link(own, undefined);
    }
    const settings =
      value === process ? processSettings : value === realm.global.console ? consoleSettings : [];
    for (const setting of settings) region.link(this.setting(setting), undefined);
    return region;
  }

  private setting(setting: Setting): Region {
    const region = new Region(undefined, undefined, settingAccess(setting));
    Object.assign(region, { isAmbient: setting.isAmbient, isSetting: true }).add(setting);
    if (setting === environmentSetting) this.register(process.env, region);
    if (setting === argumentsSetting) this.register(process.argv, region);
    return region;
  }
}
