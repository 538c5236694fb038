// Searches a value breadth first, so that the nearest matches come first. It runs no getter.
import { types } from '../inspection';
import { isObject, realm } from '../realm';
import { isError, namespaces, propertyOf } from '../values/members';
import {
  accessOf,
  internalSlotsOf,
  isList,
  itemSlots,
  privateSlots,
  propertySlot,
  sizeOf,
  type Slot,
} from './slots';

export const MAX_SEARCHED = 1_000_000;
const MAX_TEXT = 100_000;

/** An object that has been reached. Paths are made only for matches. */
interface Reached {
  value: object;
  parent?: Reached;
  via?: Slot | string | number;
}

export interface Hit {
  slots: Slot[];
  /** As code where that can be, without a leading dot. */
  label: string;
}

/** What a search by value looks at: a primitive's text, or a date's. */
export function searchableText(value: unknown): string | undefined {
  if (typeof value === 'string') return value.length > MAX_TEXT ? value.slice(0, MAX_TEXT) : value;
  if (!isObject(value)) return String(value);
  if (types.isDate(value)) return JSON.stringify(new Date(Date.prototype.getTime.call(value)));
  return undefined;
}

function slotOf(via: NonNullable<Reached['via']>, value: unknown, isGetter = false): Slot {
  if (typeof via === 'object') return via;
  const name = String(via);
  return {
    step: `key ${name}`,
    name,
    kind: isGetter ? 'getter' : 'property',
    value,
    access: accessOf(name),
  };
}

function hitAt(holder: Reached, last: Slot): Hit {
  const slots = [last];
  for (let at: Reached | undefined = holder; at?.via !== undefined; at = at.parent)
    slots.unshift(slotOf(at.via, at.value));
  const parts = slots.map(
    ({ access, name, kind }) => access ?? (kind === 'entry' ? `[${name}]` : `.${name}`),
  );
  return { slots, label: parts.join('').replace(/^\./, '') };
}

function otherSlots(value: object): Slot[] {
  const message =
    !types.isProxy(value) &&
    isError(value) &&
    !Object.prototype.propertyIsEnumerable.call(value, 'message');
  const told = message
    ? ['message', 'cause']
        .filter((key) => Object.hasOwn(value, key))
        .map((key) => slotOf(key, propertyOf(value, key)))
    : [];
  const internal = internalSlotsOf(value).filter(
    ({ name }) => name === '[[Target]]' || name === '[[PromiseResult]]',
  );
  return [...told, ...privateSlots(value), ...internal];
}

/** `matches` is given `undefined` for the value of a getter. */
export function search(
  root: unknown,
  matches: (name: string | number, value: unknown, isGetter: boolean) => boolean,
  limit: number,
): { hits: Hit[]; stopped?: string } {
  const hits: Hit[] = [];
  const queue: Reached[] = isObject(root) ? [{ value: root }] : [];
  const seen = new Set<unknown>([root]);
  let searched = 0;
  let stopped: string | undefined;

  function visit(
    holder: Reached,
    via: NonNullable<Reached['via']>,
    value: unknown,
    isGetter = false,
  ): boolean {
    if (++searched > MAX_SEARCHED)
      stopped = `Stopped at the limit of ${MAX_SEARCHED} members searched`;
    else if (matches(typeof via === 'object' ? via.name : via, value, isGetter)) {
      if (hits.length === limit) stopped = `Stopped at the limit of ${limit} matches`;
      else hits.push(hitAt(holder, slotOf(via, value, isGetter)));
    }
    if (isObject(value) && !seen.has(value)) {
      seen.add(value);
      queue.push({ value, parent: holder, via });
    }
    return !stopped;
  }

  function visitProperty(holder: Reached, key: string | number): boolean {
    const descriptor = Reflect.getOwnPropertyDescriptor(holder.value, key);
    return !descriptor || visit(holder, key, descriptor.value, !!descriptor.get);
  }

  for (const holder of queue) {
    const { value } = holder;
    const isRecord =
      !types.isProxy(value) && Reflect.getPrototypeOf(value) === realm.Object.prototype;
    if (!isRecord && isList(value)) {
      const size = Math.min(sizeOf(value), MAX_SEARCHED + 1);
      for (let index = 0; index < size && visitProperty(holder, index);) index++;
    } else if (!isRecord && namespaces.has(value)) {
      Object.keys(value).every((key) => visit(holder, key, propertySlot(value, key, '').value));
    } else if (isRecord || !types.isProxy(value)) {
      const keys = Object.keys(value);
      for (let index = 0; index < keys.length && visitProperty(holder, keys[index]!);) index++;
    }
    if (!isRecord && !isList(value)) {
      for (const slot of itemSlots(value, 0, MAX_SEARCHED + 1))
        if (!visit(holder, slot, slot.value)) break;
      if (!stopped) otherSlots(value).every((slot) => visit(holder, slot, slot.value));
    }
    if (stopped) break;
  }
  return { hits, stopped };
}
