// What recorded code calls.
import { cut } from '../../protocol/cut';
import { PREVIEW_LENGTH } from '../../protocol/limits';
import type { RecordSite } from '../../protocol/recording';
import { inProgramRealm } from '../code/globals';
import { mendMessage } from '../code/messages';
import { currentOwner } from '../code/ownership';
import { inspection } from '../inspection';
import { isObject } from '../realm';
import { reportLater } from '../sites';
import { isError, propertyOf } from '../values/members';
import { preview } from '../values/preview';
import { clockRests, readClock, startClock } from './clock';
import { FAILED, FIRST_SITE, head, packing, type Head } from './events';
import { Log, recording, tables } from './log';

const writer = inProgramRealm(packing.writerFor)(head, (value) => recording.log!.keep(value));

interface SlowPaths {
  time(): void;
  root(call: number): void;
  fail(call: number, error: unknown): void;
  caught(error: unknown): void;
}

const factory = {
  /** It is copied into the program's realm, so it may use nothing but its parameters. */
  make(
    at: Head,
    write: typeof writer,
    slow: SlowPaths,
    rests: Int32Array,
    pure: { isPure: boolean },
  ) {
    const { time } = slow;
    const { wide, narrow, left } = write;
    return {
      value: write.value,
      pass(site: number, call: number): void {
        if (call < at.start || at.length >= at.capacity) return;
        at.current = call;
        if (!narrow(site, call, 0)) wide(site, call, 0);
      },
      current: (): number => at.current,
      enter(site: number): number {
        if (pure.isPure) return 0;
        if (at.length >= at.capacity) {
          at.missed++;
          return 0;
        }
        const call = at.start + at.length;
        if (at.current < at.start) slow.root(call);
        if (rests[0] === 0) time();
        if (!narrow(site, at.current, 0)) wide(site, at.current, 0);
        return (at.current = at.implied = call);
      },
      leave(call: number, outer: number): void {
        if (call < at.start) return;
        at.current = outer;
        if (at.length >= at.capacity) return;
        if (rests[0] === 0) time();
        left(call, outer);
      },
      /** Before an `await` or a `yield`, after which other code runs. */
      away<Value>(value: Value, outer: number): Value {
        if (!pure.isPure) at.current = outer;
        return value;
      },
      first: <Value>(value: Value): Value => value,
      fail: slow.fail,
      caught: slow.caught,
    };
  },
};

function errorText(error: unknown): string {
  if (!isObject(error) || !isError(error)) return preview(error);
  const [name, code, message] = ['name', 'code', 'message'].map((key) => propertyOf(error, key));
  const text = `${String(name)}${typeof code === 'string' ? ` [${code}]` : ''}${message ? `: ${String(message)}` : ''}`;
  return cut(text, 2 * PREVIEW_LENGTH).replace(/\s*\n\s*/g, ' ');
}

/** The first function that an error leaves is the one that it came from. */
export function noteThrow(error: unknown, call: number): void {
  const { log } = recording;
  if (!log?.has(call) || head.length >= head.capacity) return;
  let moment = head.start + head.length - 1;
  while (moment > call && log.callOf(moment) !== call) moment--;
  if (isObject(error)) log.throws.set(error, log.throws.get(error) ?? moment);
  else if (!log.lastThrow || !Object.is(log.lastThrow.value, error))
    log.lastThrow = { value: error, moment };
}

const growth = { report: () => ({ type: 'recorded' }) as const };

export const recorder = inProgramRealm(factory.make)(
  head,
  writer,
  {
    time: readClock,
    root(call) {
      recording.log?.owners.set(call, currentOwner());
      reportLater(growth);
    },
    fail(call, error) {
      if (inspection.isPure) return;
      mendMessage(error);
      noteThrow(error, call);
      const { log } = recording;
      if (log?.has(call) && head.length < head.capacity)
        writer.wide(~FAILED, call, log.keep(error, errorText(error)));
    },
    caught: (error) => void (inspection.isPure || mendMessage(error)),
  },
  clockRests,
  inspection,
);

const bases = new WeakMap<object, number>();

/** What a recorded step's function takes. A hoisted function's declaration is no step of the run. */
export function recordingArguments(
  chunk: number,
  sites: readonly RecordSite[],
  isHoisted = false,
): unknown[] {
  let base = bases.get(sites);
  if (base === undefined) {
    const last = tables.at(-1);
    bases.set(sites, (base = last ? last.base + last.sites.length : FIRST_SITE));
    tables.push({ chunk, base, sites });
  }
  if (!isHoisted) recorder.away(0, 0);
  const isCall = !isHoisted && head.length < head.capacity;
  return [recorder, recorder.value, recorder.pass, base, isCall ? recorder.enter(base) : 0, 0];
}

let lastId = 0;

export function startRecording(bytes: number): void {
  startClock();
  recording.log = new Log(++lastId, bytes);
}

export function stopRecording(): void {
  if (!recording.log) return;
  if (!recording.log.isFull) recording.log.isOn = false;
  head.capacity = 0;
}
