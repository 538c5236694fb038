// What an object of each kind looks like, in `util.inspect`'s words. The printer does the rest.
import { cut } from '../../protocol/cut';
import { withoutMarks } from '../../protocol/marks';
import { compiledText } from '../function-text';
import { inspect, types } from '../inspection';
import { realm } from '../realm';
import { looking } from './lens';
import {
  chainOf,
  classNameOf,
  dataOf,
  descriptorOf,
  isError,
  namespaces,
  promiseState,
  propertyOf,
} from './members';

/** One thing between the brackets. `count` is how many items it stands for. */
export type Item =
  | { text: string; count?: number }
  | { value: unknown; prefix?: string }
  | { key: unknown; value: unknown }
  | { property: PropertyKey };

export interface Shape {
  /** What comes before the brackets. */
  label: string;
  /** It stands without brackets if it has no properties, as a function or a date does. */
  isBare?: boolean;
  isList?: boolean;
  size?: number;
  items?: Iterable<Item>;
  /** Its numbered properties are among the items already. */
  hasIndices?: boolean;
  /** Properties shown though they are not enumerable. */
  hidden?: string[];
}

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;
const builtIn = <Result>(prototype: object, key: PropertyKey, value: object): Result =>
  Reflect.get(prototype, key, value) as Result;

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function* arrayItems(array: ArrayLike<unknown>, length: number): Iterable<Item> {
  let present: number[] | undefined;
  for (let index = 0; index < length;) {
    if (Object.hasOwn(array, index)) {
      yield { property: index++ };
      continue;
    }
    let next = index;
    while (next < length && next - index < 1000 && !Object.hasOwn(array, next)) next++;
    if (next - index === 1000) {
      present ??= Object.keys(array).map(Number);
      next = present.find((each) => each >= next) ?? length;
    }
    yield { text: `<${plural(next - index, 'empty item')}>`, count: next - index };
    index = next;
  }
}

function* mapItems(map: object): Iterable<Item> {
  for (const [key, value] of Map.prototype.entries.call(map)) yield { key, value };
}

function* setItems(set: object): Iterable<Item> {
  for (const value of Set.prototype.values.call(set)) yield { value };
}

