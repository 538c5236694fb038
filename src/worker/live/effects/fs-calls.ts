// Wraps a function of `fs` in its three forms, for live statements alone.
import fs from 'node:fs';
import { asOwner, currentOwner, setOwner } from '../../../runtime/code/ownership';
import { patch, type Callable } from '../../../runtime/function-text';
import { inspection } from '../../../runtime/inspection';
import { realm, whenSettled } from '../../../runtime/realm';
import { process } from '../../host/node';
import { orNever, whenEnded, type Passage } from './effects';

/** Says what becomes of a call before it is made. It throws to hold it, or gives its result `instead`. */
export type Guard = (
  args: unknown[],
) => Partial<Passage & { instead: { value: unknown } }> | undefined;

/** Node's own `fs` and loaders call these functions too, on behalf of a call that has passed. */
const INSIDE =
  /^node:(fs|internal\/(fs\/(?!streams)|modules\/|source_map\/))|[\\/]source-maps\.js$/;

const { nextTick } = process;

function isInnerCall(wrapper: Callable): boolean {
  const holder: { stack?: NodeJS.CallSite[] } = {};
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, {
    prepareStackTrace: (_: unknown, sites: unknown) => sites,
    stackTraceLimit: 1,
  });
  Error.captureStackTrace(holder, wrapper);
  const caller = holder.stack?.[0]?.getFileName?.() ?? '';
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return INSIDE.test(caller);
}

type Run = (
  call: (args: unknown[]) => unknown,
  args: unknown[],
  guard: () => ReturnType<Guard>,
) => unknown;

const blocking: Run = (call, args, guard) => {
  const { isReplay, deed, end, instead } = guard() ?? {};
  if (instead) return instead.value;
  if (isReplay) return deed!.outcome?.value;
  let outcome: { value: unknown } | undefined;
  try {
    return (outcome = { value: call(args) }).value;
  } finally {
    end?.(outcome);
  }
};

const withCallback: Run = (call, args, guard) => {
  const callback = args.at(-1);
  if (typeof callback !== 'function') return call(args);
  const { isReplay, deed, end, instead } = guard() ?? {};
  if (instead) return nextTick(callback, null, instead.value, args[1]);
  const owner = currentOwner();
  const done = function (this: unknown, ...results: unknown[]): void {
    end?.(results[0] ? undefined : { value: results[1] });
    const previous = setOwner(owner);
    Reflect.apply(callback, this, results);
    setOwner(previous);
  };
  if (!isReplay) return call(args.with(-1, done));
  return whenEnded(deed!, (outcome) =>
    outcome ? nextTick(done, null, outcome.value) : call(args),
  );
};

const promising: Run = (call, args, guard) =>
  orNever(() => {
    const { isReplay, deed, end } = guard() ?? {};
    if (!isReplay && !end) return call(args) as Promise<unknown>;
    return new realm.Promise((resolve, reject) => {
      if (isReplay)
        return whenEnded(deed!, (outcome) => resolve(outcome ? outcome.value : call(args)));
      const owner = currentOwner();
      return whenSettled(
        call(args) as Promise<unknown>,
        (value) => asOwner(owner, () => (end!({ value }), resolve(value))),
        (error) => (end!(), reject(error)),
      );
    });
  });

function wrap(
  holder: object,
  key: string,
  run: Run,
  guard: (self: unknown, args: unknown[]) => ReturnType<Guard>,
): void {
  if (typeof Reflect.get(holder, key) !== 'function') return;
  const wrapper: Callable = patch(
    holder,
    key,
    (original) =>
      function (...args) {
        const call = (given: unknown[]): unknown => Reflect.apply(original, this, given);
        if (inspection.isAsking || isInnerCall(wrapper)) return call(args);
        return run(call, args, () => guard(this, args));
      },
  );
}

export function guardFs(name: string, guard: Guard): void {
  const given = (_: unknown, args: unknown[]): ReturnType<Guard> => guard(args);
  wrap(fs, `${name}Sync`, blocking, given);
  wrap(fs, name, withCallback, given);
  wrap(fs.promises, name, promising, given);
}

export function guardBlocking(
  holder: object,
  key: string,
  guard: Parameters<typeof wrap>[3],
): void {
  wrap(holder, key, blocking, guard);
}

export function guardPromising(
  holder: object,
  key: string,
  guard: Parameters<typeof wrap>[3],
): void {
  wrap(holder, key, promising, guard);
}
