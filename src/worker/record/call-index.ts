// Makes a recording readable by call. It is built when first asked for, and then only added to.
import { countUpTo } from '../../protocol/count-up-to';
import type { ChunkSpan, RawCall, RecordSite } from '../../protocol/recording';
import { turnOfExecution } from '../live/observer';
import { FAILED, FIRST_SITE, head, LEFT, tables, type Log, type SiteTable } from './log';

export const tableOf = (site: number): SiteTable =>
  tables[countUpTo(tables.length, (at) => tables[at]!.base <= site) - 1]!;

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
  private next = new Int32Array(0);
  /** The first event of each call that does not begin with the very next one. */
  private readonly lateStarts = new Map<number, number>();
  private readonly ends = new Map<number, number>();
  private indexed = 0;
  private readonly known: (RecordSite | undefined)[] = [];

  constructor(readonly log: Log) {}

  siteOf(moment: number): RecordSite | undefined {
    const site = this.log.siteAt(moment);
    if (site < FIRST_SITE) return undefined;
    return (this.known[site] ??= tableOf(site).sites[site - tableOf(site).base]);
  }

  isCall(moment: number): boolean {
    const kind = this.siteOf(moment)?.kind;
    return kind === 'function' || kind === 'top';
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
    if (this.next.length < head.length) {
      const larger = new Int32Array(Math.ceil(head.length * 1.1));
      larger.set(this.next);
      this.next = larger;
    }
    for (; this.indexed < head.length; this.indexed++) {
      const moment = head.start + this.indexed;
      const call = log.callOf(moment);
      if (log.has(call)) {
        const last = ends.get(call);
        if (last !== undefined) this.next[last - head.start] = moment;
        else if (moment !== call + 1) this.lateStarts.set(call, moment);
        ends.set(call, moment);
        if (log.siteAt(moment) === LEFT) ends.delete(call);
      } else this.tops.push(moment);
      if (this.siteOf(moment)?.kind !== 'function') continue;
      this.callCount++;
      if (!this.firstCalls.has(log.siteAt(moment))) this.firstCalls.set(log.siteAt(moment), moment);
    }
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
    return !owner || (turnOfExecution.get(owner)?.isAlive ?? true);
  }

  /** In the order of a fresh run. */
  shownTops(): number[] {
    const positionOf = (top: number): number => {
      const owner = this.log.owners.get(top);
      const turn = owner && turnOfExecution.get(owner);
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
  *childrenOf(parent: number | undefined): Generator<number> {
    for (const moment of parent === undefined ? this.shownTops() : this.eventsOf(parent)) {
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
        described.milliseconds = log.numberAt(moment) - log.numberAt(call);
        if (described.error === undefined)
          described.result = result ? log.textAt(result) : 'undefined';
      }
    }
    return described;
  }
}
