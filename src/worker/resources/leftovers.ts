// Keeps track of what each execution has opened, to close it when the statement runs again.
import { currentSites, placeOf, type CallSite } from '../../runtime/code/call-sites';
import { executionAt } from '../../runtime/code/chunks';
import { asOwner, currentOwner, setOwner, type Execution } from '../../runtime/code/ownership';
import { setImmediate } from '../host/node';

export interface Leftover {
  isOpen(): boolean;
  /** Calls `done` once what it held, such as a port, is free. */
  close(done: () => void): void;
  /** For a timer or a connection, which a module may have opened for its own use. */
  loan?: Loan;
}

export interface Loan {
  handle: object;
  /** Functions that it calls, which may have it in a variable. */
  callbacks(): unknown[];
  /** The stack of the code that opened it. */
  sites: CallSite[];
  onNewOwner?(owner: Execution): void;
}

/** Gives the module that has the better claim to what a statement left, and tells for how long it has. */
export const claims: {
  find(loan: Loan, owner: Execution): { keeper: Execution; holds(): boolean } | undefined;
} = { find: () => undefined };

/** Only a statement that was asked for lends. Live mode takes back what a module did for one of its own. */
export const loanOf = (
  owner: Execution | undefined,
  handle: object,
  callbacks: Loan['callbacks'],
): Loan | undefined =>
  (owner?.id ?? 0) > 0 ? { handle, callbacks, sites: currentSites(12) } : undefined;

export const openLoans = (): Loan[] =>
  [...open.keys()].flatMap((each) => (each.isOpen() && each.loan) || []);

const claimed = new Map<Leftover, () => boolean>();

/** Closes what modules have kept and since let go of. Call when a run has ended. */
export function closeUnclaimed(): void {
  for (const [leftover, holds] of claimed) {
    const owner = open.get(leftover);
    if (owner && leftover.isOpen() && holds()) continue;
    claimed.delete(leftover);
    if (owner && open.delete(leftover) && leftover.isOpen())
      asOwner(owner, () => leftover.close(() => {}));
  }
}

const open = new Map<Leftover, Execution>();
let sweepAt = 1000;
const loads: { keeper: Execution | undefined; startedBy: Execution | undefined }[] = [];

/** What a package opens as it loads belongs to no statement, but to `keeper` or to nobody. */
export function withoutOwner<Result>(load: () => Result, keeper?: Execution): Result {
  loads.push({ keeper, startedBy: currentOwner() ?? loads.at(-1)?.startedBy });
  try {
    return asOwner(undefined, load);
  } finally {
    loads.pop();
  }
}

/** The owner of the running code, or of the code that has set a package loading. */
export const responsibleOwner = (): Execution | undefined =>
  currentOwner() ?? loads.at(-1)?.startedBy;

export function resetLoads(): void {
  loads.length = 0;
}

/** In an I/O callback nothing says who started it, but the outermost frame's statement is likely. */
export function findOwner(): Execution | undefined {
  const owner = currentOwner();
  if (owner || loads.length) return owner ?? loads.at(-1)!.keeper;
  return executionAt(currentSites(30).map(placeOf).findLast(Boolean));
}

/** Whether the program's own code, not a package's, is calling. */
export function isProgramCalling(): boolean {
  const caller = currentSites(12).find(
    (site) => !site.getFileName()?.startsWith('node:') && site.getFileName(),
  );
  return !!caller && !!placeOf(caller);
}

/** Whether Node's own code is calling, as its `fetch` does for timers that all requests share. */
export const isNodeCalling = (): boolean =>
  !!currentSites(8)
    .find((site) => site.getFileName())
    ?.getFileName()
    ?.startsWith('node:');

export function track(owner: Execution | undefined, leftover: Leftover): void {
  if (!owner) return;
  if (owner.isClosed) {
    // An old loop is still going. But a package's queue may now be serving a newer statement.
    if (isProgramCalling()) setImmediate(() => leftover.close(() => {}));
    return;
  }
  open.set(leftover, owner);
  if (open.size < sweepAt) return;
  for (const each of open.keys()) if (!each.isOpen()) open.delete(each);
  sweepAt = Math.max(1000, 2 * open.size);
}

/** Those that have something open now. */
export const ownersOfLeftovers = (): Set<Execution> =>
  new Set([...open].flatMap(([leftover, owner]) => (leftover.isOpen() ? [owner] : [])));

/** Closes what these executions left open. Returns whether all is free now; if not, calls back. */
export function closeLeftovers(owners: readonly Execution[], onFree = (): void => {}): boolean {
  for (const owner of owners) owner.isClosed = true;
  if (!owners.length) return true;
  let waiting = 0;
  let isLate = false;
  for (const [leftover, owner] of open) {
    if (!owner.isClosed) continue;
    open.delete(leftover);
    if (!leftover.isOpen()) continue;
    const claim = leftover.loan && !claimed.has(leftover) && claims.find(leftover.loan, owner);
    if (claim && !claim.keeper.isClosed) {
      open.set(leftover, claim.keeper);
      claimed.set(leftover, claim.holds);
      leftover.loan!.onNewOwner?.(claim.keeper);
      continue;
    }
    waiting++;
    const done = (): void => {
      if (--waiting === 0 && isLate) onFree();
    };
    try {
      asOwner(owner, () => leftover.close(done));
    } catch {
      done();
    }
  }
  isLate = true;
  return waiting === 0;
}

/** What Gloss closes tells its listeners as its old owner, so that their errors are not a later run's. */
export function emitAs(owner: Execution, emitter: NodeJS.EventEmitter): void {
  const { emit } = emitter;
  const value = (...args: Parameters<typeof emit>): boolean => {
    const previous = setOwner(owner);
    const wasHeard = emit.apply(emitter, args);
    setOwner(previous);
    return wasHeard;
  };
  Reflect.defineProperty(emitter, 'emit', { value, writable: true, configurable: true });
}
