import { PREVIEW_LENGTH } from '../../protocol/limits';
import { isObject } from '../realm';
import { classNameOf, dataOf } from './members';
import { preview } from './preview';

/** In a component a ref's note is of what it holds. Printed whole, its bookkeeping would fill the line. */
export function refText(value: unknown): string | undefined {
  if (!isObject(value) || dataOf(value, '__v_isRef') !== true) return undefined;
  const kind = classNameOf(value);
  if (kind === 'RefImpl') return `Ref<${preview(dataOf(value, '_value'), PREVIEW_LENGTH - 5)}>`;
  // Any other has to run code to say what it holds.
  return `${kind === 'ComputedRefImpl' ? 'ComputedRef' : 'Ref'} { value: [Getter] }`;
}
