// The recording itself: its events, in the order in which they happened, and the values that they name.
import { countUpTo } from '../../protocol/count-up-to';
import type { RecordSite, SiteList } from '../../protocol/recording';
import type { Execution } from '../code/ownership';
import { isObject } from '../realm';
import { withLens } from '../values/lens';
import { preview } from '../values/preview';
import { charge, emptyHead, EVENT_BYTES, Events, FIRST_SITE, head } from './events';
import { listOf } from './objects/contents';
import { Histories } from './objects/histories';
import { Past } from './objects/past';

/** A string is mostly a part of another, or one that the program holds anyway. */
const KEPT_BYTES = 20;
/** Kept values are in lists of this length, as one list would be copied each time that it grew. */
const CHUNK = 4096;

/** A step's sites, numbered from `base`. Most code is never recorded, so they are read when first needed. */
export class SiteTable {
  private parsed: readonly RecordSite[] | undefined;

  constructor(
    readonly chunk: number,
    /** Whose top-level names its code uses. */
    readonly file: string,
    readonly base: number,
    readonly list: SiteList,
  ) {}

  get sites(): readonly RecordSite[] {
    return (this.parsed ??= JSON.parse(this.list.json) as RecordSite[]);
  }
}

/** What set a root going. Roots with the same `source` are shown together. */
export interface Cause {
  source: object;
  label: string;
}

export class Log {
  isOn = true;
  /** The execution that each top-level statement and each later root belongs to. */
  readonly owners = new Map<number, Execution | undefined>();
  /** Keeps the chunks of its top-level statements, and so their places, from being freed. */
  readonly held = new Set<object>();
  readonly throws = new WeakMap<object, number>();
  lastThrow: { value: unknown; moment: number } | undefined;
  readonly causes = new Map<number, Cause>();
  readonly objects = new Histories();
  private readonly kept: unknown[][] = [];
  private keptCount = 0;
  /** For an error that a call failed with: how it read then. */
  private readonly words = new Map<number, string>();
  private readonly known: (RecordSite | undefined)[] = [];
  private readonly events: Events;

  constructor(
    readonly id: number,
    bytes: number,
  ) {
    const start = head.start + head.length > 2 ** 30 ? 1 : head.start + head.length;
    Object.assign(head, emptyHead(Math.floor(bytes / EVENT_BYTES), start));
    this.events = new Events((site) => this.isCallSite(site));
  }

  get isFull(): boolean {
    return this.isOn && head.length >= head.capacity;
  }

  /** Gives the number by which an event refers to a value: an object's own, or the complement of its place. */
  keep(value: unknown, words?: string): number {
    const history = isObject(value) ? this.objects.see(value) : undefined;
    if (history && history.object === value && words === undefined) return history.number;
    const place = this.keptCount++;
    if (place % CHUNK === 0) {
      this.kept.push(listOf(CHUNK));
      charge(CHUNK * KEPT_BYTES);
    }
    this.kept[Math.floor(place / CHUNK)]![place % CHUNK] = value;
    if (words === undefined) return ~place;
    this.words.set(~place, words);
    charge(64 + words.length);
    return ~place;
  }

  site(number: number): RecordSite | undefined {
    if (number < FIRST_SITE) return undefined;
    return (this.known[number] ??= tableOf(number).sites[number - tableOf(number).base]);
  }

  isCallSite(number: number): boolean {
    const kind = this.site(number)?.kind;
    return kind === 'function' || kind === 'top';
  }

  siteAt(moment: number): number {
    return this.events.siteAt(moment - head.start);
  }

  callOf(moment: number): number {
    return this.events.callAt(moment - head.start);
  }

  valueAt(moment: number): unknown {
    const number = this.events.numberAt(moment - head.start);
    if (number === undefined) return this.events.primitiveAt(moment - head.start);
    if (number >= 0) return this.objects.numbered[number]!.object;
    return this.kept[Math.floor(~number / CHUNK)]![~number % CHUNK];
  }

  /** An event's value, as that was at the event or at another moment. */
  textAt(event: number, moment = event): string {
    const words = this.words.get(this.events.numberAt(event - head.start) ?? 0);
    return words || this.previewAt(this.valueAt(event), moment);
  }

  previewAt(value: unknown, moment: number, length?: number): string {
    const print = (): string => preview(value, length);
    return isObject(value) ? withLens(this.pastAt(moment), print) : print();
  }

  pastAt(moment: number): Past {
    return new Past(this.objects, moment);
  }

  has(moment: number): boolean {
    return Number.isInteger(moment) && moment >= head.start && moment < head.start + head.length;
  }
}

export const recording: { log?: Log } = {};

/** The latest event, if the running code is being recorded. */
export const momentNow = (): number | undefined =>
  recording.log?.has(head.current) && head.length < head.capacity
    ? head.start + head.length - 1
    : undefined;

export function momentOfThrow(thrown: unknown): number | undefined {
  const { log } = recording;
  if (isObject(thrown)) return log?.throws.get(thrown);
  return log?.lastThrow && Object.is(log.lastThrow.value, thrown)
    ? log.lastThrow.moment
    : undefined;
}

/** In the order of their bases. */
export const tables: SiteTable[] = [];

export const tableOf = (site: number): SiteTable =>
  tables[countUpTo(tables.length, (at) => tables[at]!.base <= site) - 1]!;
