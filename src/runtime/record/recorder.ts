// What recorded code calls.
import { cut } from '../../protocol/cut';
import { PREVIEW_LENGTH } from '../../protocol/limits';
import type { SiteList } from '../../protocol/recording';
import { inProgramRealm } from '../code/globals';
import { mendMessage } from '../code/messages';
import { currentOwner } from '../code/ownership';
import { hooks } from '../hooks';
import { inspection } from '../inspection';
import { isObject } from '../realm';
import { reportLater } from '../sites';
import { isError, propertyOf } from '../values/members';
import { preview } from '../values/preview';
import { clockRests, readClock, startClock } from './clock';
import {
  charge,
  FAILED,
  FIRST_SITE,
  float,
  halves,
  head,
  LOGGED,
  packing,
  type Head,
} from './events';
import { Log, recording, SiteTable, tables } from './log';
import { follow, Tracker } from './objects/tracker';

const LOG_LENGTH = 1000;

/** None once the recording is full or has been stopped. */
let tracker: Tracker | undefined;

/** What the objects hold is noted now, as nothing will be told of what happens to them later. */
function close(): void {
  tracker = undefined;
  head.watched = 0;
  harmless.fill(null);
  writer.forget();
  recording.log?.objects.close();
}

function closeIfFull(): void {
  if (head.length >= head.capacity) close();
}

const HARMLESS = 4096;
/** By site: the receiver and the key of a call that needed no tracking, and so needs none the next time. */
const harmless: unknown[] = Array.from({ length: 2 * HARMLESS }, () => null);

const returned = (call: number): void => tracker?.returned(call);
const keep = (value: unknown): number => recording.log!.keep(value);
const writer = inProgramRealm(packing.writerFor)(head, keep, returned, float, halves);

const slowPaths = {
  time: readClock,
  returned,
  close,
  at: follow,
  root(call: number): void {
    const cause = hooks.causeOfCall?.();
    if (cause) recording.log?.causes.set(call, cause);
    recording.log?.owners.set(call, currentOwner());
    head.rootAt = head.foreignAt = call;
    charge(64);
    reportLater(growth);
  },
  fail(call: number, error: unknown): void {
    if (inspection.isPure) return;
    mendMessage(error);
    if (head.watched === call) returned(call);
    noteThrow(error, call);
    const { log } = recording;
    if (log?.has(call) && head.length < head.capacity)
      writer.numbered(FAILED, call, log.keep(error, errorText(error)));
  },
  caught: (error: unknown): void => void (inspection.isPure || mendMessage(error)),
  wrote(site: number, call: number, object: unknown, key: unknown): void {
    if (call < head.start || !tracker) return;
    tracker.wrote(site, call, object, key);
    closeIfFull();
  },
  wrotePrivate(site: number, call: number, object: object, name: string, value: unknown): void {
    if (call >= head.start) tracker?.wrotePrivate(site, call, object, name, value);
  },
  field(object: object, key: string, isPrivate: boolean, value: unknown): void {
    if (!inspection.isPure) tracker?.field(object, key, isPrivate, value);
  },
  calls(
    site: number,
    call: number,
    receiver: unknown,
    key: unknown,
    args: unknown[],
    isEarly = false,
  ): void {
    if (tracker) closeIfFull();
    if (call < head.start || !tracker) return;
    if (tracker.calls(site, call, receiver, key, args))
      return isEarly ? tracker.waitOne(site) : undefined;
    harmless[2 * (site % HARMLESS)] = receiver;
    harmless[2 * (site % HARMLESS) + 1] = key;
  },
};

