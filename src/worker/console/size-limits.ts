// V8's time limit cannot stop a built-in that is filling the memory, and the process would die of a line
// that was never entered. So what makes a large value out of a mere number is refused.
import { realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { giveUp } from './attempt';
import type { StandIn } from './polyfills';

const MAX_SIZE = 1e6;
const SIZED_CLASS = /^((Big)?(Int|Uint|Float)\d+(Clamped)?)?Array$|^(Shared)?ArrayBuffer$/;

const refuseAbove = (size: unknown): undefined => (Number(size) > MAX_SIZE ? giveUp() : undefined);

const lengthOf = (value: unknown): number => (value as ArrayLike<unknown> | null)?.length ?? 0;

export const SIZE_LIMITS: Record<string, StandIn> = {
  repeat: (text, count) => refuseAbove(lengthOf(text) * Number(count)),
  padStart: (_, length) => refuseAbove(length),
  padEnd: (_, length) => refuseAbove(length),
  split: (text) => refuseAbove(lengthOf(text)),
  from: (_, items) => refuseAbove(lengthOf(items)),
};

/** For the name of a global class that takes a size: the class, refusing a large one. */
export function limitedClass(name: string): unknown {
  const sized = SIZED_CLASS.test(name) && dataOf(realm.global, name);
  if (typeof sized !== 'function') return undefined;
  const check = ([first, ...more]: unknown[]): undefined =>
    typeof first === 'number' && !(name === 'Array' && more.length)
      ? refuseAbove(first)
      : undefined;
  return new Proxy(sized as new (...args: unknown[]) => object, {
    apply: (made, _, args: unknown[]) => check(args) ?? new made(...args),
    construct: (made, args: unknown[]) => check(args) ?? new made(...args),
    get(made, key) {
      const member: unknown = made[key as keyof typeof made];
      if (key !== 'from' && key !== 'of') return member;
      return (...args: unknown[]): unknown => Reflect.apply(member as StandIn, made, args);
    },
  });
}
