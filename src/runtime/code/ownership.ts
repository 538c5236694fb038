// Knows which statement set the running code going. The host carries that through timers and promises.

/** One run of one statement, or the loading of a module, which has no id. */
export class Execution {
  /** It has been superseded or interrupted, and its leftovers closed. */
  isClosed = false;
  /** Its statement has ended, so whatever it does now is late. */
  hasEnded = false;
  /** The packages that work for it are given up with it, so their timers end too. */
  endsPackages = false;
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

export const owners = {
  /** Whether the host is following promises now. */
  areKnownInPromises: false,
};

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
export const runningStatements: Execution[] = [];

export function asOwner<Result>(owner: Execution | undefined, action: () => Result): Result {
  const previous = setOwner(owner);
  try {
    return action();
  } finally {
    setOwner(previous);
  }
}
