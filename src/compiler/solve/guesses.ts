// Guesses what a literal must be for one leaf of the value to come out as wanted. The program is a
// black box here: a guess comes from how the leaf answers to a change of the literal.
import { escaped } from '../../protocol/patterns';

/** Gives the leaf that results when the literal has another value. */
export type Probe = (value: unknown) => unknown;

const MARK = '\uE000';
const NUMBER = /-?\d+(?:\.\d+)?/g;
const MAX_STEPS = 40;

/** The number to aim at, and how to read it from a leaf: the leaf itself, or a number in its text. */
function gaugeOf(
  old: unknown,
  wanted: unknown,
): { goal: number; read(leaf: unknown): number } | undefined {
  if (typeof old === 'number' && typeof wanted === 'number')
    return { goal: wanted, read: (leaf) => (typeof leaf === 'number' ? leaf : NaN) };
  if (typeof old !== 'string' || typeof wanted !== 'string') return undefined;
  const numbersIn = (leaf: unknown): number[] => (String(leaf).match(NUMBER) ?? []).map(Number);
  const at = numbersIn(wanted).findIndex((number, index) => number !== numbersIn(old)[index]);
  return at < 0
    ? undefined
    : { goal: numbersIn(wanted)[at]!, read: (leaf) => numbersIn(leaf)[at] ?? NaN };
}

/** By the secant method. Of the numbers near its answer, the shortest to write comes first. */
export function* numberGuesses(
  own: number,
  old: unknown,
  wanted: unknown,
  probe: Probe,
): Generator<number> {
  const gauge = gaugeOf(old, wanted);
  if (!gauge) return;
  const miss = (x: number): number => gauge.read(probe(x)) - gauge.goal;
  let [a, missA] = [own, gauge.read(old) - gauge.goal];
  let [b, missB] = [own + 1, miss(own + 1)];
  // Rounding can hide a small step.
  if (missB === missA || Number.isNaN(missB)) [b, missB] = [own * 10 + 17, miss(own * 10 + 17)];
  if (missB === missA || Number.isNaN(missB)) return;
  for (let step = 0; step < MAX_STEPS && missB !== 0 && missB !== missA; step++) {
    let next = b - (missB * (b - a)) / (missB - missA);
    let missNext = Number.isFinite(next) ? miss(next) : NaN;
    // Only whole numbers make an index or a count.
    if (Number.isNaN(missNext))
      missNext = Number.isFinite(next) ? miss((next = Math.round(next))) : NaN;
    if (!Number.isFinite(missNext)) break;
    [a, missA, b, missB] = [b, missB, next, missNext];
  }
  const ratio = gauge.read(old) / gauge.goal;
  // The last two are for a divisor and a factor, where the method can run past a pole.
  for (const answer of [
    ...(Math.abs(missB) <= 1e-6 * Math.max(1, Math.abs(gauge.goal)) ? [b] : []),
    own * ratio,
    own / ratio,
  ].filter(Number.isFinite)) {
    const digits = answer === b ? [0, 1, 2, 3, 4, 6, 9, 12] : [9];
    yield* new Set([...digits.map((count) => Number(answer.toFixed(count)) + 0), answer]);
  }
}

/** Puts a mark in the literal's place, and reads what the wanted text has where the mark comes out. */
export function* textGuesses(
  own: string,
  old: unknown,
  wanted: unknown,
  probe: Probe,
): Generator<string> {
  if (typeof old !== 'string' || typeof wanted !== 'string') return;
  const marked = probe(MARK);
  const [first = '', ...others] = typeof marked === 'string' ? marked.split(MARK).map(escaped) : [];
  const found =
    others.length > 0 &&
    others.length < 100 &&
    new RegExp(`^${first}([^]*)${others.join('\\1')}$`).exec(wanted)?.[1];
  // A literal in lower case that comes out in capitals stays in lower case.
  if (found && own === own.toLowerCase() && !old.includes(own)) yield found.toLowerCase();
  if (typeof found === 'string') yield found;
  if (marked === old) return;

  // It is taken apart on its way: try the words that differ.
  const [before, after] = [old, wanted].map((text) => text.split(/\b/)) as [string[], string[]];
  while (before.length && before[0] === after[0]) [before, after].forEach((words) => words.shift());
  while (before.length && before.at(-1) === after.at(-1))
    [before, after].forEach((words) => words.pop());
  for (const { index, 0: piece } of [
    ...own.matchAll(new RegExp(escaped(before.join('')) || '$', 'gi')),
  ].slice(0, 20)) {
    const added = piece === before.join('') ? after.join('') : after.join('').toLowerCase();
    yield own.slice(0, index) + added + own.slice(index + piece.length);
  }
}

const MAX_NEIGHBOURS = 24;

/** What might make a condition or a key choose otherwise: the program's other constants, the nearest first. */
export function switchingGuesses(own: unknown, constants: readonly unknown[]): unknown[] {
  if (typeof own === 'boolean') return [!own];
  if (typeof own === 'string')
    return [...new Set([...constants.filter((each) => typeof each === 'string'), ''])].slice(
      0,
      MAX_NEIGHBOURS,
    );
  if (typeof own !== 'number') return [];
  const numbers = [
    own,
    own - 2,
    own + 2,
    0,
    ...constants.filter((each) => typeof each === 'number'),
  ].flatMap((each) => [each, each + 1, each - 1]);
  return [...new Set(numbers)]
    .sort((a, b) => Math.abs(a - own) - Math.abs(b - own))
    .slice(0, MAX_NEIGHBOURS);
}
