import { promiseHooks } from 'node:v8';
import type { Location } from '../protocol/places';

/** An `await` that never ends has no stack. This knows where the promises that are open were made. */
export class PendingPromises {
  readonly stop: () => void;
  private readonly open = new Map<Promise<unknown>, Error>();

  constructor(private readonly locate: (stack: string | undefined) => Location | undefined) {
    this.stop = promiseHooks.createHook({
      // V8 formats a stack only when it is read, which is the costly part.
      init: (promise) => void this.open.set(promise, new Error()),
      settled: (promise) => void this.open.delete(promise),
    }) as () => void;
  }

  latest(): Location | undefined {
    for (const { stack } of [...this.open.values()].reverse()) {
      const location = this.locate(stack);
      if (location) return location;
    }
    return undefined;
  }
}
