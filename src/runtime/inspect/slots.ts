// The members of a value, each with a step that leads to it again. None of the program's code runs.
import type { Member } from '../../protocol/values';
import { internalSlots, privateFields, types } from '../inspection';
import { isObject } from '../realm';
import { customView, hasCustomView } from '../values/custom-text';
import { looking } from '../values/lens';
import {
  chainOf,
  classNameOf,
  dataOf,
  mayHavePrivates,
  namespaces,
  withoutProxies,
} from '../values/members';
import { preview } from '../values/preview';

export interface Slot {
  step: string;
  name: string;
  kind: Member['kind'];
  value: unknown;
  getter?: () => unknown;
  /** The code that reads it from its holder. */
  access?: string;
  /** In the past: it may have held something else. */
  isUnsure?: boolean;
}

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;
/** Listing the keys of a longer array would take as long as the array is. */
const MAX_LISTED = 10_000;
const NAME = /^[A-Za-z_$][\w$]*$/;
const INDEX = /^(0|[1-9]\d*)$/;

export const isList = (value: object): value is ArrayLike<unknown> =>
  !types.isProxy(value) && (Array.isArray(value) || types.isTypedArray(value));

export function typeOf(value: unknown): string {
  if (!isObject(value)) return value === null ? 'null' : typeof value;
  const target = withoutProxies(value);
  return typeof value === 'function' ? 'function' : ((target && classNameOf(target)) ?? 'Object');
}

/** How many items it has, apart from its properties. */
export function sizeOf(value: object): number {
  if (isList(value))
    return Array.isArray(value)
      ? value.length
      : (Reflect.get(typedArray, 'length', value) as number);
  if (types.isMap(value)) return Reflect.get(Map.prototype, 'size', value);
  return types.isSet(value) ? Reflect.get(Set.prototype, 'size', value) : 0;
}

export const accessOf = (key: string): string =>
  NAME.test(key) ? `.${key}` : `[${INDEX.test(key) ? key : JSON.stringify(key)}]`;

export function propertySlot(holder: object, key: string | symbol, step: string): Slot {
  const isSymbol = typeof key === 'symbol';
  const slot: Slot = {
    step,
    name: isSymbol ? `[${String(key)}]` : key,
    kind: isSymbol ? 'symbol' : 'property',
    value: undefined,
  };
  if (!isSymbol) slot.access = accessOf(key);
  try {
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
    if (namespaces.has(holder)) slot.value = Reflect.get(holder, key);
    else if (descriptor?.get) Object.assign(slot, { kind: 'getter', getter: descriptor.get });
    else slot.value = descriptor?.value;
  } catch {
    // An export that is still in its dead zone.
  }
  return slot;
}

function entrySlot(isMap: boolean, index: number, [key, value]: [unknown, unknown]): Slot {
  const step = `item ${index}`;
  if (!isMap) return { step, name: String(index), kind: 'entry', value };
  const name = preview(key, 60);
  // A key that is an object is worth opening too.
  if (isObject(key)) return { step, name, kind: 'entry', value: { key, value } };
  const isWritable = typeof key !== 'symbol' && !name.includes('... ');
  return { step, name, kind: 'entry', value, ...(isWritable && { access: `.get(${name})` }) };
}

export function* itemSlots(value: object, from: number, to: number): Iterable<Slot> {
  if (isList(value)) {
    for (let index = from; index < to; index++) {
      if (Object.hasOwn(value, index)) yield propertySlot(value, String(index), `key ${index}`);
    }
    return;
  }
  const isMap = types.isMap(value);
  if (!isMap && !types.isSet(value)) return;
  let index = 0;
  for (const entry of isMap
    ? Map.prototype.entries.call(value)
    : Set.prototype.entries.call(value)) {
    if (index >= to) return;
    if (index >= from) yield entrySlot(isMap, index, entry);
    index++;
  }
}

/** Its own keys that are not those of items. */
export function namesOf(value: object): string[] {
  if (types.isProxy(value)) return [];
  if (isList(value) && sizeOf(value) > MAX_LISTED) return Array.isArray(value) ? ['length'] : [];
  const names = Object.getOwnPropertyNames(value);
  if (typeof value === 'function')
    return names.filter((name) => name !== 'arguments' && name !== 'caller');
  // Reading an error's stack for the first time would run the program's hook.
  if (types.isNativeError(value)) return names.filter((name) => name !== 'stack');
  return isList(value) ? names.filter((name) => !INDEX.test(name)) : names;
}

export const symbolSlots = (value: object): Slot[] =>
  types.isProxy(value) || namespaces.has(value)
    ? []
    : Object.getOwnPropertySymbols(value).map((key, index) =>
        propertySlot(value, key, `symbol ${index}`),
      );

