// How events are stored. Fresh memory is most of what recording costs, so the usual event takes two
// bytes, and what does not fit in those follows in a second list, of words.
//
// An event's code is one of:
//   below 1 << 10           The end of a call, with the distance back to the call that goes on.
//   step << 10 | payload    Its site is `step - 31` from the last one's, and its call is the implied one.
//                           At step 62 a word holds its site, and at 63 another its call.
// A payload is one of:
//   below 512               That number.
//   512 to 515              `undefined`, `null`, `true`, `false`.
//   516, 517                An integer in a word, any other number in two.
//   518, 519                A word with an object's number, or with the place of a kept value.
//   from 520                One of the first objects.

/** In the place of a site, for the two events that end a call, and for a log. */
export const LEFT = 0;
export const FAILED = 1;
export const LOGGED = 2;
export const FIRST_SITE = 3;

/** An event's code with its share of what is built to read it. Two words take about as much. */
export const EVENT_BYTES = 9;

/** What compiled code writes to. Its fields are read on every event, in the program's realm. */
export interface Head {
  codes: Uint16Array;
  words: Int32Array;
  length: number;
  wordCount: number;
  /** Lowered as words, values and objects take up room of their own. */
  capacity: number;
  /** The moment of the first event. Moments of earlier recordings are all below it. */
  start: number;
  current: number;
  /** What a reader of the events so far takes the next one's call and site from. */
  implied: number;
  lastSite: number;
  missed: number;
  /** The call that is waiting for code that is not recorded. Its next event comes after that has ended. */
  watched: number;
  /** The last moments at which such code may have run: at all, and between two roots. */
  foreignAt: number;
  rootAt: number;
}

export const emptyHead = (capacity: number, start: number): Head => ({
  // The system gives memory only as it is written to.
  codes: new Uint16Array(capacity + 1),
  words: new Int32Array(2 * capacity + 8),
  length: 0,
  wordCount: 0,
  capacity,
  start,
  current: 0,
  implied: 0,
  lastSite: 0,
  missed: 0,
  watched: 0,
  foreignAt: 0,
  rootAt: 0,
});

export const head = emptyHead(0, 1);

export const nextMoment = (): number => head.start + head.length;

/** Takes the room that something other than an event needs. */
export function charge(bytes: number): void {
  head.capacity = Math.max(0, head.capacity - bytes / EVENT_BYTES) | 0;
}

/** What gives a value a number: an object's own, or the complement of a kept value's place. */
export type Keep = (value: unknown) => number;

export const packing = {
  /** It is copied into the program's realm, so it may use nothing but its parameters. */
  writerFor(
    at: Head,
    keep: Keep,
    returned: (call: number) => void,
    float: Float64Array,
    halves: Int32Array,
  ) {
    // Most sites see one object again and again. For each: that object, its number, and when it was looked at.
    const objects: unknown[] = Array.from({ length: 4096 });
    const numbers = new Int32Array(2 * 4096);
    function numberOf(site: number, value: unknown): number {
      const slot = site & 4095;
      if (objects[slot] === value && numbers[2 * slot + 1]! > at.foreignAt)
        return numbers[2 * slot]!;
      objects[slot] = value;
      numbers[2 * slot + 1] = at.start + at.length;
      return (numbers[2 * slot] = keep(value));
    }
    function word(value: number): void {
      at.words[at.wordCount] = value;
      at.capacity -= at.wordCount++ & 1;
    }
    function write(site: number, call: number, payload: number): void {
      let step = site - at.lastSite + 31;
      if (call !== at.implied) {
        step = 63;
        word(site);
        word((at.implied = call));
      } else if ((step - 1) >>> 0 > 60) {
        step = 62;
        word(site);
      }
      at.codes[at.length++] = (step << 10) | payload;
      at.lastSite = site;
    }
    function numbered(site: number, call: number, number: number): void {
      if (number >= 0 && number < 504) return write(site, call, 520 + number);
      write(site, call, number < 0 ? 519 : 518);
      return word(number < 0 ? ~number : number);
    }
    function anyValue(site: number, call: number, value: unknown): void {
      if (call < at.start) return;
      if (call === at.watched) returned(call);
      if (at.length >= at.capacity) return;
      at.current = call;
      if (typeof value === 'number') {
        const isInteger = (value | 0) === value && (value !== 0 || 1 / value > 0);
        const isSmall = isInteger && value >>> 9 === 0;
        write(site, call, isSmall ? value : isInteger ? 516 : 517);
        if (isSmall) return;
        if (isInteger) word(value);
        else {
          float[0] = value;
          word(halves[0]!);
          word(halves[1]!);
        }
      } else if (typeof value === 'boolean') write(site, call, value ? 514 : 515);
      else if (value === undefined || value === null) write(site, call, value === null ? 513 : 512);
      else numbered(site, call, typeof value === 'string' ? keep(value) : numberOf(site, value));
    }
    return {
      write,
      numbered,
      forget: (): void => void objects.fill(undefined),
      /** V8 inlines only so much into one function, so the usual case calls nothing. */
      value<Value>(site: number, call: number, value: Value): Value {
        const step = site - at.lastSite + 31;
        const index = at.length;
        let code = -1;
        if (typeof value === 'number') {
          if ((value & 511) === value && (value !== 0 || 1 / value > 0)) code = value & 511;
        } else if (typeof value === 'boolean') code = value ? 514 : 515;
        if (
          code >= 0 &&
          call === at.implied &&
          (step - 1) >>> 0 < 61 &&
          index < at.capacity &&
          call >= at.start &&
          call !== at.watched
        ) {
          at.codes[index] = (step << 10) | code;
          at.length = index + 1;
          at.lastSite = site;
          at.current = call;
        } else if (call) anyValue(site, call, value);
        return value;
      },
      left(call: number, outer: number): void {
        if (call !== at.implied) return write(0, call, 0);
        const distance = outer < call && call - outer < 1023 ? call - outer : 1023;
        at.codes[at.length++] = distance;
        at.implied = distance < 1023 ? outer : 0;
      },
    };
  },
};