function functionLabel(value: object, className: string | null): string {
  const name = dataOf(value, 'name');
  const shown = typeof name === 'string' && name;
  if (/^class[\s{/]/.test(compiledText(value)) && Object.hasOwn(value, 'prototype')) {
    const parent = chainOf(value)[1];
    const parentName = parent && dataOf(parent, 'name');
    const base = typeof parentName === 'string' && parentName ? ` extends ${parentName}` : '';
    return `[class ${shown || '(anonymous)'}${base}]`;
  }
  const isBuiltIn = !className || /^(Async)?(Generator)?Function$/.test(className);
  const label = `[${(isBuiltIn && className) || 'Function'}${shown ? `: ${shown}` : ' (anonymous)'}]`;
  return isBuiltIn ? label : `${label} ${className}`;
}

function errorLabel(error: object, className: string | null, isNested: boolean): string {
  const [name, message] = ['name', 'message'].map((key) => propertyOf(error, key));
  const kind = name === 'Error' && className?.endsWith('Error') ? className : name;
  const detail = typeof message === 'string' && message ? `: ${cut(message, 2000)}` : '';
  const text = `${typeof kind === 'string' ? kind : 'Error'}${detail}`;
  return isNested ? `[${text}]` : text;
}

export function bufferText(buffer: Uint8Array, most: number): string {
  const length = builtIn<number>(typedArray, 'length', buffer);
  const bytes = Array.from({ length: Math.min(length, most) }, (_, index) =>
    buffer[index]!.toString(16).padStart(2, '0'),
  );
  const more = length > most ? ` ... ${plural(length - most, 'more byte')}` : '';
  return `<Buffer ${bytes.join(' ')}${more}>`;
}

/** Node's, where there is one. */
const bufferPrototype = (realm.global as { Buffer?: { prototype: object } }).Buffer?.prototype;

export const isBuffer = (value: object): value is Uint8Array =>
  types.isUint8Array(value) && chainOf(value).includes(bufferPrototype!);

/** Kinds whose insides only Node's own printer can reach. */
const isSealed = (value: object): boolean =>
  types.isMapIterator(value) ||
  types.isSetIterator(value) ||
  types.isBoxedPrimitive(value) ||
  types.isAnyArrayBuffer(value) ||
  types.isDataView(value) ||
  types.isExternal(value);

const BOUNDED = { customInspect: false, depth: 1, maxArrayLength: 20, maxStringLength: 100 };

export const nodeText = (value: unknown): string =>
  inspect(value, { ...BOUNDED, showProxy: true, breakLength: Infinity, compact: true });

const CONSTANT_GETTER = /\(\)\s*\{\s*return\s*(['"`])([\w. -]+)\1;?\s*\}$/;

/** A getter is read rather than run. A tag that is among the properties is not repeated. */
function tagOf(value: object): unknown {
  const { value: tag, get, enumerable } = descriptorOf(value, Symbol.toStringTag) ?? {};
  if (enumerable && Object.hasOwn(value, Symbol.toStringTag)) return undefined;
  return get ? CONSTANT_GETTER.exec(withoutMarks(compiledText(get)))?.[2] : tag;
}

export function shapeOf(value: object, isNested: boolean): Shape | string {
  const className = classNameOf(value);
  if (Array.isArray(value)) {
    const label = className === 'Array' ? '' : `${className ?? 'Array'}(${value.length})`;
    const items = arrayItems(value, value.length);
    return { label, isList: true, hasIndices: true, size: value.length, items };
  }
  if (typeof value === 'function') return { label: functionLabel(value, className), isBare: true };
  if (namespaces.has(value) || types.isModuleNamespaceObject(value)) {
    return { label: '[Module: null prototype]' };
  }
  if (types.isMap(value) || types.isSet(value)) {
    const isMap = types.isMap(value);
    const size = builtIn<number>((isMap ? Map : Set).prototype, 'size', value);
    return { label: `${className}(${size})`, size, items: (isMap ? mapItems : setItems)(value) };
  }
  if (types.isTypedArray(value)) {
    const size = builtIn<number>(typedArray, 'length', value);
    const items = arrayItems(value, size);
    return { label: `${className}(${size})`, isList: true, hasIndices: true, size, items };
  }
  if (types.isPromise(value)) {
    const promise = promiseState(value);
    if (!promise) return nodeText(value);
    // A recording does not know when it settled.
    const when = looking.through ? '<eventually> ' : '';
    const item: Item =
      promise.state === 'pending'
        ? { text: '<pending>' }
        : {
            value: promise.value,
            prefix: `${when}${promise.state === 'rejected' ? '<rejected> ' : ''}`,
          };
    return { label: className ?? 'Promise', size: 1, items: [item] };
  }
  if (types.isDate(value)) {
    const time = Date.prototype.getTime.call(value);
    const text = Number.isNaN(time) ? 'Invalid Date' : new Date(time).toISOString();
    return { label: className === 'Date' ? text : `${className} ${text}`, isBare: true };
  }
  if (types.isRegExp(value)) {
    const flags = {
      d: 'hasIndices',
      g: 'global',
      i: 'ignoreCase',
      m: 'multiline',
      s: 'dotAll',
      u: 'unicode',
      v: 'unicodeSets',
      y: 'sticky',
    };
    const set = Object.entries(flags).filter(([, key]) => builtIn(RegExp.prototype, key, value));
    const source = builtIn<string>(RegExp.prototype, 'source', value);
    return { label: `/${source}/${set.map(([flag]) => flag).join('')}`, isBare: true };
  }
  if (isError(value)) {
    const hidden = ['cause', 'errors'].filter(
      (key) => Reflect.getOwnPropertyDescriptor(value, key)?.enumerable === false,
    );
    return { label: errorLabel(value, className, isNested), isBare: true, hidden };
  }
  if (types.isWeakMap(value) || types.isWeakSet(value)) return `${className} { <items unknown> }`;
  if (isSealed(value)) return nodeText(value);
  if (types.isArgumentsObject(value)) return { label: '[Arguments]' };

  const tag = tagOf(value);
  const name = className ?? '[Object: null prototype]';
  if (typeof tag === 'string' && tag && tag !== className) return { label: `${name} [${tag}]` };
  return { label: name === 'Object' ? '' : name };
}
