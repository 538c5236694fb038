// What a mock of Jest's or Vitest's has been called with. Printed whole, its methods would fill the line.
import { inspection } from '../inspection';
import { isObject } from '../realm';
import { dataOf, descriptorOf } from './members';
import { callPackageHook, isPackageHook } from './package-hooks';

/** Only the runner's own getters are run. */
function read(holder: unknown, key: string): unknown {
  const { get, value } = (isObject(holder) && descriptorOf(holder, key)) || {};
  if (!get) return value;
  if (inspection.isPure || !isPackageHook(get)) return undefined;
  const result = callPackageHook(get, () => Reflect.apply(get, holder, []));
  return typeof result === 'object' ? result.value : undefined;
}

/** The arguments of each call. */
export function mockCalls(value: object): unknown[] | undefined {
  if (typeof value !== 'function' || dataOf(value, '_isMockFunction') !== true) return undefined;
  const calls = read(read(value, 'mock'), 'calls');
  return Array.isArray(calls) ? calls : undefined;
}
