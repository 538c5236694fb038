// Looks at every object of large data for what a sample may miss: a function, or something opaque.
//
// It keeps no state, so it costs a fraction of a walk. Most data needs none: see `mayMakeCode`.
import { types } from 'node:util';
import { HARMLESS_GLOBALS } from '../../../protocol/harmless-globals';
import { isObject, realm } from '../../../runtime/realm';
import { eachChild, readState } from '../../state/object-state';
import { accessOf } from '../access';
import { Timeline } from '../timeline';
import type { Turn } from '../turn';
import { visibilityOf } from '../visibility';
import type { Survey } from './survey';

const OBJECT_PROTOTYPE: unknown = realm.Object.prototype;
/** V8's Set takes no more. */
const MAX_SEEN = 2 ** 24 - 1;
/** What these give is text, bytes or plain data, unless it is asked for with `new`. */
const GIVES_DATA = /^(require|fs|path|readFile(Sync)?|join|resolve|process|__(dir|file)name)$/;

const lookupGetter = Reflect.get(Object.prototype, '__lookupGetter__') as (key: string) => unknown;

/** Whether the turn's own text, or any code that it called, can have made more than plain data. */
export function mayMakeCode(turn: Turn): boolean {
  if (accessOf(turn).makesCode) return true;
  for (const cell of turn.reads) {
    if (cell instanceof Timeline) continue;
    if (cell.isOpaque) return true;
    if (cell.hasFunctions && (!cell.maker || accessOf(cell.maker).callsMakeCode)) return true;
  }
  return [...turn.named].some(
    ([name, regions]) =>
      regions.some(({ maker, unit }) => !maker && !unit) &&
      !HARMLESS_GLOBALS.test(name) &&
      !GIVES_DATA.test(name),
  );
}

/** What `isKnown` is another region's. */
export function scan(
  roots: readonly object[],
  isKnown: (value: object) => boolean,
): Omit<Survey, 'size'> {
  const found = { isOpaque: false, hasFunctions: false };
  const pending = [...roots];
  const seen = new Set<object>();
  const push = (child: unknown): void => void (isObject(child) && pending.push(child));
  for (let value = pending.pop(); value && seen.size < MAX_SEEN; value = pending.pop()) {
    const { length } = pending;
    if (seen.has(value)) continue;
    if (!types.isProxy(value) && Reflect.getPrototypeOf(value) === OBJECT_PROTOTYPE) {
      for (const key of Object.getOwnPropertyNames(value))
        push(lookupGetter.call(value, key) ?? (value as Record<string, unknown>)[key]);
    } else {
      const visibility = isKnown(value) ? 'fixed' : visibilityOf(value, false);
      if (visibility === 'opaque') return { isOpaque: true, hasFunctions: true };
      if (visibility === 'fixed') continue;
      found.hasFunctions ||= typeof value === 'function';
      if (!ArrayBuffer.isView(value))
        eachChild(readState(value), (child, key) => key === 'prototype' || push(child));
    }
    // An object that leads nowhere is in no cycle.
    if (pending.length > length) seen.add(value);
  }
  return { ...found, isOpaque: seen.size >= MAX_SEEN };
}
