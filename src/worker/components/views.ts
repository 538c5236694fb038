// A framework keeps a signal or a getter under a reactive name. Notes, hovers and the console get its
// value instead, by way of a function that the framework has compiled.
import { hiddenName } from '../../protocol/built-code';
import { isObject } from '../realm';
import type { Scope } from '../scope';
import { looking } from '../values/inspector';
import { dataOf } from '../values/members';

/** A Svelte signal: its value and when that was written; and for a derived one, what it is made of. */
interface Signal {
  v: unknown;
  wv: number;
  fn?: unknown;
  deps?: Signal[] | null;
}

const isSignal = (value: unknown): value is Signal =>
  isObject(value) && typeof dataOf(value, 'wv') === 'number';

const isCurrent = ({ v, wv, fn, deps }: Signal): boolean =>
  !fn || (typeof v !== 'symbol' && (deps ?? []).every((each) => each.wv <= wv && isCurrent(each)));

export function addView(scope: Scope, name: string, compute: () => unknown): void {
  const hidden = scope.binding(hiddenName(name));
  const read = (): unknown => {
    const signal = looking.isAsking && hidden.isBound && hidden.current();
    if (!isSignal(signal)) return compute();
    // To bring it up to date would run the program's code.
    if (!isCurrent(signal))
      throw new Error(`${name} has not been computed since its sources changed.`);
    return signal.v;
  };
  scope.binding(name).link({ read, probe: read, file: '' });
}
