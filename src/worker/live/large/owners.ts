import type { Region } from '../region';

/** V8's WeakMap slows more than tenfold past 2²¹ keys. */
const KEYS_A_MAP = 2 ** 20;

interface Shard {
  regions: WeakMap<object, Region>;
  count: number;
  members: Set<Region>;
}

/** The region of each object. */
export class Owners {
  private shards: Shard[] = [];
  private last: Region | undefined;

  get(value: object): Region | undefined {
    for (let index = 0; index < this.shards.length; index++) {
      const region = this.shards[index]!.regions.get(value);
      if (region?.isAlive) return region;
    }
    return undefined;
  }

  set(value: object, region: Region): void {
    let [shard] = this.shards;
    if (!shard || shard.count >= KEYS_A_MAP) {
      this.shards.unshift((shard = { regions: new WeakMap(), count: 0, members: new Set() }));
      this.last = undefined;
    }
    if (region !== this.last) shard.members.add((this.last = region));
    shard.regions.set(value, region);
    shard.count++;
  }

  drop(region: Region): void {
    if (region === this.last) this.last = undefined;
    for (const { members } of this.shards) members.delete(region);
    this.shards = this.shards.filter(({ members }) => members.size);
  }
}
