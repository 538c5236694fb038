// What a console call prints, by Gloss's own printer, which runs none of the program's code.
import { cut } from '../../protocol/cut';
import { DETAIL_LENGTH } from '../../protocol/limits';
import { hooks } from '../hooks';
import { isObject } from '../realm';
import { fullText } from '../values/preview';

const MAX_ARGUMENTS = 50;

export const loggedText = (value: unknown): string =>
  typeof value === 'string' ? cut(value, DETAIL_LENGTH) : fullText(value);

function formatted(kind: string, value: unknown): string {
  if (kind === 'c') return '';
  if (kind === 's') return loggedText(value);
  // Only an object's own code could say what number it is, so it shows whole.
  if (!'dif'.includes(kind) || typeof value === 'bigint' || isObject(value)) return fullText(value);
  if (typeof value === 'symbol') return 'NaN';
  if (kind === 'd' && !hooks.hasBrowserConsole) return fullText(Number(value));
  return fullText(kind === 'f' ? parseFloat(String(value)) : parseInt(String(value), 10));
}

export function logText(args: readonly unknown[]): string {
  const [first, ...rest] = args.slice(0, MAX_ARGUMENTS);
  const fill = (whole: string, kind: string): string =>
    kind === '%' ? '%' : rest.length ? formatted(kind, rest.shift()) : whole;
  const isFormat = typeof first === 'string' && rest.length > 0;
  const head = isFormat ? loggedText(first).replace(/%([sdifoOjc%])/g, fill) : loggedText(first);
  const more = args.length > MAX_ARGUMENTS ? ['…'] : [];
  return cut([head, ...rest.map(loggedText), ...more].join(' '), DETAIL_LENGTH);
}
