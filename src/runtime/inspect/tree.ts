// A value's members, a page at a time.
import { UNSURE } from '../../protocol/recording';
import type { Member, ValuePath } from '../../protocol/values';
import { errorText } from '../errors/error-report';
import { isObject } from '../realm';
import { Refusal } from '../refusal';
import { looking } from '../values/lens';
import { preview } from '../values/preview';
import { pictureKindOf } from './picture-kinds';
import { follow, keepGetterResult, withResult } from './roots';
import {
  asShown,
  holderOf,
  inheritedGetters,
  insidesSlot,
  viewOf,
  internalSlotsOf,
  itemSlots,
  namesOf,
  privateSlots,
  propertySlot,
  prototypeSlot,
  sizeOf,
  symbolSlots,
  typeOf,
  type Slot,
} from './slots';

const PAGE = 100;

export function memberOf(
  { step, name, kind, value, isUnsure }: Slot,
  access: string | undefined,
): Member {
  const base = { step, name, kind, ...(access !== undefined && { access }) };
  if (kind === 'getter') return { ...base, preview: '[Getter]', type: 'getter', canExpand: false };
  const picture = pictureKindOf(value);
  return {
    ...base,
    preview: `${isUnsure ? `${UNSURE} ` : ''}${preview(value)}`,
    type: typeOf(value),
    canExpand: isObject(value),
    ...(typeof value === 'function' && { isFunction: true }),
    ...(picture && { picture }),
  };
}

export function describe(path: ValuePath): Member {
  const { slot, access } = follow(path);
  return memberOf(slot, access);
}

function buckets(
  label: 'items' | 'names',
  from: number,
  to: number,
  nameAt: (index: number) => string,
): Member[] {
  let width = PAGE;
  while (to - from > width * PAGE) width *= PAGE;
  return Array.from({ length: Math.ceil((to - from) / width) }, (_, index) => {
    const start = from + index * width;
    const end = Math.min(start + width, to);
    const name = `[${nameAt(start)} … ${nameAt(end - 1)}]`;
    return {
      step: `${label} ${start} ${end}`,
      name,
      preview: '',
      type: '',
      kind: 'bucket',
      canExpand: true,
    };
  });
}

export function childrenOf(path: ValuePath): Member[] {
  const found = follow(path);
  const { value: object, step } = found.slot;
  if (!isObject(object)) return [];
  const seen = looking.through?.see(object);
  if (seen?.text !== undefined)
    throw new Refusal('It has changed since, and only its preview was recorded.');
  const view = step === 'insides' ? undefined : viewOf(object);
  // What a hook makes of the past is new, and has no history.
  if (view) looking.through = undefined;
  const value = view ?? holderOf(object);
  const receiver = step === 'prototype' ? found.receiver : value;
  const members = (slots: Iterable<Slot>): Member[] =>
    Array.from(slots, (own) => {
      const slot = view ? asShown(own) : own;
      if (seen?.isUnsure && slot.kind !== 'private' && !isObject(slot.value)) slot.isUnsure = true;
      const isReadable = found.access !== undefined && slot.access !== undefined;
      return memberOf(
        withResult(slot, receiver),
        isReadable ? found.access! + slot.access! : undefined,
      );
    });
  const items = (from: number, to: number): Member[] =>
    to - from > PAGE ? buckets('items', from, to, String) : members(itemSlots(value, from, to));
  const named = (names: string[], from: number, to: number): Member[] =>
    to - from > PAGE
      ? buckets('names', from, to, (index) => names[index]!.slice(0, 20))
      : members(names.slice(from, to).map((key) => propertySlot(value, key, `key ${key}`)));

  const [, label, from, to] = /^(items|names) (\d+) (\d+)$/.exec(path.steps.at(-1) ?? '') ?? [];
  if (label === 'items') return items(Number(from), Math.min(Number(to), sizeOf(value)));
  const names = namesOf(value);
  if (label) return named(names, Number(from), Math.min(Number(to), names.length));
  const own = [...items(0, sizeOf(value)), ...named(names, 0, names.length)];
  if (view) return [...own, { ...memberOf(insidesSlot(object), found.access), preview: '' }];
  const rest = [
    () => privateSlots(object),
    symbolSlots,
    inheritedGetters,
    internalSlotsOf,
    prototypeSlot,
  ].flatMap((list) => list(value));
  return [...own, ...members(rest)];
}

export function runGetter(path: ValuePath): Member {
  const { slot, receiver } = follow(path);
  if (!slot.getter || !isObject(receiver)) throw new Refusal('That member is no getter.');
  if (looking.through)
    throw new Refusal('A getter of the past is run by a watch, or by Alt+Enter in the call.');
  try {
    keepGetterResult(receiver, slot.getter, Reflect.apply(slot.getter, receiver, []));
  } catch (error) {
    throw new Refusal(`The getter ${slot.name} threw ${errorText(error)}`);
  }
  return describe(path);
}
