// What one call looked like at one moment. A call can have millions of events, so none of this walks them.
import { FIRST_HITS, LAST_HITS } from '../../../protocol/limits';
import type { Direction, RawFrame, RawView, RecordSite } from '../../../protocol/recording';
import type { Span } from '../../../protocol/span';
import { tableOf } from '../log';
import { spanOf, type CallIndex } from './call-index';
import { describe, stopAt } from './describe';
import { earliestOf, latestOf, type Moments } from './moments';

export const holds = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

const isSameSpan = (a: Span, b: Span): boolean => a.start === b.start && a.end === b.end;

/** A stretch of a call's events: one turn of a loop. */
export interface Iteration {
  loop: RecordSite;
  site: number;
  from: number;
  to: number;
}

export class CallReader {
  readonly bySite: ReadonlyMap<number, Moments>;
  private turns: Iteration[] | undefined;

  constructor(
    readonly index: CallIndex,
    readonly moment: number,
    readonly call = index.callAt(moment),
  ) {
    this.bySite = index.bySite(call);
  }

  /** The events of those of its sites that pass a test. */
  *listsOf(test: (site: RecordSite) => boolean): Generator<Moments> {
    for (const [number, list] of this.bySite) {
      const site = this.index.log.site(number);
      if (site && test(site)) yield list;
    }
  }

  /** The nearest event of such a site, after or before a moment. */
  beyond(
    moment: number,
    direction: Direction,
    test: (site: RecordSite) => boolean,
  ): number | undefined {
    const lists = [...this.listsOf(test)];
    return direction > 0
      ? earliestOf(lists.map((list) => list.firstAfter(moment)))
      : latestOf(lists.map((list) => list.lastTo(moment - 1)));
  }

  /** The nearest moment at which a debugger would stop in this call. */
  stopBeyond(moment: number, direction: Direction): number | undefined {
    const { index, call } = this;
    const isStatement = ({ kind }: RecordSite): boolean => kind === 'statement';
    const stop = this.beyond(moment, direction, isStatement);
    const stopsAtStart =
      index.siteOf(call)?.kind === 'top' || this.listsOf(isStatement).next().done;
    if (!stopsAtStart || (call - moment) * direction <= 0) return stop;
    return direction > 0 ? call : (stop ?? call);
  }

  /** The statement that it is at, or else the call itself. */
  get stop(): number {
    return stopAt(this.index, this.call, this.moment) ?? this.call;
  }

  frame(): RawFrame {
    const { index, call, moment } = this;
    const stop = index.siteOf(moment)?.kind === 'iteration' ? moment : this.stop;
    return { call: describe(index, call), moment, at: spanOf(index.log.siteAt(stop)) };
  }

  /** The turns that the moment is in, the outermost first. */
  iterations(): Iteration[] {
    const { moment } = this;
    this.turns ??= [...this.bySite]
      .flatMap(([site, list]) => {
        const loop = this.index.log.site(site);
        const from = loop?.kind === 'iteration' ? list.lastTo(moment) : undefined;
        if (!loop || from === undefined || moment === this.call) return [];
        const to = earliestOf([list.firstAfter(from), this.leaving(loop, from, 1)]) ?? Infinity;
        return moment < to ? [{ loop, site, from, to }] : [];
      })
      .sort((a, b) => a.from - b.from);
    return this.turns;
  }

  /** A site's events, without those of the other turns of the loops that the moment is in. */
  inView(number: number): Int32Array {
    const site = this.index.log.site(number)!;
    const { from = 0, to = Infinity } =
      this.iterations().findLast(({ loop }) => holds(loop, site)) ?? {};
    return this.bySite.get(number)?.between(from, to) ?? new Int32Array(0);
  }

  /** The sites of its function, by number. */
  sites(): [number, RecordSite][] {
    const own = this.index.log.siteAt(this.call);
    const { base, sites } = tableOf(own);
    return sites.flatMap((site, at): [number, RecordSite][] =>
      site.owner === own - base && base + at !== own ? [[base + at, site]] : [],
    );
  }

  view(): RawView {
    const { log } = this.index;
    const sites = this.sites().map(([number, site]) => ({
      number,
      site,
      hits: this.inView(number),
    }));
    const reached = sites.filter(({ hits }) => hits.length).map(({ site }) => site);
    const textsOf = (events: Int32Array): string[] =>
      Array.from(events, (each) => log.textAt(each));
    const values = sites.flatMap(({ number, site: { role, name }, hits }) =>
      hits.length && (role === 'argument' || role === 'result' || role === 'shown')
        ? {
            at: spanOf(number),
            name: role === 'result' ? undefined : name,
            count: hits.length,
            first: textsOf(hits.subarray(0, FIRST_HITS)),
            last: textsOf(hits.subarray(FIRST_HITS).subarray(-LAST_HITS)),
          }
        : [],
    );
    const skipped = sites.filter(
      ({ site, hits }) =>
        (site.kind === 'statement' || site.role === 'branch') &&
        !hits.length &&
        !reached.some((other) => holds(site, other)),
    );
    const innermost = this.iterations().at(-1);
    return {
      frame: this.frame(),
      values,
      skipped: skipped.map(({ number }) => spanOf(number)),
      iteration: innermost && this.countTurns(innermost),
    };
  }

  private countTurns({ loop, site, from }: Iteration): RawView['iteration'] {
    const turns = this.bySite.get(site)!;
    const before = turns.countTo(this.leaving(loop, from, -1) ?? 0);
    const count = turns.countTo(this.leaving(loop, from, 1) ?? Infinity) - before;
    return { at: spanOf(site), number: turns.countTo(from) - before, count };
  }

  /** The nearest step outside a loop. Its own statement is one, as that begins a new run of it. */
  private leaving(loop: RecordSite, moment: number, direction: Direction): number | undefined {
    const isOutside = (site: RecordSite): boolean =>
      (site.kind === 'statement' || site.kind === 'iteration') &&
      site !== loop &&
      (!holds(loop, site) || isSameSpan(loop, site));
    return this.beyond(moment, direction, isOutside);
  }
}
