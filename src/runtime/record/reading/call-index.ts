// Makes a recording readable by call. It is built when first asked for, and then only added to.
import type { ChunkSpan, Parent, RecordSite } from '../../../protocol/recording';
import { hooks } from '../../hooks';
import { Refusal } from '../../refusal';
import { FAILED, head, LEFT, LOGGED } from '../events';
import { recording, tableOf, type Log } from '../log';
import { addTo, type Moments } from './moments';

/** A call with this many events is kept sorted, and is sorted before anyone waits for it. */
const LONG_CALL = 20_000;
const MAX_SHORT_CALLS = 64;

export function spanOf(site: number): ChunkSpan {
  const { chunk, base, sites } = tableOf(site);
  const { start, end } = sites[site - base]!;
  return { chunk, start, end };
}

/** The same for all the sites of one variable. */
export function variableKey(number: number, { name, within }: RecordSite): string {
  const { file, base } = tableOf(number);
  return within ? `${base} ${within.start} ${within.end} ${name}` : `${file}\0${name}`;
}

interface Sorted {
  bySite: Map<number, Moments>;
  last: number | undefined;
  count: number;
}

export class CallIndex {
  callCount = 0;
  /** The first call of each function. */
  readonly firstCalls = new Map<number, number>();
  readonly failed = new Set<number>();
  /** By site: the reads and writes of variables that are not the function's own. */
  readonly outerUses = new Map<number, Moments>();
  /** Those sites, by their variable. */
  readonly outerSites = new Map<string, number[]>();
  /** Top-level statements, and calls that nothing recorded made. */
  private readonly tops: number[] = [];
  /** For each event, the next one of the call that it is in. */
  private readonly next = new Int32Array(head.codes.length);
  /** The first event of each call that does not begin with the very next one. */
  private readonly lateStarts = new Map<number, number>();
  private readonly ends = new Map<number, number>();
  private readonly longCalls = new Map<number, Sorted>();
  private readonly shortCalls = new Map<number, Sorted>();
  private indexed = 0;

  constructor(readonly log: Log) {}

  siteOf(moment: number): RecordSite | undefined {
    return this.log.site(this.log.siteAt(moment));
  }

  isCall(moment: number): boolean {
    return this.log.isCallSite(this.log.siteAt(moment));
  }

  /** The call that a moment is in. A call's first moment is in that call. */
  callAt(moment: number): number {
    return this.isCall(moment) ? moment : this.log.callOf(moment);
  }

  parentOf(call: number): number | undefined {
    return this.log.has(this.log.callOf(call)) ? this.log.callOf(call) : undefined;
  }

  catchUp(): this {
    if (this.indexed === head.length) return this;
    const { log, ends } = this;
    const sampled = new Set<number>();
    // Most events follow one of their own call's, so `ends` is used only where the call changes.
    let [open, last]: [number, number | undefined] = [0, undefined];
    for (let moment = head.start + this.indexed; log.has(moment); moment++) {
      const call = log.callOf(moment);
      const number = log.siteAt(moment);
      if (call !== open) {
        if (last !== undefined) ends.set(open, last);
        open = call;
        last = call === moment - 1 ? undefined : ends.get(call);
      }
      if (log.has(call)) {
        if (last !== undefined) this.next[last - head.start] = moment;
        else if (moment !== call + 1) this.lateStarts.set(call, moment);
        last = number === LEFT ? undefined : moment;
        if (number === LEFT) ends.delete(call);
        if (moment % (LONG_CALL + 11) === 0) sampled.add(call);
      } else this.tops.push(moment);
      if (number === FAILED) this.failed.add(call);
      const site = log.site(number);
      if (site?.kind === 'function') {
        this.callCount++;
        if (!this.firstCalls.has(number)) this.firstCalls.set(number, moment);
      } else if (site?.kind === 'value' && site.name !== undefined) {
        if (!site.within || site.declarer !== undefined) this.addOuterUse(number, site, moment);
      }
    }
    if (last !== undefined) ends.set(open, last);
    this.indexed = head.length;
    for (const call of sampled) this.bySite(call);
    return this;
  }