const factory = {
  /** It is copied into the program's realm, so it may use nothing but its parameters. */
  make(
    at: Head,
    write: typeof writer,
    slow: typeof slowPaths,
    rests: Int32Array,
    pure: { isPure: boolean },
    passed: unknown[],
  ) {
    const { time, returned: goOn } = slow;
    const { write: add, left } = write;
    return {
      value: write.value,
      /** Gives its moment. */
      pass(site: number, call: number): number {
        if (call === at.watched && call > 0) goOn(call);
        if (call < at.start || at.length >= at.capacity) return 0;
        at.current = call;
        add(site, call, 0);
        return at.start + at.length - 1;
      },
      current: (): number => at.current,
      enter(site: number): number {
        if (pure.isPure) return 0;
        if (at.length >= at.capacity) {
          if (at.missed++ === 0) slow.close();
          return 0;
        }
        const call = at.start + at.length;
        if (at.current < at.start) slow.root(call);
        else if (at.current === at.watched) at.foreignAt = call;
        if (rests[0] === 0) time();
        add(site, at.current, 0);
        return (at.current = at.implied = call);
      },
      leave(call: number, outer: number): void {
        if (call < at.start) return;
        if (call === at.watched) goOn(call);
        at.current = outer;
        if (at.length >= at.capacity) return;
        if (rests[0] === 0) time();
        left(call, outer);
      },
      /** Before an `await` or a `yield`, after which other code runs. */
      away<Value>(value: Value, outer: number): Value {
        if (pure.isPure) return value;
        if (at.watched > 0 && at.watched === at.current) goOn(at.watched);
        at.current = outer;
        at.foreignAt = at.start + at.length;
        return value;
      },
      first: <Value>(value: Value): Value => value,
      none: [],
      calls(site: number, call: number, receiver: unknown, key: unknown, ...args: unknown[]): void {
        const known = 2 * (site & 4095);
        if (
          typeof receiver === 'string' ||
          (passed[known] === receiver && passed[known + 1] === key)
        )
          return;
        slow.calls(site, call, receiver, key, args);
      },
      /** For a call with no arguments, whose receiver's own event is still to come. */
      willCall(site: number, call: number, receiver: unknown, key: unknown): void {
        const known = 2 * (site & 4095);
        if (
          typeof receiver === 'string' ||
          (passed[known] === receiver && passed[known + 1] === key)
        )
          return;
        slow.calls(site, call, receiver, key, [], true);
      },
      /** For arguments that are spread. */
      all(
        site: number,
        call: number,
        receiver: unknown,
        key: unknown,
        ...args: unknown[]
      ): unknown[] {
        if (call) slow.calls(site, call, receiver, key, args);
        return args;
      },
      field<Value>(object: object, key: string, isPrivate: boolean, value: Value): Value {
        if (at.length < at.capacity) slow.field(object, key, isPrivate, value);
        return value;
      },
      at: slow.at,
      wrote: slow.wrote,
      wrotePrivate: slow.wrotePrivate,
      fail: slow.fail,
      caught: slow.caught,
    };
  },
};

export function errorText(error: unknown): string {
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
  slowPaths,
  clockRests,
  inspection,
  harmless,
);

/** Puts a log among the calls, if recorded code is running. */
export function recordText(text: () => string): void {
  const { log } = recording;
  if (!log?.has(head.current) || head.length >= head.capacity) return;
  const kept = cut(text().trimEnd(), LOG_LENGTH);
  writer.numbered(LOGGED, head.current, log.keep(undefined, kept || ' '));
}

const bases = new WeakMap<object, number>();

/** What a recorded step's function takes. A hoisted function's declaration is no step of the run. */
export function recordingArguments(
  { chunk, file }: { chunk: number; file: string },
  sites: SiteList,
  isHoisted = false,
): unknown[] {
  let base = bases.get(sites);
  if (base === undefined) {
    const last = tables.at(-1);
    bases.set(sites, (base = last ? last.base + last.list.count : FIRST_SITE));
    tables.push(new SiteTable(chunk, file, base, sites));
  }
  if (!isHoisted) recorder.away(0, 0);
  const isCall = !isHoisted && head.length < head.capacity;
  return [recorder, recorder.value, recorder.pass, base, isCall ? recorder.enter(base) : 0, 0];
}

let lastId = 0;

export function startRecording(bytes: number): void {
  recording.log = undefined;
  close();
  startClock();
  recording.log = new Log(++lastId, bytes);
  tracker = new Tracker(recording.log.objects, recorder.pass);
  reportLater(growth);
}

export function stopRecording(): void {
  if (!recording.log) return;
  close();
  if (!recording.log.isFull) recording.log.isOn = false;
  head.capacity = 0;
}

/** Before code runs that is not recorded, and may change any object. */
export function sealRecording(): void {
  recording.log?.objects.seal();
}

/** For a change of Gloss's own, as when live mode puts an object back. */
export function changeUnrecorded(object: object, change: () => void): void {
  const objects = tracker && recording.log?.objects;
  const history = objects?.find(object);
  if (history) objects!.lookNow(history);
  change();
  if (history) objects!.lookAfter(history);
}
