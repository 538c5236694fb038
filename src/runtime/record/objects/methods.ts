// What the language's own functions change. They are known by name, which holds in every realm.
import { types } from '../../inspection';
import { isObject } from '../../realm';
import { charge } from '../events';
import { bytesOf } from './contents';
import { typedArrayOf } from './copies';
import type { History } from './history';
import type { Kind } from './kinds';

/** The methods that can be done again on a copy. Each has the places of its arguments that are indices. */
const REPLAYED: Partial<Record<Kind, Map<string, number[]>>> = {
  array: new Map(
    Object.entries({
      push: [],
      pop: [],
      shift: [],
      unshift: [],
      reverse: [],
      splice: [0, 1],
      fill: [1, 2],
      copyWithin: [0, 1, 2],
    }),
  ),
  bytes: new Map(Object.entries({ reverse: [], set: [1], fill: [0, 1, 2], copyWithin: [0, 1, 2] })),
  map: new Map(Object.entries({ set: [], delete: [], clear: [] })),
  set: new Map(Object.entries({ add: [], delete: [], clear: [] })),
};

const ON_FIRST =
  /^(assign|definePropert(y|ies)|deleteProperty|setPrototypeOf|set|getRandomValues)$/;

/** As `Object.assign` and `Reflect.set` do. */
export const changesFirstArgument = (name: string, receiver: unknown): boolean =>
  ON_FIRST.test(name) &&
  (name !== 'set' || !isObject(receiver) || Object.hasOwn(receiver, 'ownKeys'));

export function changesReceiver({ type: { kind }, object }: History, name: string): boolean {
  switch (kind) {
    case 'date':
      return name.startsWith('set');
    case 'regexp':
      return ['global', 'sticky'].some((flag) => Reflect.get(RegExp.prototype, flag, object));
    case 'sealed':
      return !/^(get|has|to|query|is)/.test(name);
    case 'hidden':
      return /^(set|add|delete|next|return|throw)$/.test(name);
    default:
      return name === 'sort' || name.startsWith('getOrInsert') || !!REPLAYED[kind]?.has(name);
  }
}

/** None where doing it again would run the program's code, or need more than these. */
export function argumentsToReplay(
  { type: { kind }, object }: History,
  name: string,
  args: readonly unknown[],
): readonly unknown[] | undefined {
  const indices = REPLAYED[kind]?.get(name);
  if (!indices || indices.some((at) => isObject(args[at]))) return undefined;
  if (kind === 'array' && !Object.isExtensible(object)) return undefined;
  charge(64 + 8 * args.length);
  if (kind !== 'bytes' || name !== 'set') return args;
  const [source, offset] = args;
  if (!types.isTypedArray(source)) return undefined;
  const bytes = bytesOf(source).slice();
  charge(bytes.length);
  return [typedArrayOf(source, bytes), offset];
}
