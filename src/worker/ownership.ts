// Knows which statement set the running code going, through timers and promises.
//
// AsyncLocalStorage would tell, but under it Node 20 and 22 abort when code is interrupted.
import { promiseHooks } from 'node:v8';

/** One run of one statement, or the loading of a module, which has no id. */
export class Execution {
  /** It has been superseded or interrupted, and its leftovers closed. */
  isClosed = false;
  /** Its statement has ended, so whatever it does now is late. */
  hasEnded = false;
  hasLogged = false;
  hasLateNotes = false;
  /** Counts the times that compiled code has been seen to run for it. */
  activity = 0;
  /** Counts the promises, ticks and timers that it has made. */
  deferrals = 0;

  constructor(
    readonly file: string,
    readonly id?: number,
  ) {
    if (id === undefined) return;
    executions.set(id, new WeakRef(this));
    collected.register(this, id);
  }
}

const executions = new Map<number, WeakRef<Execution>>();
const collected = new FinalizationRegistry<number>((id) => executions.delete(id));

export const executionOf = (id: number): Execution | undefined => executions.get(id)?.deref();

export const executionsIn = (file: string): Execution[] =>
  [...executions.keys()]
    .flatMap((id) => executionOf(id) ?? [])
    .filter((e) => e.file === file && e.id! > 0);

let current: Execution | undefined;

export const currentOwner = (): Execution | undefined => current;

/** Returns the owner until now. Code that throws or is interrupted leaves its owner set, as a clue. */
export function setOwner(owner: Execution | undefined): Execution | undefined {
  const previous = current;
  if (owner === previous) return previous;
  current = owner;
  for (let index = 0; index < switchListeners.length; index++) switchListeners[index]!();
  return previous;
}

const switchListeners: (() => void)[] = [];

export const onOwnerSwitch = (listener: () => void): void => void switchListeners.push(listener);

/** The statements that have begun and not ended, the latest last. */
export const underway: Execution[] = [];

export function asOwner<Result>(owner: Execution | undefined, action: () => Result): Result {
  const previous = setOwner(owner);
  try {
    return action();
  } finally {
    setOwner(previous);
  }
}

// oxlint-disable-next-line no-extraneous-class
class Returning {
  constructor(target: object) {
    return target;
  }
}

/** A private field put on a promise: no program can see it, and it is quicker than a WeakMap. */
class Owned extends Returning {
  #owner = current;

  static of(promise: object): Execution | undefined {
    return #owner in promise ? promise.#owner : undefined;
  }
}

export const ownerOfPromise = (promise: object): Execution | undefined => Owned.of(promise);

/** Hooks slow every promise down, so a program that makes many goes on without them. */
const PROMISES_FOLLOWED = 20_000;
let promisesLeft = 0;
let stopFollowing: (() => void) | undefined;

export const isFollowingPromises = (): boolean => !!stopFollowing;

export function followPromises(): void {
  promisesLeft = PROMISES_FOLLOWED;
  stopFollowing ??= promiseHooks.createHook({
    init(promise) {
      if (!current) return;
      current.deferrals++;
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
    },
  }) as () => void;
}
