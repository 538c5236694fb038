// The outside world: what packages and Node's core export. Live mode neither tracks nor restores it.
import { types } from 'node:util';
import { isObject } from '../../runtime/realm';

const DEPTH = 3;
const MAX_MEMBERS = 20_000;

const outside = new WeakSet<object>();
const seenRoots = new WeakSet<object>();
/** Their members are listed only if live mode comes to ask. */
const unlisted: object[] = [];

/** Counts the packages that have been asked for, any of which may have patched a built-in. */
export const packageLoads = { count: 0 };

const packageFiles = new WeakMap<object, string>();

/** The file of the package that this is, or is the default export of. */
export const packageOf = (value: object): string | undefined => packageFiles.get(value);

/** `file` is given for a package. */
export function fromOutside<Value>(value: Value, file?: string): Value {
  if (isObject(value) && !seenRoots.has(value)) {
    seenRoots.add(value);
    unlisted.push(value);
    if (file === undefined) return value;
    packageLoads.count++;
    const inner: unknown = types.isModuleNamespaceObject(value) && Reflect.get(value, 'default');
    for (const each of [value, inner].filter(isObject)) packageFiles.set(each, file);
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
