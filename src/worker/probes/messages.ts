import { types } from 'node:util';
import { SIGIL } from '../../protocol/marks';

const WRAPPED = new RegExp(`${SIGIL}${SIGIL}p\\d+\\.${SIGIL}<(.*?)>${SIGIL}\\(\\.\\.\\.\\)`, 'g');

/** Where V8 has quoted a live comment's call, puts back the expression that it wraps. */
export function mendMessage(error: unknown): void {
  if (!types.isNativeError(error)) return;
  const message: unknown = Reflect.getOwnPropertyDescriptor(error, 'message')?.value;
  if (typeof message !== 'string' || !message.includes(SIGIL)) return;
  Reflect.defineProperty(error, 'message', { value: message.replace(WRAPPED, '$1') });
}
