// Carries the owner of running code through promises.
//
// AsyncLocalStorage would do it, but under it Node 20 and 22 abort when code is interrupted.
import { promiseHooks } from 'node:v8';
import { currentOwner, owners, setOwner, type Execution } from '../../runtime/code/ownership';

// oxlint-disable-next-line no-extraneous-class
class Returning {
  constructor(target: object) {
    return target;
  }
}

/** A private field put on a promise: no program can see it, and it is quicker than a WeakMap. */
class Owned extends Returning {
  #owner = currentOwner();

  static of(promise: object): Execution | undefined {
    return #owner in promise ? promise.#owner : undefined;
  }
}

export const ownerOfPromise = (promise: object): Execution | undefined => Owned.of(promise);

/** Hooks slow every promise down, so a program that makes many goes on without them. */
const PROMISES_FOLLOWED = 20_000;
let promisesLeft = 0;
let stopFollowing: (() => void) | undefined;

export function followPromises(): void {
  promisesLeft = PROMISES_FOLLOWED;
  owners.areKnownInPromises = true;
  stopFollowing ??= promiseHooks.createHook({
    init(promise) {
      const owner = currentOwner();
      if (!owner) return;
      owner.deferrals++;
      void new Owned(promise);
    },
    before(promise) {
      setOwner(Owned.of(promise));
    },
    after() {
      setOwner(undefined);
      if (--promisesLeft > 0) return;
      stopFollowing?.();
      stopFollowing = undefined;
      owners.areKnownInPromises = false;
    },
  }) as () => void;
}
