// Finds calls by their names and values, and a call's counterpart in another recording.
import { textTest } from '../../../protocol/patterns';
import { host } from '../../host';
import { isObject } from '../../realm';
import { FAILED, head, LOGGED } from '../events';
import type { CallIndex } from './call-index';
import { failureText } from './describe';

const MAX_MATCHES = 200;
/** Each object has to be rebuilt to be read, so they are searched for only so long. */
const OBJECTS_MS = 2000;

export function search(
  index: CallIndex,
  text: string,
  isFailed = false,
): { calls: number[]; hasMore: boolean; isPartial: boolean } {
  const { log } = index;
  const test = textTest(text);
  const found = new Set<number>();
  const end = host.clock.now() + OBJECTS_MS;
  let isPartial = false;
  function matches(moment: number): boolean {
    const number = log.siteAt(moment);
    const site = log.site(number);
    if (site?.kind === 'function') return test(site.name ?? '');
    if (number === FAILED) return test(failureText(log, moment));
    if (number === LOGGED) return test(log.textAt(moment));
    if (site?.role !== 'argument' && site?.role !== 'result') return false;
    const isSlow = isObject(log.valueAt(moment));
    if (isSlow) isPartial ||= host.clock.now() > end;
    return !(isSlow && isPartial) && test(log.textAt(moment));
  }
  for (let moment = head.start; log.has(moment) && found.size <= MAX_MATCHES; moment++) {
    const call = index.callAt(moment);
    if ((isFailed && !index.failed.has(call)) || !matches(moment)) continue;
    const isInFunction = index.siteOf(call)?.kind === 'function';
    const row = log.siteAt(moment) === LOGGED ? moment : isInFunction && call;
    if (row && index.isShown(call)) found.add(row);
  }
  return { calls: [...found].slice(0, MAX_MATCHES), hasMore: found.size > MAX_MATCHES, isPartial };
}

export function sibling(
  index: CallIndex,
  call: number,
  direction: number,
  includesSelf = false,
): number | undefined {
  const { log } = index;
  const site = log.siteAt(call);
  for (let at = includesSelf ? call : call + direction; log.has(at); at += direction) {
    if (log.siteAt(at) === site && index.isShown(at)) return at;
  }
  return undefined;
}

const namesakes = (index: CallIndex, parent: number | undefined, name: string): number[] =>
  [...index.childrenOf(parent)].filter((each) => index.siteOf(each)?.name === name);

export function pathOf(index: CallIndex, moment: number): [string, number][] {
  const path: [string, number][] = [];
  for (
    let call: number | undefined = index.callAt(moment);
    call !== undefined && index.siteOf(call)?.kind === 'function';
    call = index.parentOf(call)
  ) {
    const parent = index.parentOf(call);
    const name = index.siteOf(call)?.name ?? '';
    const isRoot = parent === undefined || index.siteOf(parent)?.kind === 'top';
    path.unshift([name, namesakes(index, isRoot ? undefined : parent, name).indexOf(call)]);
  }
  return path;
}

export function callAt(index: CallIndex, path: readonly [string, number][]): number | undefined {
  let call: number | undefined;
  for (const [name, count] of path) {
    const candidates = namesakes(index, call, name);
    // If that very call is no longer made, the nearest to it will do.
    const found = candidates[count] ?? candidates.at(-1);
    if (found === undefined) return call;
    call = found;
  }
  return call;
}
