// Runs through a recording to the next breakpoint, either way.
import type { Direction, RawBreakpoint, RecordingOperations } from '../../protocol/recording';
import { host } from '../host';
import { head } from '../record/events';
import { tables } from '../record/log';
import type { CallIndex } from '../record/reading/call-index';
import { changesOf } from '../record/reading/changes';
import { earliestOf, latestOf } from '../record/reading/moments';
import { edgeOf } from '../record/reading/stepping';
import { Refusal } from '../refusal';
import { PastExpression } from '../run/in-past';
import { subjectOf } from './subjects';

/** It answers after this long, and is asked again, so that the program and other questions get a turn. */
const SLICE_MS = 200;

/** What each condition came to at each moment. A count needs them all from the start, at every run. */
const verdicts = new WeakMap<CallIndex, Map<string, Map<number, boolean>>>();

/** `3` and `=3` are the third hit, `>3` and the like compare, and `%3` is every third. */
function countTest(text: string): (count: number) => boolean {
  const [, sign = '', digits] = /^\s*(={1,3}|[<>]=?|%)?\s*(\d+)\s*$/.exec(text) ?? [];
  if (!digits) throw new Refusal(`“${text}” is no hit count. Write one such as 3, >= 3 or % 3.`);
  const wanted = Number(digits);
  if (sign === '%') return (count) => count % wanted === 0;
  return (count) =>
    (count === wanted && /^$|=/.test(sign)) ||
    (count < wanted && sign[0] === '<') ||
    (count > wanted && sign[0] === '>');
}

function passesOf(index: CallIndex, { place }: RawBreakpoint): number[] {
  if (!Array.isArray(place))
    return changesOf(index, subjectOf(index, place)).map(({ moment }) => moment);
  const { log } = index;
  const sites = new Set<number>();
  for (const { chunk, base, sites: all } of tables.filter((each) =>
    place.some(({ chunk }) => chunk === each.chunk),
  ))
    for (const [at, { kind, start }] of all.entries())
      if (kind === 'statement' || kind === 'top')
        if (place.some((stop) => stop.chunk === chunk && stop.start === start))
          sites.add(base + at);
  const passes: number[] = [];
  for (let at = head.start; sites.size && log.has(at); at++)
    if (sites.has(log.siteAt(at))) passes.push(at);
  return passes.filter((at) => index.isShown(index.callAt(at)));
}

function conditionOf(
  index: CallIndex,
  { condition }: RawBreakpoint,
  deadline: number,
): (moment: number) => boolean | undefined {
  if (!condition) return () => true;
  if (!verdicts.has(index)) verdicts.set(index, new Map());
  const all = verdicts.get(index)!;
  if (!all.has(condition.text)) all.set(condition.text, new Map());
  const known = all.get(condition.text)!;
  const expression = new PastExpression(condition.chunk, condition.code);
  return (moment) => {
    if (!known.has(moment) && host.clock.now() > deadline) return undefined;
    try {
      if (!known.has(moment)) known.set(moment, !!expression.at(moment).value);
    } catch (error) {
      // As in any debugger, a condition that fails on what it finds there is not met.
      if (!(error as Error).message.startsWith('TypeError'))
        throw new Refusal(`The condition ${condition.text} failed. ${(error as Error).message}`);
      known.set(moment, false);
    }
    return known.get(moment);
  };
}

/** Hits are counted from the recording's start, so a count means the same moments both ways. */
function nextHit(
  index: CallIndex,
  breakpoint: RawBreakpoint,
  moment: number,
  direction: Direction,
): number | 'unfinished' | undefined {
  const passes = passesOf(index, breakpoint);
  const isMet = conditionOf(index, breakpoint, host.clock.now() + SLICE_MS);
  const isAhead = (at: number): boolean => (at - moment) * direction > 0;
  const isCounted = breakpoint.count ? countTest(breakpoint.count) : undefined;
  const order = isCounted
    ? passes
    : direction > 0
      ? passes.filter(isAhead)
      : passes.filter(isAhead).reverse();
  let [count, found]: [number, number | undefined] = [0, undefined];
  for (const at of order) {
    if (direction < 0 && !isAhead(at)) break;
    const verdict = isMet(at);
    if (verdict === undefined) return 'unfinished';
    if (!verdict || (isCounted && !isCounted(++count)) || !isAhead(at)) continue;
    if (direction > 0 || !isCounted) return at;
    found = at;
  }
  return found;
}

export function runTo(
  index: CallIndex,
  { moment, direction, breakpoints }: Parameters<RecordingOperations['runTo']>[0],
): ReturnType<RecordingOperations['runTo']> {
  const hits: (number | undefined)[] = [];
  for (const breakpoint of breakpoints) {
    const hit = nextHit(index, breakpoint, moment, direction);
    if (hit === 'unfinished') return { isUnfinished: true };
    hits.push(hit);
  }
  const nearest = (direction > 0 ? earliestOf : latestOf)(hits);
  if (nearest !== undefined) return { moment: nearest };
  const last = index.shownTops().at(direction > 0 ? -1 : 0);
  return { moment: last && edgeOf(index, last, direction > 0 ? -1 : 1) };
}
