// `Date`, `performance.now` and `process.hrtime`, which `console.time` reads, on a live file's clock.
import { performance } from 'node:perf_hooks';
import { patch } from '../../../runtime/function-text';
import { host } from '../../../runtime/host';
import { realm } from '../../../runtime/realm';
import { process } from '../../host/node';
import { isProgramCalling } from '../../resources/leftovers';
import { runningSponsor } from '../effects/sponsors';
import { skipped, type Clock } from './clock';
import { markReplayed, type Tape } from './tape';

/** A time this near to the recorded one is taken for it. */
const JITTER_MS = 3;
const CALLERS_CHECKED = 200;
const NOTICEABLE_MS = 1000;

/** A package's deadlines would all be past if it were told an old time, so it gets the real one. */
function programTime(): (ReturnType<Clock['read']> & { tape: Tape }) | undefined {
  const { turn, file } = runningSponsor() ?? {};
  if (!turn?.isAlive || !file) return undefined;
  const { tape } = turn.statement!;
  const caller = (tape.scratch.get('caller') ?? { checks: 0 }) as {
    checks: number;
    isProgram?: boolean;
  };
  if (caller.checks++ < CALLERS_CHECKED) {
    const began = host.clock.now();
    tape.scratch.set('caller', Object.assign(caller, { isProgram: isProgramCalling() }));
    // A stopwatch must not time this.
    if (caller.isProgram) skipped.milliseconds -= host.clock.now() - began;
  }
  return caller.isProgram ? { ...file.clock.read(turn), tape } : undefined;
}

/** How far the program's monotonic clock is from the real one. */
const lead = (): number => (programTime()?.now ?? NaN) - host.clock.now() || 0;

function dateNow(): number {
  const time = programTime();
  if (!time) return Date.now();
  const { now, reading, tape } = time;
  const isAnchor = reading.isFirst && !tape.scratch.has('date');
  const slot = tape.isFull('Date') ? undefined : tape.next<number>('Date');
  if (isAnchor && slot?.result !== undefined) reading.epoch = slot.result + 0.5 - now;
  const counted = Math.floor(reading.epoch + now);
  const isAsBefore = slot?.result !== undefined && Math.abs(slot.result - counted) <= JITTER_MS;
  const date = Math.max(
    isAsBefore ? slot.result! : counted,
    (tape.scratch.get('date') as number | undefined) ?? 0,
  );
  if (isAsBefore || Math.abs(Date.now() - date) > NOTICEABLE_MS) markReplayed();
  tape.scratch.set('date', date);
  slot?.set(date);
  return date;
}

function replayDate(): void {
  const { Date: Original } = realm.global;
  patch(Original, 'now', () => dateNow);
  const wrapper = patch(
    realm.global,
    'Date',
    () =>
      function Date(...args): unknown {
        if (!new.target) return String(new Original(dateNow()));
        return Reflect.construct(
          Original,
          args.length ? args : [dateNow()],
          new.target === wrapper ? Original : new.target,
        );
      },
  );
  Reflect.defineProperty(Original.prototype, 'constructor', { value: wrapper });
}

type HrTime = [seconds: number, nanoseconds: number];

function shifted([seconds, nanoseconds]: HrTime, milliseconds: number): HrTime {
  const total = nanoseconds + Math.round(milliseconds * 1e6);
  const carried = Math.floor(total / 1e9);
  return realm.Array.of(seconds + carried, total - carried * 1e9) as HrTime;
}

export function replayTime(): void {
  replayDate();
  patch(
    Reflect.getPrototypeOf(performance)!,
    'now',
    (original) =>
      function () {
        return programTime()?.now ?? original.call(this);
      },
  );
  patch(
    process.hrtime,
    'bigint',
    (original) => () => BigInt(Math.round(lead() * 1e6)) + (original() as bigint),
  );
  patch(process, 'hrtime', (original) => (since) => {
    const offset = lead();
    const time = original(since) as HrTime;
    return offset ? shifted(time, offset) : time;
  });
}
