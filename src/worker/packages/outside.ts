// Knows the objects that come from outside the program: what packages and Node's core export.
import { types } from 'node:util';
import { isObject } from '../../runtime/realm';
import { registry } from './registry';

const DEPTH = 3;
const MAX_MEMBERS = 20_000;

const outside = new WeakSet<object>();
const seenRoots = new WeakSet<object>();
/** Their members are listed only if live mode comes to ask. */
const unlisted: object[] = [];

const packageFiles = new WeakMap<object, string>();

/** The file of the package that this is, or is the default export of. */
export const packageOf = (value: object): string | undefined => packageFiles.get(value);

export function notePackage<Value>(value: Value, file: string): Value {
  const inner: unknown =
    isObject(value) && types.isModuleNamespaceObject(value) && Reflect.get(value, 'default');
  for (const each of [value, inner].filter(isObject))
    if (!packageFiles.has(each)) packageFiles.set(each, file);
  return value;
}

export function fromOutside<Value>(value: Value): Value {
  if (isObject(value) && !seenRoots.has(value)) {
    seenRoots.add(value);
    unlisted.push(value);
  }
  return value;
}

/** The exports of the core modules that have been asked for, any of which may then be patched. */
export const coreModules = {
  seen: new Set<object>(),
  /** Told of each at its first sight. */
  listeners: new Set<(exports: object) => void>(),
};

export function coreModule<Exports>(exports: Exports): Exports {
  if (!isObject(exports)) return exports;
  if (!coreModules.seen.has(exports)) {
    coreModules.seen.add(fromOutside(exports));
    for (const listener of coreModules.listeners) listener(exports);
  }
  registry.watcher?.sawCoreModule(exports);
  return exports;
}

function membersOf(value: object): unknown[] {
  if (types.isProxy(value) || Array.isArray(value) || ArrayBuffer.isView(value)) return [];
  return Object.getOwnPropertyNames(value).flatMap((key): unknown[] => {
    try {
      const { get, value: member } = Reflect.getOwnPropertyDescriptor(value, key) ?? {};
      // The one getter of Node's that hides a whole API.
      return [get && key === 'promises' ? Reflect.apply(get, value, []) : member];
    } catch {
      // An export that is still in its dead zone.
      return [];
    }
  });
}

function list(root: object): void {
  let level = [root];
  outside.add(root);
  for (let depth = 0, count = 0; depth < DEPTH && count < MAX_MEMBERS; depth++) {
    level = level
      .flatMap(membersOf)
      .filter(isObject)
      .filter((member) => !outside.has(member));
    for (const member of level) outside.add(member);
    count += level.length;
  }
}

/** As `fromOutside`, for one that is about to be patched: what is put on it later is not of it. */
export function fromOutsideNow<Value extends object>(value: Value): Value {
  isOutside(fromOutside(value));
  return value;
}

/** Whether it is part of Node's core, and so holds none of the program's state. */
export function isOutside(value: object): boolean {
  for (let root = unlisted.pop(); root; root = unlisted.pop()) list(root);
  return outside.has(value);
}
