// Finds the event that tells a variable's value at a moment, whichever function wrote it.
import type { RecordSite } from '../../../protocol/recording';
import { head } from '../events';
import { tableOf } from '../log';
import { variableKey, type CallIndex } from './call-index';
import { CallReader, holds } from './call-reader';
import { earliestOf, latestOf, type Moments } from './moments';

/** How many of other closures' uses of a variable are passed over in search of one of this closure's. */
const MAX_PASSED = 50_000;
const MAX_READS = 100;

/** A moment in a call, which may be that at which it made another. */
interface Place {
  call: number;
  moment: number;
}

/** Where the closure that a call is of was made. */
function homeOf(index: CallIndex, call: number): Place | undefined {
  const { log } = index;
  const first = index.firstOf(call);
  if (first !== undefined && index.siteOf(first)?.role === 'home') {
    const moment = log.valueAt(first) as number;
    return log.has(moment) ? { call: index.callAt(moment), moment } : undefined;
  }
  // It uses no outer variable, so all that is known is who called it.
  const parent = index.parentOf(call);
  const isAround =
    parent !== undefined &&
    tableOf(log.siteAt(parent)) === tableOf(log.siteAt(call)) &&
    log.siteAt(parent) !== log.siteAt(call) &&
    holds(index.siteOf(parent)!, index.siteOf(call)!);
  return isAround ? { call: parent, moment: call } : undefined;
}

/** One variable: of a file, or of one call or one turn of a loop. */
export class Variable {
  readonly name: string;
  readonly isTopLevel: boolean;
  private readonly key: string;
  /** The site of the function that declares it. */
  private readonly declarer: number;
  /** The call that declares it, where that was recorded. */
  private readonly home: CallReader | undefined;
  /** The innermost loop that makes it anew in each turn. */
  private readonly loop: { turns: Moments; site: RecordSite } | undefined;
  private readonly instance: number | undefined;

  /** `number` is any of its sites, and `user` the call from which it is seen. */
  constructor(
    private readonly user: CallReader,
    number: number,
  ) {
    const { index } = user;
    const site = index.log.site(number)!;
    const { within } = site;
    this.name = site.name!;
    this.key = variableKey(number, site);
    this.isTopLevel = !within;
    this.declarer = tableOf(number).base + (site.declarer ?? site.owner);
    const place = within && site.declarer !== -1 ? this.declaringPlace(user) : undefined;
    this.home = place && new CallReader(index, place.moment, place.call);
    const [loop] = [...(this.home?.bySite ?? [])]
      .map(([each, turns]) => ({ turns, site: index.log.site(each)! }))
      .filter((each) => each.site?.kind === 'iteration' && holds(each.site, within!))
      .sort((a, b) => b.site.start - a.site.start);
    this.loop = loop;
    this.instance = place && this.instanceAt(place);
  }

  get isOwn(): boolean {
    return this.home?.call === this.user.call;
  }

  /** `isUnsure`: it held two values around the moment, with no recorded write between them. */
  valueAt(moment: number, looksAhead = false): { event: number; isUnsure: boolean } | undefined {
    const { index, call } = this.user;
    const { log } = index;
    const [before, after] = [this.nearest(moment, -1), this.nearest(moment, 1)];
    const next = after === undefined ? undefined : index.siteOf(after)!;
    const isSteady = !!next && (next.isRead || next.role === 'argument' || next.name === 'this');
    if (before === undefined)
      return after !== undefined && (isSteady || looksAhead)
        ? { event: after, isUnsure: false }
        : undefined;
    if (!next?.isRead || Object.is(log.valueAt(before), log.valueAt(after!)))
      return { event: before, isUnsure: false };
    if (this.isStill(moment, after!)) return { event: after!, isUnsure: false };
    const isNearer = log.callOf(before) !== call && log.callOf(after!) === call;
    return { event: isNearer ? after! : before, isUnsure: moment > before };
  }

  /** The events that gave it a value. */
  writes(): number[] {
    const { index } = this.user;
    const found: number[] = [];
    for (const { list, site, matches } of this.sources())
      for (const event of site.isRead ? [] : list.between(0, Infinity))
        if (matches(event) && index.isShown(index.callAt(event))) found.push(event);
    return found.sort((a, b) => a - b);
  }

  isWrittenAfter(moment: number): boolean {
    return this.sources().some(({ list, site }) => !site.isRead && !!list.firstAfter(moment));
  }

