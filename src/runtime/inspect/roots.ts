// Follows a path from a note, a name or a watch to the value at its end.
import type { ValuePath } from '../../protocol/values';
import { hooks } from '../hooks';
import { isObject } from '../realm';
import { indexAt } from '../record/reading/call-index';
import { Refusal } from '../refusal';
import { siteById } from '../sites';
import { looking } from '../values/lens';
import { slotAt, type Slot } from './slots';

export interface Found {
  slot: Slot;
  /** The object that a getter is to be called on. */
  receiver?: unknown;
  /** The code that reads it from the root, while there is any. */
  access: string | undefined;
}

export const GONE = 'The value is gone. Evaluate its statement again.';

/** Both last until the next run. */
export const watchValues = new Map<string, unknown>();
let getterResults = new WeakMap<object, Map<unknown, unknown>>();

export function forgetLooks(): void {
  watchValues.clear();
  getterResults = new WeakMap();
}

const MAX_PAST_VALUES = 500;

/** `isRebuilt`: it was made of objects as they were, and is to be seen as it is. */
const pastValues = new Map<string, { value: unknown; isRebuilt: boolean }>();

export function keepPastValue(
  moment: number,
  expression: string,
  kept: { value: unknown; isRebuilt: boolean },
): void {
  pastValues.set(`${moment} ${expression}`, kept);
  if (pastValues.size > MAX_PAST_VALUES) pastValues.delete(pastValues.keys().next().value!);
}

export function keepGetterResult(receiver: object, getter: unknown, result: unknown): void {
  getterResults.set(receiver, (getterResults.get(receiver) ?? new Map()).set(getter, result));
}

/** A getter that has been run stands for its result. */
export function withResult(slot: Slot, receiver: unknown): Slot {
  const results =
    slot.getter && isObject(receiver) && !looking.through ? getterResults.get(receiver) : undefined;
  return results?.has(slot.getter)
    ? { ...slot, kind: 'property', value: results.get(slot.getter) }
    : slot;
}

function rootValue(root: ValuePath['root']): unknown {
  looking.through = undefined;
  if ('moment' in root) {
    const { log } = indexAt(root.moment);
    const kept =
      'event' in root
        ? log.has(root.event) && { value: log.valueAt(root.event), isRebuilt: false }
        : pastValues.get(`${root.moment} ${root.expression}`);
    if (kept && !kept.isRebuilt) looking.through = log.pastAt(root.moment);
    if (kept) return kept.value;
  } else if ('site' in root) {
    const site = siteById(root.site);
    if (site && !site.isRetired) return site.value;
  } else if ('watch' in root) {
    const key = `${root.file}\0${root.watch}`;
    if (watchValues.has(key)) return watchValues.get(key);
  } else {
    const binding = hooks.bindingIn?.(root.file, root.name);
    if (binding?.isBound) return binding.current();
    const exposed = hooks.exposed.get(root.name);
    if (exposed) return exposed();
  }
  throw new Refusal(GONE);
}

/** A path into the past leaves its lens on, for the rest of the answer. */
export function follow({ root, steps }: ValuePath): Found {
  let found: Found = {
    slot: { step: '', name: '', kind: 'property', value: rootValue(root) },
    access: '',
  };
  for (const step of steps) {
    // A bucket is a stretch of the same value.
    if (/^(items|names) /.test(step)) continue;
    const holder = found.slot.value;
    const receiver = found.slot.step === 'prototype' ? found.receiver : holder;
    const slot = isObject(holder) && slotAt(holder, step);
    if (!slot) throw new Refusal('The value no longer has that member.');
    const access =
      found.access === undefined || slot.access === undefined
        ? undefined
        : found.access + slot.access;
    found = { slot: withResult(slot, receiver), receiver, access };
  }
  return found;
}
