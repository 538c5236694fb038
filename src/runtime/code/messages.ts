import { SIGIL } from '../../protocol/marks';
import { types } from '../inspection';

const WRAPPED = new RegExp(`${SIGIL}${SIGIL}p\\d+\\.${SIGIL}<(.*?)>${SIGIL}\\(\\.\\.\\.\\)`, 'g');

const RECORDED = new RegExp(`${SIGIL}${SIGIL}q([\\da-f]*)\\(\\.\\.\\.\\)`, 'g');

/** Where V8 has quoted a call of a live comment's or of the recorder's, puts back the expression that it wraps. */
export function mendMessage(error: unknown): void {
  if (!types.isNativeError(error)) return;
  const message: unknown = Reflect.getOwnPropertyDescriptor(error, 'message')?.value;
  if (typeof message !== 'string' || !message.includes(SIGIL)) return;
  const decode = (_: string, hex: string): string => decodeURIComponent(hex.replace(/../g, '%$&'));
  const value = message.replace(WRAPPED, '$1').replace(RECORDED, decode);
  Reflect.defineProperty(error, 'message', { value });
}