  /** Whether the user's call does nothing but read from a moment to an event. */
  private isStill(moment: number, event: number): boolean {
    const { index } = this.user;
    let at = this.user.beyond(moment, 1, () => true);
    for (let count = 0; at && at < event && count < MAX_READS; count++, at = index.after(at))
      if (!index.siteOf(at)?.isRead) return false;
    return at === event;
  }

  /** The last of its events up to a moment, or the first after it. */
  private nearest(moment: number, direction: 1 | -1): number | undefined {
    const { index } = this.user;
    const pick = direction < 0 ? latestOf : earliestOf;
    let best: number | undefined;
    for (const { list, matches, range = [0, Infinity] as const } of this.sources()) {
      const from = direction < 0 ? Math.min(moment, range[1] - 1) : Math.max(moment, range[0] - 1);
      const start = list.countTo(from) - Number(direction < 0);
      for (let at = start; Math.abs(at - start) < MAX_PASSED; at += direction) {
        const event = list.at(at);
        if (event === undefined || event < range[0] || event >= range[1]) break;
        if (pick([best, event]) !== event) break;
        if (matches(event) && (!this.isTopLevel || index.isShown(index.callAt(event))))
          best = event;
      }
    }
    return best;
  }

  private sources(): {
    list: Moments;
    site: RecordSite;
    matches(event: number): boolean;
    range?: [number, number];
  }[] {
    const { user, home, loop, instance } = this;
    const { index } = user;
    const { log } = index;
    const isOfInstance = (event: number): boolean => {
      const call = log.callOf(event);
      if (this.isTopLevel || call === user.call) return true;
      const place = home && this.declaringPlace({ call, moment: event });
      return !!place && this.instanceAt(place) === instance;
    };
    const outer = (index.outerSites.get(this.key) ?? []).map((number) => ({
      list: index.outerUses.get(number)!,
      site: log.site(number)!,
      matches: isOfInstance,
    }));
    const own = [...(home?.bySite ?? [])].flatMap(([number, list]) => {
      const site = log.site(number);
      if (
        site?.kind !== 'value' ||
        site.name !== this.name ||
        variableKey(number, site) !== this.key
      )
        return [];
      // A `for`'s head counts on in the next turn's variable, and leaves a closure's as it was.
      const isInHead = !!loop && !holds(loop.site.within!, site.within!);
      const isOfBody = !!loop && holds(loop.site.within!, site);
      const range = this.rangeOf(isInHead, isOfBody, site);
      return {
        list,
        site,
        range,
        matches: (event: number) => range[0] <= event && event < range[1],
      };
    });
    return [...own, ...outer];
  }

  /** Which of the declaring call's own events at a site are of this instance. */
  private rangeOf(isInHead: boolean, isOfBody: boolean, { role }: RecordSite): [number, number] {
    const { loop, instance } = this;
    if (!loop || (isInHead && this.isOwn)) return [0, Infinity];
    const end = loop.turns.firstAfter(instance!) ?? Infinity;
    const isCounter = isInHead && !isOfBody && role !== 'shown';
    return isCounter ? [0, instance!] : [instance!, end];
  }

  private instanceAt({ call, moment }: Place): number {
    return (call === this.home?.call && this.loop?.turns.lastTo(moment)) || call;
  }

  private declaringPlace(from: Place): Place | undefined {
    const { index } = this.user;
    let place: Place | undefined = from;
    while (place && index.log.siteAt(place.call) !== this.declarer)
      place = homeOf(index, place.call);
    return place;
  }
}

/** The variables that a call's code can name where it is: its own, and those that its statement's text mentions. */
export function variablesIn(reader: CallReader, isUsedOnly: boolean): Map<string, Variable> {
  const { index, call } = reader;
  const here = index.siteOf(reader.stop)!;
  const own = index.log.siteAt(call);
  const { base, sites } = tableOf(own);
  const found = new Map<string, number>();
  for (const [at, site] of sites.entries()) {
    const { kind, name, within, owner } = site;
    if (kind !== 'value' || name === undefined || (within && !holds(within, here))) continue;
    if (isUsedOnly && owner !== own - base) continue;
    const known = found.has(name) ? index.log.site(found.get(name)!)! : undefined;
    if (!known || (within?.start ?? -1) > (known.within?.start ?? -1)) found.set(name, base + at);
  }
  return new Map(Array.from(found, ([name, number]) => [name, new Variable(reader, number)]));
}

/** By its name in a file, whichever statement mentions it. */
export function topLevelVariable(
  index: CallIndex,
  file: string,
  name: string,
  moment = head.start,
): Variable | undefined {
  const [number] = index.outerSites.get(`${file}\0${name}`) ?? [];
  return number === undefined ? undefined : new Variable(new CallReader(index, moment), number);
}
