// In a running application: makes what has been handed out go on as its new definition.
import type { Handlers } from '../../protocol/code';
import { withoutMarks } from '../../protocol/marks';
import { currentOwner } from '../code/ownership';
import { compiledText, type Callable } from '../function-text';
import { isObject } from '../realm';
import { remark } from '../sites';
import { dataOf } from '../values/members';

/** What compiled code asks at the start of a call. */
export class Forwarding {
  /** What the function that its statement defined has since been redefined as. */
  successor: Callable | undefined = undefined;
  /** The same for its inline handlers. */
  successors: readonly Callable[] | undefined = undefined;

  method(key: string, isStatic: boolean): unknown {
    const holder = isStatic ? this.successor! : prototypeOf(this.successor)!;
    const value: unknown = Reflect.getOwnPropertyDescriptor(holder, key)?.value;
    return typeof value === 'function' && value;
  }

  forward(
    successor: Callable,
    receiver: unknown,
    args: ArrayLike<unknown>,
    newTarget?: Callable,
  ): unknown {
    return newTarget
      ? Reflect.construct(successor, args, newTarget)
      : Reflect.apply(successor, receiver, args);
  }
}

interface Definition {
  frame: Forwarding;
  value: Callable;
  /** The members that its class body gave the prototype. Others were added later, and stay. */
  keys: PropertyKey[];
}

/** One run of a statement that registers handlers. */
export interface Given {
  receiver: unknown;
  frame: Forwarding;
  handlers: readonly Callable[];
}

/** All its runs so far, and the latest handlers. */
type Registration = Omit<Given, 'frame'> & { frames: Forwarding[] };

/** Ends a statement whose handlers have taken the place of the running ones. */
export const REPLACED = Symbol('replaced');

const definitions = new WeakMap<object, Map<string, Definition[]>>();
const classes = new Set<Callable>();
const registrations = new Map<number, Registration>();

const prototypeOf = (value: unknown): object | undefined => {
  const prototype = isObject(value) && dataOf(value, 'prototype');
  return isObject(prototype) ? prototype : undefined;
};

/** Gives the earlier definitions of the name. */
function add(scope: object, name: string, frame: Forwarding, value: Callable): Definition[] {
  const byName = definitions.get(scope) ?? new Map<string, Definition[]>();
  const earlier = byName.get(name) ?? [];
  const keys = Reflect.ownKeys(prototypeOf(value) ?? {});
  definitions.set(scope, byName.set(name, [...earlier, { frame, value, keys }]));
  return earlier;
}

/** For a definition that has run outside any step, and succeeds no other. */
export function noteDefinition(
  scope: object,
  name: string,
  frame: Forwarding,
  value: Callable,
  isClass: boolean,
): void {
  add(scope, name, frame, value);
  if (isClass) classes.add(value);
}

export function defineFunction(
  scope: object,
  name: string,
  frame: Forwarding,
  value: Callable,
): void {
  for (const each of add(scope, name, frame, value))
    if (!classes.has(each.value)) each.frame.successor = value;
}

/** An old prototype gives up its members and inherits the new ones, so its instances are of the new class too. */
function succeed({ frame, value: old, keys }: Definition, value: Callable): boolean {
  const [from, to] = [prototypeOf(old)!, prototypeOf(value)!];
  if (!Reflect.setPrototypeOf(from, to)) return false;
  for (const key of [...keys, ...Reflect.ownKeys(to)]) Reflect.deleteProperty(from, key);
  // A subclass finds its `super` constructor here.
  for (const each of classes)
    if (Reflect.getPrototypeOf(each) === old) Reflect.setPrototypeOf(each, value);
  frame.successor = value;
  return true;
}

export function defineClass(
  scope: object,
  name: string,
  frame: Forwarding,
  value: Callable,
  hasPrivateMembers: boolean,
): void {
  const earlier = add(scope, name, frame, value).filter((each) => classes.has(each.value));
  const kept = earlier.filter((each) => hasPrivateMembers || !succeed(each, value));
  classes.add(value);
  if (!kept.length) return;
  const reason = hasPrivateMembers
    ? 'they cannot be given its private members'
    : 'it extends their class, or that is frozen';
  remark(currentOwner(), `Existing instances keep the old ${name}: ${reason}`);
}

const textOf = (handlers: readonly Callable[]): string =>
  withoutMarks(handlers.map(compiledText).join()).replace(/\s+/g, '');

function runningOf({ id = NaN }: Handlers, receiver: unknown): Registration | undefined {
  const found = registrations.get(id);
  return found?.receiver === receiver ? found : undefined;
}

/** Throws `REPLACED` if the statement has registered handlers with this receiver before. */
export function replaceHandlers(code: Handlers, given: Given): void {
  const { receiver, frame, handlers } = given;
  const running = runningOf(code, receiver);
  if (!running || (code.isRemovable && textOf(running.handlers) === textOf(handlers))) return;
  for (const each of running.frames) each.successors = handlers;
  running.frames.push(frame);
  running.handlers = handlers;
  remark(currentOwner(), `Replaced the running ${handlers.length > 1 ? 'handlers' : 'handler'}`);
  throw REPLACED;
}

export function noteRegistered(code: Handlers, { receiver, frame, handlers }: Given): void {
  const frames = [...(runningOf(code, receiver)?.frames ?? []), frame];
  if (code.id !== undefined) registrations.set(code.id, { receiver, frames, handlers });
  if (code.isChanged)
    remark(
      currentOwner(),
      'Added beside the running handler, as more than its function has changed',
    );
}
