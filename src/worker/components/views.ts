// A framework keeps a signal or a getter under a reactive name. Notes, hovers and the console get its
// value instead, by way of a function that the framework has compiled.
import { hiddenName, isHiddenName } from '../../protocol/built-code';
import { currentOwner } from '../../runtime/code/ownership';
import { inspection } from '../../runtime/inspection';
import { isObject } from '../../runtime/realm';
import type { Scope } from '../../runtime/scopes/scope';
import { remark } from '../../runtime/sites';
import { dataOf } from '../../runtime/values/members';
import { preview } from '../../runtime/values/preview';

/** A Svelte signal: its value and when that was written; and for a derived one, what it is made of. */
interface Signal {
  v: unknown;
  wv: number;
  fn?: unknown;
  deps?: Signal[] | null;
}

const isSignal = (value: unknown): value is Signal =>
  isObject(value) && typeof dataOf(value, 'wv') === 'number';

const isUnread = ({ fn, v }: Signal): boolean => !!fn && typeof v === 'symbol';

/** What unread signals came to when they were last shown. */
const shown = new WeakMap<Signal, Signal>();

const stateOf = (signal: Signal): Signal => (isUnread(signal) && shown.get(signal)) || signal;

function isCurrent(signal: Signal): boolean {
  const state = stateOf(signal);
  const isOlder = (source: Signal): boolean => stateOf(source).wv <= state.wv && isCurrent(source);
  return !isUnread(state) && (state.deps ?? []).every(isOlder);
}

/**
 * Svelte computes a derived value when it is first read, and keeps the result or the error. Reading it
 * for a note must not decide that for the program, so what was unread is left unread.
 */
function leavingUnread(scope: Scope, compute: () => unknown): unknown {
  const unread = [...scope.bindings.values()]
    .flatMap(({ name, value }) =>
      isHiddenName(name) && isSignal(value) && isUnread(value) ? value : [],
    )
    .map((signal) => [signal, { ...signal }] as const);
  try {
    const value = compute();
    for (const [signal] of unread) if (!isUnread(signal)) shown.set(signal, { ...signal });
    return value;
  } finally {
    for (const [signal, before] of unread) Object.assign(signal, before);
  }
}

export function addView(scope: Scope, name: string, compute: () => unknown): void {
  const hidden = scope.binding(hiddenName(name));
  const read = (): unknown => {
    const signal = hidden.isBound && hidden.current();
    if (!isSignal(signal)) return compute();
    if (isCurrent(signal)) return stateOf(signal).v;
    // To bring it up to date would run the program's code.
    if (inspection.isAsking)
      throw new Error(`${name} has not been computed since its sources changed.`);
    return leavingUnread(scope, compute);
  };
  scope.binding(name).link({ read, probe: read, file: '' });
  const owner = currentOwner();
  try {
    if (owner?.id !== undefined) read();
  } catch (error) {
    remark(owner, `${name} cannot be computed yet: ${preview(error)}`);
  }
}
