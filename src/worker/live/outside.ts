// The outside world: what packages and Node's core export. Live mode neither tracks nor restores it.
import { types } from 'node:util';
import { isObject } from '../realm';

const DEPTH = 3;
const MAX_MEMBERS = 20_000;

const outside = new WeakSet<object>();
const seenRoots = new WeakSet<object>();
/** Their members are listed only if live mode comes to ask. */
const unlisted: object[] = [];

/** Counts the packages that have been asked for, any of which may have patched a built-in. */
export const packageLoads = { count: 0 };

export function fromOutside<Value>(value: Value, isPackage = false): Value {
  if (isObject(value) && !seenRoots.has(value)) {
    seenRoots.add(value);
    unlisted.push(value);
    if (isPackage) packageLoads.count++;
  }
  return value;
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

export function isOutside(value: object): boolean {
  for (let root = unlisted.pop(); root; root = unlisted.pop()) list(root);
  return outside.has(value);
}
