import { cut } from '../../protocol/cut';
import { COPY_LENGTH, DETAIL_LENGTH, PREVIEW_LENGTH } from '../../protocol/limits';
import { isObject } from '../realm';
import { primitiveText, Printer, type PrintOptions } from './printer';

const BRIEF_LENGTH = 600;

function print(value: unknown, options: PrintOptions): string {
  try {
    return new Printer(options).print(value);
  } catch (error) {
    return `[cannot be shown: ${error instanceof RangeError ? 'too deep' : 'its built-ins are broken'}]`;
  }
}

/** One line, within `length` characters. */
export function preview(value: unknown, length = PREVIEW_LENGTH): string {
  if (!isObject(value) && typeof value !== 'string' && typeof value !== 'symbol') {
    return cut(primitiveText(value, length), length);
  }
  let text = '';
  // Saying what was left out takes room too, so a value that does not fit is tried again with less.
  for (const share of [1, 0.7, 0.45]) {
    const shorter = print(value, { budget: Math.ceil(length * share) + 2, depth: 2 });
    if (shorter.length <= length) return shorter.replace(/\s*[\r\n]\s*/g, ' ');
    text ||= shorter;
  }
  return cut(text.replace(/\s*[\r\n]\s*/g, ' '), length);
}

/** For a hover. */
export function fullText(value: unknown): string {
  // Source code and documents read better as they are than as one line of escapes.
  if (typeof value === 'string' && value.slice(0, DETAIL_LENGTH).includes('\n')) {
    return `\`${cut(value, DETAIL_LENGTH).replace(/[`\\]|\$\{/g, '\\$&')}\``;
  }
  return cut(
    print(value, { budget: DETAIL_LENGTH, depth: 6, width: 72, items: 100 }),
    3 * DETAIL_LENGTH,
  );
}

/** For one of several values in a hover or a terminal. */
export const briefText = (value: unknown): string =>
  cut(print(value, { budget: BRIEF_LENGTH, depth: 2, width: 72, items: 20 }), 3 * BRIEF_LENGTH);

/** For the clipboard, or for a diff. */
export const wholeText = (value: unknown, isForDiff = false): string =>
  print(value, { budget: COPY_LENGTH, depth: 100, width: 80, isForDiff });

/** `2` for one name, and `b = 3, c = 4` for several. */
export function previewNames(entries: readonly (readonly [string, unknown])[]): string {
  if (entries.length === 1) return preview(entries[0]?.[1]);
  const describe = (length: number): string =>
    entries
      .slice(0, PREVIEW_LENGTH / 4)
      .map(([name, value]) => `${name} = ${preview(value, length)}`)
      .join(', ');
  const whole = describe(PREVIEW_LENGTH);
  if (whole.length <= PREVIEW_LENGTH) return whole;
  return cut(
    describe(Math.max(30, Math.floor(PREVIEW_LENGTH / entries.length) - 10)),
    PREVIEW_LENGTH,
  );
}
