// Makes a recording readable by call. It is built when first asked for, and then only added to.
import type { ChunkSpan, Parent, RawCall, RecordSite } from '../../protocol/recording';
import { hooks } from '../hooks';
import { timeBetween } from './clock';
import { FAILED, head, LEFT } from './events';
import { tableOf, type Log } from './log';

export function spanOf(site: number): ChunkSpan {
  const { chunk, base, sites } = tableOf(site);
  const { start, end } = sites[site - base]!;
  return { chunk, start, end };
}

export class CallIndex {
  callCount = 0;
  /** The first call of each function. */
  readonly firstCalls = new Map<number, number>();
  /** Top-level statements, and calls that nothing recorded made. */
  private readonly tops: number[] = [];
  /** For each event, the next one of the call that it is in. */
  private readonly next = new Int32Array(head.codes.length);
  /** The first event of each call that does not begin with the very next one. */
  private readonly lateStarts = new Map<number, number>();
  private readonly ends = new Map<number, number>();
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
    // Most events follow one of their own call's, so `ends` is used only where the call changes.
    let [open, last]: [number, number | undefined] = [0, undefined];
    for (let moment = head.start + this.indexed; log.has(moment); moment++) {
      const call = log.callOf(moment);
      const site = log.siteAt(moment);
      if (call !== open) {
        if (last !== undefined) ends.set(open, last);
        open = call;
        last = call === moment - 1 ? undefined : ends.get(call);
      }
      if (log.has(call)) {
        if (last !== undefined) this.next[last - head.start] = moment;
        else if (moment !== call + 1) this.lateStarts.set(call, moment);
        last = site === LEFT ? undefined : moment;
        if (site === LEFT) ends.delete(call);
      } else this.tops.push(moment);
      if (log.site(site)?.kind !== 'function') continue;
      this.callCount++;
      if (!this.firstCalls.has(site)) this.firstCalls.set(site, moment);
    }
    if (last !== undefined) ends.set(open, last);
    this.indexed = head.length;
    return this;
  }

  /** A call's events, among which each call that it made is one. */
  *eventsOf(call: number): Generator<number> {
    const { next, log } = this;
    const first =
      log.has(call + 1) && log.callOf(call + 1) === call ? call + 1 : this.lateStarts.get(call);
    for (let at = first; at; at = next[at - head.start]) yield at;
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
  *childrenOf(parent: Parent | undefined): Generator<number> {
    const isLoading = (top: number): boolean =>
      this.siteOf(top)?.kind === 'top' && this.log.owners.get(top)?.id === undefined;
    const isWanted = (top: number): boolean => !parent || isLoading(top) === (parent === 'loading');
    for (const moment of typeof parent === 'number'
      ? this.eventsOf(parent)
      : this.shownTops().filter(isWanted)) {
      const kind = this.siteOf(moment)?.kind;
      if (kind === 'function') yield moment;
      else if (kind === 'top') yield* this.childrenOf(moment);
    }
  }

  describe(call: number): RawCall {
    const { log } = this;
    const site = this.siteOf(call)!;
    const described: RawCall = {
      call,
      name: site.name ?? '',
      at: spanOf(log.siteAt(call)),
      isTopLevel: site.kind === 'top',
      args: [],
      hasCalls: false,
    };
    let result: number | undefined;
    for (const moment of this.eventsOf(call)) {
      const { kind, role } = this.siteOf(moment) ?? {};
      if (role === 'argument') described.args.push(log.textAt(moment));
      else if (role === 'result') result = moment;
      else if (kind === 'function') described.hasCalls = true;
      else if (log.siteAt(moment) === FAILED) described.error = log.textAt(moment);
      else if (log.siteAt(moment) === LEFT) {
        Object.assign(described, timeBetween(call, moment));
        if (described.error === undefined)
          described.result = result ? log.textAt(result) : 'undefined';
      }
    }
    return described;
  }
}
