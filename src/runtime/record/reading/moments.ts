import { countUpTo } from '../../../protocol/count-up-to';

/** A list of moments in their order. There can be millions. */
export class Moments {
  length = 0;
  private items = new Int32Array(4);

  push(moment: number): void {
    if (this.length === this.items.length) {
      const more = new Int32Array(2 * this.length);
      more.set(this.items);
      this.items = more;
    }
    this.items[this.length++] = moment;
  }

  at(index: number): number | undefined {
    return index >= 0 && index < this.length ? this.items[index] : undefined;
  }

  /** How many are at or before a moment. */
  countTo(moment: number): number {
    return countUpTo(this.length, (at) => this.items[at]! <= moment);
  }

  lastTo(moment: number): number | undefined {
    return this.at(this.countTo(moment) - 1);
  }

  firstAfter(moment: number): number | undefined {
    return this.at(this.countTo(moment));
  }

  /** From one moment, up to but without another. */
  between(from: number, to: number): Int32Array {
    const start = this.countTo(from - 1);
    return this.items.subarray(start, Math.max(start, this.countTo(to - 1)));
  }
}

export function addTo<Key>(lists: Map<Key, Moments>, key: Key, moment: number): void {
  let list = lists.get(key);
  if (!list) lists.set(key, (list = new Moments()));
  list.push(moment);
}

export function latestOf(moments: Iterable<number | undefined>): number | undefined {
  let latest: number | undefined;
  for (const each of moments) if (each !== undefined && !(latest! >= each)) latest = each;
  return latest;
}

export function earliestOf(moments: Iterable<number | undefined>): number | undefined {
  let earliest: number | undefined;
  for (const each of moments) if (each !== undefined && !(earliest! <= each)) earliest = each;
  return earliest;
}
