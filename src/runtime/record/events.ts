// How events are stored. Fresh memory is most of what recording costs, so the usual event takes two
// bytes, and is unpacked only when the recording is read.
//
// An event's code is one of:
//   0                     It is the next of the wide events, which hold site, call and value in full.
//   below 1 << 10         The end of a call, with the distance back to the call that goes on.
//   step << 10 | value    Its site is `step - 32` from the last one's, and its call is the implied one.
//                         A value below 512 is that number, and one from 512 is a kept value's.

/** In the place of a site, for the two events that end a call. */
export const LEFT = 0;
export const FAILED = 1;
export const FIRST_SITE = 2;

/** An event's code with its share of what is built to read it. A wide event takes twice this. */
export const EVENT_BYTES = 16;

const VALUE_BITS = 10;
const VALUE_MASK = 1023;
const FIRST_KEPT = 512;

/** What compiled code writes to. Its fields are read on every event, in the program's realm. */
export interface Head {
  codes: Uint16Array;
  /** For each wide event: its site, or the complement if its value is a kept one; then its call. */
  words: Int32Array;
  /** The same memory, for the values. */
  numbers: Float64Array;
  length: number;
  wideCount: number;
  /** Lowered as wide events and values take up room of their own. */
  capacity: number;
  /** The moment of the first event. Moments of earlier recordings are all below it. */
  start: number;
  current: number;
  /** What a reader of the events so far takes the next one's call and site from. */
  implied: number;
  lastSite: number;
  missed: number;
}

export const emptyHead = (capacity: number, start: number): Head => {
  // The system gives memory only as it is written to.
  const wide = new ArrayBuffer(Math.ceil(capacity / 2 + 1) * 16);
  return {
    codes: new Uint16Array(capacity),
    words: new Int32Array(wide),
    numbers: new Float64Array(wide),
    length: 0,
    wideCount: 0,
    capacity,
    start,
    current: 0,
    implied: 0,
    lastSite: 0,
    missed: 0,
  };
};

export const head = emptyHead(0, 1);

export const packing = {
  /** It is copied into the program's realm, so it may use nothing but its parameters. */
  writerFor(at: Head, keep: (value: unknown) => number) {
    function wide(site: number, call: number, number: number): void {
      const index = at.wideCount;
      at.words[4 * index] = site;
      at.words[4 * index + 1] = call;
      at.numbers[2 * index + 1] = number;
      at.wideCount++;
      at.length++;
      at.capacity--;
      at.implied = call;
      at.lastSite = site < 0 ? ~site : site;
    }
    /** `code` is from 0 to 1023. Says whether the event fitted in two bytes. */
    function narrow(site: number, call: number, code: number): boolean {
      const step = site - at.lastSite + 32;
      if (call !== at.implied || step < 1 || step > 63) return false;
      at.codes[at.length++] = (step << 10) | code;
      at.lastSite = site;
      return true;
    }
    function anyValue(site: number, call: number, value: unknown): void {
      if (call < at.start || at.length >= at.capacity) return;
      at.current = call;
      const number = typeof value === 'number' ? value : keep(value);
      const isSmall = (number & 511) === number && (number !== 0 || 1 / number > 0);
      if (typeof value === 'number') {
        if (!isSmall || !narrow(site, call, number)) wide(site, call, number);
      } else if (!isSmall || !narrow(site, call, 512 + number)) wide(~site, call, number);
    }
    return {
      wide,
      narrow,
      /** V8 inlines only so much into one function, so the usual case calls nothing. */
      value<Value>(site: number, call: number, value: Value): Value {
        const step = site - at.lastSite + 32;
        const index = at.length;
        let code = -1;
        if (typeof value === 'number') {
          if ((value & 511) === value && (value !== 0 || 1 / value > 0)) code = value & 511;
        } else if (typeof value === 'boolean') code = value ? 514 : 515;
        if (
          code >= 0 &&
          call === at.implied &&
          (step - 1) >>> 0 < 63 &&
          index < at.capacity &&
          call >= at.start
        ) {
          at.codes[index] = (step << 10) | code;
          at.length = index + 1;
          at.lastSite = site;
          at.current = call;
        } else anyValue(site, call, value);
        return value;
      },
      left(call: number, outer: number): void {
        if (call !== at.implied) return wide(0, call, 0);
        const distance = outer < call && call - outer < 1023 ? call - outer : 1023;
        at.codes[at.length++] = distance;
        at.implied = distance < 1023 ? outer : 0;
      },
    };
  },
};

/** The events, by their index. */
export class Events {
  /** A narrow event's site, or the complement of a wide one's number. */
  private readonly slots = new Int32Array(head.codes.length);
  private readonly calls = new Int32Array(head.codes.length);
  private unpacked = 0;
  private wideCount = 0;
  private implied = 0;
  private lastSite = 0;

  constructor(private readonly isCallSite: (site: number) => boolean) {}

  siteAt(index: number): number {
    const slot = this.slotAt(index);
    const word = slot < 0 ? head.words[4 * ~slot]! : slot;
    return word < 0 ? ~word : word;
  }

  callAt(index: number): number {
    if (index >= this.unpacked) this.unpack();
    return this.calls[index]!;
  }

  /** Whether its number is that of a kept value. */
  isKept(index: number): boolean {
    const slot = this.slotAt(index);
    return slot < 0 ? head.words[4 * ~slot]! < 0 : (head.codes[index]! & FIRST_KEPT) > 0;
  }

  numberAt(index: number): number {
    const slot = this.slotAt(index);
    return slot < 0 ? head.numbers[2 * ~slot + 1]! : head.codes[index]! & (FIRST_KEPT - 1);
  }

  private slotAt(index: number): number {
    if (index >= this.unpacked) this.unpack();
    return this.slots[index]!;
  }

  private unpack(): void {
    const { codes, words, length, start } = head;
    const { slots, calls } = this;
    let { implied, lastSite, wideCount } = this;
    for (let index = this.unpacked; index < length; index++) {
      const code = codes[index]!;
      if (code === 0) {
        const word = words[4 * wideCount]!;
        lastSite = word < 0 ? ~word : word;
        implied = words[4 * wideCount + 1]!;
        slots[index] = ~wideCount++;
      } else if (code > VALUE_MASK) slots[index] = lastSite += (code >> VALUE_BITS) - 32;
      calls[index] = implied;
      if (code > 0 && code <= VALUE_MASK) implied = code < VALUE_MASK ? implied - code : 0;
      else if (this.isCallSite(lastSite)) implied = start + index;
    }
    Object.assign(this, { implied, lastSite, wideCount, unpacked: length });
  }
}
