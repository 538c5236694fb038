// What one call looked like at one moment.
import { FIRST_HITS, LAST_HITS } from '../../protocol/limits';
import type { RawFrame, RawView, RecordSite } from '../../protocol/recording';
import type { Span } from '../../protocol/span';
import { spanOf, type CallIndex } from './call-index';
import { tableOf } from './log';

const holds = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** A stretch of a call's events: one turn of a loop. */
interface Iteration {
  loop: RecordSite;
  site: number;
  from: number;
  to: number;
  /** The first moments of all the turns of this run of the loop. */
  turns: number[];
}

export class CallReader {
  readonly call: number;
  readonly events: number[];

  constructor(
    private readonly index: CallIndex,
    readonly moment: number,
    call = index.callAt(moment),
  ) {
    this.call = call;
    this.events = [...index.eventsOf(call)];
  }

  /** The moments at which a debugger would stop in this call. */
  stops(): number[] {
    const stops = this.events.filter((moment) => this.index.siteOf(moment)?.kind === 'statement');
    return this.index.siteOf(this.call)?.kind === 'top' || !stops.length
      ? [this.call, ...stops]
      : stops;
  }

  frame(): RawFrame {
    const { index, call, moment } = this;
    const stops = this.stops();
    const isTurn = index.siteOf(moment)?.kind === 'iteration';
    const stop = isTurn ? moment : (stops.findLast((each) => each <= moment) ?? call);
    return { call: index.describe(call), moment, at: spanOf(index.log.siteAt(stop)) };
  }

  /** The turns that the moment is in, the outermost first. */
  iterations(): Iteration[] {
    const { index, moment } = this;
    const open: Iteration[] = [];
    let found: Iteration[] | undefined;
    for (const event of this.events) {
      if (event > moment) found ??= [...open];
      const site = index.siteOf(event);
      if (site?.kind !== 'iteration' && site?.kind !== 'statement') continue;
      let turns: number[] = [];
      // A loop's own statement begins a new run of it.
      for (let last = open.at(-1); last; last = open.at(-1)) {
        const isSame = last.loop.start === site.start && last.loop.end === site.end;
        if (holds(last.loop, site) && !isSame) break;
        if (last.loop === site) ({ turns } = last);
        open.pop()!.to = event;
      }
      if (site.kind !== 'iteration') continue;
      turns.push(event);
      open.push({ loop: site, site: index.log.siteAt(event), from: event, to: Infinity, turns });
    }
    return moment === this.call ? [] : (found ?? open);
  }

  /** Its events, without those of the other turns of the loops that the moment is in. */
  inView(iterations = this.iterations()): number[] {
    return this.events.filter((event) => {
      const site = this.index.siteOf(event);
      if (!site || site.kind === 'function' || site.kind === 'top') return false;
      return iterations.every(
        ({ loop, from, to }) => !holds(loop, site) || (from <= event && event < to),
      );
    });
  }

  /** The sites of its function, by number. */
  sites(): [number, RecordSite][] {
    const own = this.index.log.siteAt(this.call);
    const { base, sites } = tableOf(own);
    return sites.flatMap((site, at): [number, RecordSite][] =>
      site.owner === own - base && base + at !== own ? [[base + at, site]] : [],
    );
  }

  /** The events in view, by site. */
  hits(iterations?: Iteration[]): Map<number, number[]> {
    const hits = new Map<number, number[]>();
    for (const event of this.inView(iterations)) {
      const site = this.index.log.siteAt(event);
      if (!hits.get(site)?.push(event)) hits.set(site, [event]);
    }
    return hits;
  }

  view(): RawView {
    const { log } = this.index;
    const iterations = this.iterations();
    const hits = this.hits(iterations);
    const sites = this.sites();
    const reached = sites.filter(([number]) => hits.has(number)).map(([, site]) => site);
    const values = sites.flatMap(([number, { role, name }]) => {
      const events = hits.get(number);
      if (!events || !role || role === 'branch') return [];
      const first = events.slice(0, FIRST_HITS).map((event) => log.textAt(event));
      const last = events
        .slice(FIRST_HITS)
        .slice(-LAST_HITS)
        .map((event) => log.textAt(event));
      return [
        {
          at: spanOf(number),
          name: role === 'result' ? undefined : name,
          count: events.length,
          first,
          last,
        },
      ];
    });
    const skipped = sites.filter(
      ([, site]) =>
        (site.kind === 'statement' || site.role === 'branch') &&
        !reached.some((other) => holds(site, other)),
    );
    const innermost = iterations.at(-1);
    return {
      frame: this.frame(),
      values,
      skipped: skipped.map(([number]) => spanOf(number)),
      iteration: innermost && {
        at: spanOf(innermost.site),
        number: innermost.turns.indexOf(innermost.from) + 1,
        count: innermost.turns.length,
      },
    };
  }

  /**
   * For each variable in scope at a moment, the last event that told of it. With `looksAhead`, one
   * that has not been seen yet is given by its first event.
   */
  variables(until: number, looksAhead: boolean): Map<string, number> {
    const { index } = this;
    const here = index.siteOf(this.stops().findLast((each) => each <= until) ?? this.call)!;
    const found = new Map<string, number>();
    const depthOf = (event: number): number => index.siteOf(event)?.within?.start ?? -1;
    // A callee may have changed a variable since it was last seen. A read tells, as long as nothing
    // but reads has happened since the moment.
    let isStill = true;
    for (const event of this.events) {
      const { kind, name, role, within, isRead } = index.siteOf(event) ?? {};
      if (event > until && !isRead) isStill = false;
      if (kind !== 'value' || name === undefined || (within && !holds(within, here))) continue;
      const known = found.get(name);
      if (known !== undefined && depthOf(known) > depthOf(event)) continue;
      const isNew = known === undefined && (looksAhead || role === 'argument');
      if (event <= until || isStill || isNew) found.set(name, event);
    }
    return found;
  }
}