  firstOf(call: number): number | undefined {
    const { log } = this;
    return log.has(call + 1) && log.callOf(call + 1) === call
      ? call + 1
      : this.lateStarts.get(call);
  }

  /** The next event of the call that this one is in. */
  after(event: number): number | undefined {
    return this.next[event - head.start] || undefined;
  }

  /** A call's events, among which each call that it made is one. */
  bySite(call: number): ReadonlyMap<number, Moments> {
    const { longCalls, shortCalls, log } = this;
    const known = longCalls.get(call) ?? shortCalls.get(call);
    const sorted = known ?? { bySite: new Map(), last: undefined, count: 0 };
    let event = sorted.last === undefined ? this.firstOf(call) : this.after(sorted.last);
    for (; event; event = this.after(event)) {
      addTo(sorted.bySite, log.siteAt(event), event);
      sorted.last = event;
      sorted.count++;
    }
    if (shortCalls.size >= MAX_SHORT_CALLS) shortCalls.clear();
    (sorted.count < LONG_CALL ? shortCalls : longCalls).set(call, sorted);
    return sorted.bySite;
  }

  /** In live mode, what a statement recorded goes when the statement is taken back. */
  isShown(call: number): boolean {
    let root = call;
    for (let parent = this.parentOf(root); parent; parent = this.parentOf(root)) root = parent;
    const owner = this.log.owners.get(root);
    return !owner || (hooks.turnOf?.(owner)?.isAlive ?? true);
  }

  /** In the order of a fresh run. */
  shownTops(): number[] {
    const positionOf = (top: number): number => {
      const owner = this.log.owners.get(top);
      const turn = owner && hooks.turnOf?.(owner);
      return turn
        ? this.siteOf(top)?.kind === 'top'
          ? turn.position
          : Number.MAX_SAFE_INTEGER
        : -1;
    };
    const tops = this.tops.filter((top) => this.isShown(top));
    return tops.some((top) => positionOf(top) >= 0)
      ? tops.sort((a, b) => positionOf(a) - positionOf(b))
      : tops;
  }

  /** With no parent: the calls of top-level code, and those that came later. */
  childrenOf(parent: Parent | undefined, withLogs = false): ArrayLike<number> & Iterable<number> {
    if (typeof parent === 'number') {
      const lists = [...this.bySite(parent)]
        .filter(([site]) => this.log.isCallSite(site) || (withLogs && site === LOGGED))
        .map(([, list]) => list.between(0, Infinity));
      if (lists.length === 1) return lists[0]!;
      const all = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
      lists.reduce((at, list) => (all.set(list, at), at + list.length), 0);
      return all.sort();
    }
    const isLoading = (top: number): boolean =>
      this.siteOf(top)?.kind === 'top' && this.log.owners.get(top)?.id === undefined;
    const all: number[] = [];
    for (const top of this.shownTops()) {
      if (parent && isLoading(top) !== (parent === 'loading')) continue;
      const isStatement = this.siteOf(top)?.kind === 'top';
      for (const each of isStatement ? this.childrenOf(top, withLogs) : [top]) all.push(each);
    }
    return all;
  }

  private addOuterUse(number: number, site: RecordSite, moment: number): void {
    if (!this.outerUses.has(number)) {
      const key = variableKey(number, site);
      this.outerSites.set(key, [...(this.outerSites.get(key) ?? []), number]);
    }
    addTo(this.outerUses, number, moment);
  }
}

let latest: CallIndex | undefined;

/** With a moment, it makes sure that the moment is of this recording. */
export function indexAt(moment?: number): CallIndex {
  const { log } = recording;
  if (!log || (moment !== undefined && !log.has(moment)))
    throw new Refusal('That recording is gone. Record again.');
  if (latest?.log !== log) latest = new CallIndex(log);
  return latest.catchUp();
}