export function privateSlots(value: object): Slot[] {
  if (types.isProxy(value)) return [];
  const fields =
    looking.through?.privates(value) ??
    (mayHavePrivates(value) ? privateFields(value) : []).map(([name, own]) => ({
      name,
      value: own,
    }));
  return fields.map((field, index) => ({ step: `private ${index}`, kind: 'private', ...field }));
}

function slotNames(value: object): string[] {
  if (types.isProxy(value)) return ['[[Target]]', '[[Handler]]'];
  if (types.isPromise(value)) return ['[[PromiseState]]', '[[PromiseResult]]'];
  if (types.isBoxedPrimitive(value)) return ['[[PrimitiveValue]]'];
  if (types.isGeneratorObject(value)) return ['[[GeneratorState]]'];
  if (classNameOf(value) === 'WeakRef') return ['[[WeakRefTarget]]'];
  const name = typeof value === 'function' && dataOf(value, 'name');
  return typeof name === 'string' && name.startsWith('bound ')
    ? ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]']
    : [];
}

export function internalSlotsOf(value: object): Slot[] {
  // When a state came about is not recorded.
  const names = slotNames(value).filter((name) => !looking.through || !name.endsWith('State]]'));
  const values = names.length ? (internalSlots(value, names) ?? []) : [];
  return values.map((each, at) => ({
    step: `slot ${names[at]}`,
    name: names[at]!,
    kind: 'internal',
    value: each,
  }));
}

/** A class's getters belong to the instance in every way but where they are kept. */
export function inheritedGetters(value: object): Slot[] {
  if (types.isProxy(value) || isList(value) || Object.hasOwn(value, 'constructor')) return [];
  const seen = new Set(['__proto__', 'arguments', 'caller']);
  return chainOf(value)
    .slice(1)
    .flatMap((link) =>
      Object.getOwnPropertyNames(link).flatMap((key) => {
        const isHidden = seen.has(key) || Object.hasOwn(value, key);
        seen.add(key);
        const slot = isHidden ? undefined : propertySlot(link, key, `inherited ${key}`);
        return slot?.getter ? [slot] : [];
      }),
    );
}

export function prototypeSlot(value: object): Slot[] {
  const prototype = !types.isProxy(value) && Reflect.getPrototypeOf(value);
  if (!prototype || prototype === Object.prototype) return [];
  return [
    {
      step: 'prototype',
      name: '[[Prototype]]',
      kind: 'internal',
      value: prototype,
      access: '.__proto__',
    },
  ];
}

/** The object that it shows in its stead, as a Mongoose document shows its fields. */
export function viewOf(value: object): object | undefined {
  const target = withoutProxies(value);
  const asked = target && hasCustomView(target) && (looking.through?.whole(target) ?? target);
  const shown = asked && customView(asked, undefined, undefined, asked !== target)?.value;
  return isObject(shown) ? withoutProxies(shown) : undefined;
}

/** A member of that view. No code reads it from the object. */
export const asShown = (slot: Slot): Slot => ({
  ...slot,
  step: `shown ${slot.step}`,
  access: undefined,
});

export const insidesSlot = (value: object): Slot => ({
  step: 'insides',
  name: '[[Insides]]',
  kind: 'internal',
  value,
  access: '',
});

/** The object whose members stand for this one's: itself, unless it is seen in the past. */
export function holderOf(value: object): object {
  return types.isProxy(value) ? value : (looking.through?.see(value).object ?? value);
}

export function slotAt(given: object, step: string): Slot | undefined {
  const value = /^(insides|shown|private)\b/.test(step) ? given : holderOf(given);
  const space = step.indexOf(' ');
  const rest = step.slice(space + 1);
  const among = (slots: Slot[]): Slot | undefined => slots.find((slot) => slot.step === step);
  switch (step.slice(0, space < 0 ? undefined : space)) {
    case 'insides':
      return insidesSlot(value);
    case 'shown': {
      const view = viewOf(value);
      looking.through = undefined;
      const slot = view && slotAt(view, rest);
      return slot && asShown(slot);
    }
    case 'key':
      return !types.isProxy(value) && Object.hasOwn(value, rest)
        ? propertySlot(value, rest, step)
        : undefined;
    case 'item':
      return [...itemSlots(value, Number(rest), Number(rest) + 1)][0];
    case 'symbol':
      return among(symbolSlots(value));
    case 'private':
      return among(privateSlots(value));
    case 'slot':
      return among(internalSlotsOf(value));
    case 'inherited':
      return among(inheritedGetters(value));
    default:
      return among(prototypeSlot(value));
  }
}
