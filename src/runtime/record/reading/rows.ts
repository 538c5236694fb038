// The tree that people read: many calls of one function are one row, as are the roots of one request.
import type { Parent, RawRow, RowGroup } from '../../../protocol/recording';
import { isObject } from '../../realm';
import { chainOf, dataOf, withoutProxies } from '../../values/members';
import { LOGGED } from '../events';
import type { Cause } from '../log';
import type { CallIndex } from './call-index';
import { describe } from './describe';

const PAGE = 100;
/** Fewer calls of one function stand each in its place. */
const FOLD = 20;
const FIRST_ARGUMENTS = 4;

/** One call or log, or several that fold into a row. */
interface Entry {
  members: ArrayLike<number>;
  label?: string;
}

/** Its own getters are the platform's, and a subclass's are not run. */
function fetchRequestIn(object: object): string | undefined {
  const prototype = chainOf(object).findLast((link) => Object.hasOwn(link, 'redirect'));
  if (!prototype || dataOf(prototype, Symbol.toStringTag) !== 'Request') return undefined;
  try {
    const [method, url] = ['method', 'url'].map((key) =>
      String(Reflect.get(prototype, key, object)),
    );
    return `${method} ${url!.replace(/^\w+:\/\/[^/]*/, '')}`;
  } catch {
    return undefined;
  }
}

/** Node's own or a fetch's, whether it is given bare or inside a framework's context. */
function requestIn(value: unknown, depth = 2): Cause | undefined {
  const object = isObject(value) && withoutProxies(value);
  if (!object) return undefined;
  const [method, original, url] = ['method', 'originalUrl', 'url'].map((key) =>
    dataOf(object, key),
  );
  if (typeof method === 'string' && typeof url === 'string' && dataOf(object, 'rawHeaders'))
    return { source: object, label: `${method} ${typeof original === 'string' ? original : url}` };
  const asked = fetchRequestIn(object);
  if (asked) return { source: object, label: asked };
  const holders = depth ? ['req', 'raw', 'request', 'env', 'incoming'] : [];
  return holders.map((key) => requestIn(dataOf(object, key), depth - 1)).find(Boolean);
}

const causes = new WeakMap<CallIndex, Map<number, Cause | undefined>>();

function causeOf(index: CallIndex, call: number): Cause | undefined {
  const { log } = index;
  if (!index.isCall(call) || index.parentOf(call) !== undefined) return undefined;
  if (!causes.has(index)) causes.set(index, new Map());
  const known = causes.get(index)!;
  if (!known.has(call)) {
    let [cause, event] = [log.causes.get(call), index.firstOf(call)];
    for (let at = 0; !cause && event && at < FIRST_ARGUMENTS; at++, event = index.after(event))
      if (index.siteOf(event)?.role === 'argument') cause = requestIn(log.valueAt(event));
    known.set(call, cause);
  }
  return known.get(call);
}

function entriesOf(index: CallIndex, parent: Parent): Entry[] {
  const { log } = index;
  const groups = new Map<number | object, Entry & { isCause?: boolean }>();
  // In live mode, a root's moment does not tell its place.
  const order = new Map<number, number>();
  const nameOf = (site: number): string => (site === LOGGED ? 'logs' : log.site(site)!.name!);
  if (typeof parent === 'number') {
    for (const [site, list] of index.bySite(parent))
      if (site === LOGGED || log.isCallSite(site))
        groups.set(site, { members: list.between(0, Infinity), label: nameOf(site) });
  } else
    for (const call of index.childrenOf(parent, true)) {
      order.set(call, order.size);
      const [cause, site] = [causeOf(index, call), log.siteAt(call)];
      const key = cause?.source ?? site;
      if (!groups.has(key))
        groups.set(key, { members: [], label: cause?.label ?? nameOf(site), isCause: !!cause });
      (groups.get(key)!.members as number[]).push(call);
    }
  const entries = [...groups.values()].flatMap((group): Entry[] =>
    group.isCause || group.members.length >= FOLD
      ? [group]
      : Array.from(group.members, (call) => ({ members: [call] })),
  );
  const placeOf = ({ members }: Entry): number => order.get(members[0]!) ?? members[0]!;
  return entries.sort((a, b) => placeOf(a) - placeOf(b));
}

function failuresIn(
  index: CallIndex,
  calls: ArrayLike<number>,
  from = 0,
  to = calls.length,
): number[] {
  const found: number[] = [];
  for (let at = from; index.failed.size && at < to; at++)
    if (index.failed.has(calls[at]!)) found.push(calls[at]!);
  return found;
}

/** A stretch of a list as rows, or as pages if it is long. */
function paged(
  group: RowGroup,
  length: number,
  rowAt: (at: number) => RawRow,
  failedIn: (from: number, to: number) => number,
): RawRow[] {
  const { from = 0 } = group;
  const to = Math.min(group.to ?? length, length);
  if (to - from <= PAGE) return Array.from({ length: to - from }, (_, at) => rowAt(from + at));
  let width = PAGE;
  while (to - from > width * PAGE) width *= PAGE;
  return Array.from({ length: Math.ceil((to - from) / width) }, (_, at) => {
    const start = from + at * width;
    const end = Math.min(start + width, to);
    const label = `${start + 1} … ${end}`;
    const page = { ...group, from: start, to: start + width };
    return { group: page, kind: 'page', label, count: end - start, failed: failedIn(start, end) };
  });
}

export function rowsOf(index: CallIndex, group: RowGroup): RawRow[] {
  const { parent, fold, isFailed } = group;
  const entries = entriesOf(index, parent);
  if (fold === undefined) {
    const rowAt = (at: number): RawRow => {
      const { members, label } = entries[at]!;
      if (label === undefined) return describe(index, members[0]!);
      const failed = failuresIn(index, members).length;
      const kind = causeOf(index, members[0]!) ? 'cause' : 'fold';
      return { group: { parent, fold: members[0]! }, kind, label, count: members.length, failed };
    };
    const failedIn = (from: number, to: number): number =>
      entries
        .slice(from, to)
        .reduce((sum, { members }) => sum + failuresIn(index, members).length, 0);
    return paged(group, entries.length, rowAt, failedIn);
  }

  const all = entries.find(({ members }) => members[0] === fold)?.members ?? [];
  const calls = isFailed ? failuresIn(index, all) : all;
  const failedIn = (from: number, to: number): number => failuresIn(index, calls, from, to).length;
  const rows = paged(group, calls.length, (at) => describe(index, calls[at]!), failedIn);
  const isWhole = !isFailed && group.from === undefined && calls.length >= FOLD;
  const failed = isWhole ? failedIn(0, calls.length) : 0;
  if (!failed || failed === calls.length) return rows;
  const failures = { parent, fold, isFailed: true };
  return [{ group: failures, kind: 'failures', label: 'Failed', count: failed, failed }, ...rows];
}
