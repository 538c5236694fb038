// The recording itself: its events, in the order in which they happened, and the values that they name.
import { countUpTo } from '../../protocol/count-up-to';
import type { RecordSite } from '../../protocol/recording';
import type { Execution } from '../code/ownership';
import { isObject } from '../realm';
import { preview } from '../values/preview';
import { emptyHead, EVENT_BYTES, Events, FIRST_SITE, head } from './events';

const KEPT_BYTES = 40;

/** A step's sites, numbered from `base`. */
export interface SiteTable {
  chunk: number;
  base: number;
  sites: readonly RecordSite[];
}

/** The first of the kept values. The writer of events knows the places of the booleans. */
const CONSTANTS = [undefined, null, true, false];

export class Log {
  isOn = true;
  /** The execution that each top-level statement and each later root belongs to. */
  readonly owners = new Map<number, Execution | undefined>();
  /** Keeps the chunks of its top-level statements, and so their places, from being freed. */
  readonly held = new Set<object>();
  readonly throws = new WeakMap<object, number>();
  lastThrow: { value: unknown; moment: number } | undefined;
  private readonly values: unknown[] = [...CONSTANTS];
  /** For an object: its preview as it was. */
  private readonly texts: (string | undefined)[] = CONSTANTS.map(() => undefined);
  private readonly latest = new WeakMap<object, number>();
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

  /** Gives the number by which an event refers to a value that is no number. */
  keep(value: unknown, words?: string): number {
    const constant = words === undefined ? CONSTANTS.indexOf(value as undefined) : -1;
    if (constant >= 0) return constant;
    const known = isObject(value) && words === undefined ? this.latest.get(value) : undefined;
    if (known !== undefined && typeof value === 'function') return known;
    const text = words ?? (isObject(value) ? preview(value) : undefined);
    if (known !== undefined && this.texts[known] === text) return known;
    if (isObject(value) && words === undefined) this.latest.set(value, this.values.length);
    this.texts.push(text);
    const size = text?.length ?? (typeof value === 'string' ? Math.min(value.length, 1000) : 0);
    head.capacity -= Math.ceil((KEPT_BYTES + size) / EVENT_BYTES);
    return this.values.push(value) - 1;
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
    return this.events.isKept(moment - head.start) ? this.values[number] : number;
  }

  textAt(moment: number): string {
    const index = moment - head.start;
    const kept = this.events.isKept(index) ? this.texts[this.events.numberAt(index)] : undefined;
    return kept ?? preview(this.valueAt(moment));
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
