// Skips the wait for a timer that has been waited for before.
//
// Time is skipped only while nothing else is in flight, and for all timers alike, so that they fire
// in the same order, and a timeout never wins a race that it lost.
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import { currentOwner, type Execution } from '../../../runtime/code/ownership';
import { patch } from '../../../runtime/function-text';
import { host } from '../../../runtime/host';
import { realm } from '../../../runtime/realm';
import { later, process } from '../../host/node';
import { skipped } from './clock';
import { currentTape, markReplayed } from './tape';

type Timer = NodeJS.Timeout & { _destroyed: boolean; _idleTimeout: number; _idleStart: number };

interface Pending {
  owner: Execution;
  /** Whether its statement had ended when it fired before; nothing if it never has. */
  firedLate: boolean | undefined;
  delay: number;
  due: number;
  start: number;
}

/** Below this, there is nothing to gain. */
const SHORT_MS = 4;
const { now } = host.clock;
const activeResources = process.getActiveResourcesInfo.bind(process);
const pending = new Map<Timer, Pending>();
let pipesAtRest = 0;
let isChecking = false;

const countOf = (resources: readonly string[], name: string): number =>
  resources.filter((each) => each === name).length;

function isOnlyWaiting(timerCount: number): boolean {
  const resources = Array.from(activeResources());
  const idle = ['Timeout', 'PipeWrap', 'TCPServerWrap'].reduce(
    (sum, name) => sum + countOf(resources, name),
    0,
  );
  return (
    idle === resources.length &&
    countOf(resources, 'Timeout') === timerCount &&
    countOf(resources, 'PipeWrap') <= pipesAtRest
  );
}

function skipAhead(): void {
  for (const [timer, entry] of pending) {
    if (timer._destroyed) pending.delete(timer);
    // The program has called `refresh`.
    else if (timer._idleStart !== entry.start)
      Object.assign(entry, {
        start: timer._idleStart,
        due: now() + entry.delay,
        firedLate: undefined,
      });
  }
  const waiting = [...pending]
    .filter(([timer]) => timer.hasRef())
    .sort(([, a], [, b]) => a.due - b.due);
  const first = waiting[0]?.[1];
  if (!first || first.firedLate !== first.owner.hasEnded) return;
  if (first.due - now() < SHORT_MS || !isOnlyWaiting(waiting.length)) return;
  markReplayed(first.owner);
  const { due: earliest } = first;
  const start = now();
  skipped.milliseconds += earliest - start - 1;
  for (const [timer, entry] of waiting) {
    const left = Math.max(1, Math.round(entry.due - earliest) + 1);
    timer._idleTimeout = left;
    timer.refresh();
    timer._idleTimeout = entry.delay;
    Object.assign(entry, { due: start + left, start: timer._idleStart });
  }
}

function keepChecking(): void {
  if (isChecking) return;
  isChecking = true;
  later(1, () => {
    isChecking = false;
    skipAhead();
    if ([...pending.values()].some(({ firedLate }) => firedLate !== undefined)) keepChecking();
  });
}

export function replayTimers(): void {
  pipesAtRest = countOf(Array.from(activeResources()), 'PipeWrap');
  const isShared = realm.global.setTimeout === timers.setTimeout;
  const setTimeout = patch(timers, 'setTimeout', (original) => (callback, delay, ...rest) => {
    const tape = currentTape();
    const owner = currentOwner();
    if (!tape || !owner || typeof callback !== 'function')
      return original(callback, delay, ...rest);
    const slot = tape.next<boolean>(`timer ${Number(delay)}`);
    const fire = function (this: unknown, ...args: unknown[]): void {
      pending.delete(timer);
      slot.set(owner.hasEnded);
      Reflect.apply(callback, this, args);
    };
    const timer = original(fire, delay, ...rest) as Timer;
    const { _idleTimeout: waited, _idleStart: start } = timer;
    pending.set(timer, {
      owner,
      firedLate: slot.result,
      delay: waited,
      due: now() + waited,
      start,
    });
    if (slot.result !== undefined) keepChecking();
    else if (pending.size % 1000 === 0) skipAhead();
    return timer;
  });
  if (isShared) Reflect.set(realm.global, 'setTimeout', setTimeout);

  patch(
    timerPromises,
    'setTimeout',
    (original) => (delay, value, options) =>
      currentTape() && !options && typeof delay === 'number'
        ? new realm.Promise((resolve) => setTimeout(resolve, delay, value))
        : original(delay, value, options),
  );
}