export const float = new Float64Array(1);
export const halves = new Int32Array(float.buffer);

const CONSTANTS = [undefined, null, true, false];
const BLOCK_BITS = 6;
const BLOCK = 1 << BLOCK_BITS;
/** How many blocks are kept unpacked. */
const CACHED = 1024;

/** Reads the events, by their index. They are unpacked a block at a time, when they are asked for. */
export class Events {
  /** For each block: its first word, and the site and the call that are implied at its start. */
  private readonly starts = new Int32Array(3 * ((head.codes.length >> BLOCK_BITS) + 2));
  private knownStarts = 1;
  /** For each place in the cache: the index after the last event that it holds. */
  private readonly ends = new Int32Array(CACHED);
  private readonly sites = new Int32Array(CACHED * BLOCK);
  private readonly calls = new Int32Array(CACHED * BLOCK);
  private readonly firstWords = new Int32Array(CACHED * BLOCK);

  constructor(private readonly isCallSite: (site: number) => boolean) {}

  siteAt(index: number): number {
    return this.sites[this.slotOf(index)]!;
  }

  callAt(index: number): number {
    return this.calls[this.slotOf(index)]!;
  }

  /** The number that `Keep` gave its value, if it gave one. */
  numberAt(index: number): number | undefined {
    const payload = head.codes[index]! & 1023;
    if (payload < 518 || head.codes[index]! < 1024) return undefined;
    const word = head.words[this.firstWords[this.slotOf(index)]!]!;
    return payload === 518 ? word : payload === 519 ? ~word : payload - 520;
  }

  /** The value of an event that has no such number. */
  primitiveAt(index: number): unknown {
    const payload = head.codes[index]! & 1023;
    if (payload < 516) return payload < 512 ? payload : CONSTANTS[payload - 512];
    const first = this.firstWords[this.slotOf(index)]!;
    halves.set(head.words.subarray(first, first + 2));
    return payload === 516 ? halves[0] : float[0];
  }

  private slotOf(index: number): number {
    const block = index >> BLOCK_BITS;
    const end = this.ends[block & (CACHED - 1)]!;
    if (index >= end || (end - 1) >> BLOCK_BITS !== block) {
      while (this.knownStarts <= block) this.unpack(this.knownStarts - 1);
      this.unpack(block);
    }
    return index & (CACHED * BLOCK - 1);
  }

  private unpack(block: number): void {
    const { codes, words, start } = head;
    const { starts, sites, calls, firstWords } = this;
    const end = Math.min((block + 1) << BLOCK_BITS, head.length);
    let word = starts[3 * block]!;
    let lastSite = starts[3 * block + 1]!;
    let implied = starts[3 * block + 2]!;
    for (let index = block << BLOCK_BITS; index < end; index++) {
      const slot = index & (CACHED * BLOCK - 1);
      const step = codes[index]! >> 10;
      const payload = codes[index]! & 1023;
      if (step === 0) {
        sites[slot] = LEFT;
        calls[slot] = implied;
        implied = payload < 1023 ? implied - payload : 0;
        continue;
      }
      lastSite = step < 62 ? lastSite + step - 31 : words[word++]!;
      if (step === 63) implied = words[word++]!;
      sites[slot] = lastSite;
      calls[slot] = implied;
      firstWords[slot] = word;
      if (payload >= 516 && payload < 520) word += payload === 517 ? 2 : 1;
      else if (payload === 0 && this.isCallSite(lastSite)) implied = start + index;
    }
    this.ends[block & (CACHED - 1)] = end;
    if (end < (block + 1) << BLOCK_BITS) return;
    starts[3 * block + 3] = word;
    starts[3 * block + 4] = lastSite;
    starts[3 * block + 5] = implied;
    this.knownStarts = Math.max(this.knownStarts, block + 2);
  }
}
