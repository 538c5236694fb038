// Times calls. Reading the clock costs more than all the rest of recording a short call, so where
// calls come in floods it is read only for a few in each millisecond, which the second thread counts.
import { countUpTo } from '../../protocol/count-up-to';
import { PULSE } from '../../protocol/worker-messages';
import { host } from '../host';
import { head } from './events';

const { now, pulse, wakeSoon } = host.clock;

/** A recording's first calls are all timed. */
const FIRST_READS = 20_000;
const READS = 50;
const FLOOD_MS = 0.25;

let moments: number[] = [];
let times: number[] = [];

/** Compiled code skips the clock while this is not 0. */
export const clockRests = pulse.subarray(PULSE.isResting, PULSE.isResting + 1);

export function startClock(): void {
  moments = [];
  times = [];
  clockRests[0] = 0;
}

/** Notes the time of the event that is about to be written. */
export function readClock(): void {
  const time = now();
  const count = times.push(time);
  moments.push(head.start + head.length);
  head.capacity--;
  if (count < FIRST_READS || count % READS > 0 || !pulse[PULSE.isUp]) return;
  if (time - times[count - READS]! > FLOOD_MS) return;
  clockRests[0] = 1;
  wakeSoon();
}

/** The time from the start of a call to its end. */
export function timeBetween(from: number, to: number): { milliseconds: number; isRough: boolean } {
  const [start, end] = [from, to].map(
    (moment) => countUpTo(moments.length, (at) => moments[at]! <= moment) - 1,
  ) as [number, number];
  return {
    milliseconds: times[end]! - times[start]!,
    isRough: moments[start] !== from || moments[end] !== to,
  };
}
