// `Math.random` and `crypto.randomUUID`.
import { patch, type Callable } from '../../../runtime/function-text';
import { realm } from '../../../runtime/realm';
import { currentTape, markReplayed } from './tape';

function replayed<Result>(call: string, live: () => Result): Result {
  const slot = currentTape()?.next<Result>(call);
  if (slot?.result !== undefined) markReplayed();
  const result = slot?.result ?? live();
  slot?.set(result);
  return result;
}

/** A small generator of the xoshiro family, so that a seed stands for any number of draws. */
function generator(seed: readonly number[]): () => number {
  let [a = 1, b = 2, c = 3, d = 4] = seed;
  const word = (): number => {
    const product = Math.imul(b, 5);
    const result = Math.imul((product << 7) | (product >>> 25), 9);
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
    return result;
  };
  return () => ((word() >>> 5) * 2 ** 26 + (word() >>> 6)) / 2 ** 53;
}

function replayRandom(): void {
  let latest: { scratch: object; draw: () => number } | undefined;
  patch(realm.global.Math, 'random', (original) => () => {
    const tape = currentTape();
    if (!tape) return original();
    const { scratch } = tape;
    if (latest?.scratch !== scratch) {
      const seed = (): number[] => Array.from({ length: 4 }, () => (Math.random() * 2 ** 32) | 0);
      if (!scratch.has('random')) scratch.set('random', generator(replayed('random', seed)));
      latest = { scratch, draw: scratch.get('random') as () => number };
    }
    return latest.draw();
  });
}

function replayUuid(): void {
  const wrap = (original: Callable): Callable =>
    function (...args) {
      const live = (): unknown => Reflect.apply(original, this, args);
      return currentTape()?.isFull('uuid') ? live() : replayed('uuid', live);
    };
  const crypto = require('node:crypto') as typeof import('node:crypto');
  patch(crypto, 'randomUUID', wrap);
  patch(Reflect.getPrototypeOf(crypto.webcrypto)!, 'randomUUID', wrap);
}

export function replayChance(): void {
  replayRandom();
  replayUuid();
}
