// The recording itself: events of 16 bytes each, in the order in which they happened.
import type { RecordSite } from '../../protocol/recording';
import type { Execution } from '../ownership';
import { isObject } from '../realm';
import { preview } from '../values/preview';

/** In the place of a site, for the two events that end a call. */
export const LEFT = 0;
export const FAILED = 1;
export const FIRST_SITE = 2;

const EVENT_BYTES = 16;
/** An event's share of the index that is built when the recording is read. */
const INDEX_BYTES = 4.4;
const KEPT_BYTES = 40;

/** A step's sites, numbered from `base`. */
export interface SiteTable {
  chunk: number;
  base: number;
  sites: readonly RecordSite[];
}

/** What compiled code writes to. Its fields are read on every event, in the program's realm. */
export interface Head {
  /** Site, or its complement if the value is no number; then call; then the value's two words. */
  words: Int32Array;
  numbers: Float64Array;
  length: number;
  /** Lowered as values take up room of their own. */
  capacity: number;
  /** The moment of the first event. Moments of earlier recordings are all below it. */
  start: number;
  current: number;
  missed: number;
}

export const head: Head = {
  words: new Int32Array(0),
  numbers: new Float64Array(0),
  length: 0,
  capacity: 0,
  start: 1,
  current: 0,
  missed: 0,
};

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
  private spent = 0;

  constructor(
    readonly id: number,
    private readonly bytes: number,
  ) {
    const capacity = Math.floor(bytes / (EVENT_BYTES + INDEX_BYTES));
    // The system gives memory only as it is written to.
    const buffer = new ArrayBuffer(capacity * EVENT_BYTES);
    const start = head.start + head.length > 2 ** 30 ? 1 : head.start + head.length;
    Object.assign(head, {
      words: new Int32Array(buffer),
      numbers: new Float64Array(buffer),
      length: 0,
      capacity,
      start,
      current: 0,
      missed: 0,
    });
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
    this.spent +=
      KEPT_BYTES + (text?.length ?? (typeof value === 'string' ? Math.min(value.length, 1000) : 0));
    head.capacity = Math.floor((this.bytes - this.spent) / (EVENT_BYTES + INDEX_BYTES));
    return this.values.push(value) - 1;
  }

  siteAt(moment: number): number {
    const word = head.words[4 * (moment - head.start)]!;
    return word < 0 ? ~word : word;
  }

  callOf(moment: number): number {
    return head.words[4 * (moment - head.start) + 1]!;
  }

  numberAt(moment: number): number {
    return head.numbers[2 * (moment - head.start) + 1]!;
  }

  valueAt(moment: number): unknown {
    return this.isKept(moment) ? this.values[this.numberAt(moment)] : this.numberAt(moment);
  }

  textAt(moment: number): string {
    return (
      (this.isKept(moment) ? this.texts[this.numberAt(moment)] : undefined) ??
      preview(this.valueAt(moment))
    );
  }

  has(moment: number): boolean {
    return Number.isInteger(moment) && moment >= head.start && moment < head.start + head.length;
  }

  private isKept(moment: number): boolean {
    return head.words[4 * (moment - head.start)]! < 0;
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
