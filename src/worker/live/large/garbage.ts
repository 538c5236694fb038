// V8 lets the heap grow to several times what is in use. Live mode knows when much of it has just died.
import v8 from 'node:v8';
import vm from 'node:vm';

/** Less than this is not worth a pause. */
const LEAST_BYTES = 24 * 2 ** 20;

const { getHeapStatistics } = v8;
let collect: (() => void) | undefined;

export const heapSize = (): number => getHeapStatistics().used_heap_size;

export class Garbage {
  private bytes = 0;

  add(bytes: number): void {
    this.bytes += bytes;
  }

  /** A collection takes time for what lives, so it waits until that is the smaller part. */
  collectIfWorthIt(): void {
    if (this.bytes < LEAST_BYTES || this.bytes < heapSize() / 2) return;
    this.bytes = 0;
    if (!collect) {
      v8.setFlagsFromString('--expose-gc');
      collect = vm.runInNewContext('gc') as () => void;
      v8.setFlagsFromString('--no-expose-gc');
    }
    collect();
  }
}
