import { LineIndex } from '../../protocol/line-index';
import { cutToWidth, fitting, printable, widthOf } from './text-width';

/** A line of the text, and a caret under a place in it. A long line is cut, so that it does not wrap. */
export function caretUnder(
  text: string,
  { line, column }: { line: number; column: number },
  columns: number,
): string {
  const start = new LineIndex(text).offsetAt(line, 1);
  const [written = ''] = text.slice(start).split(/[\r\n]/, 1);
  const after = printable(written.slice(column - 1));
  let before = printable(written.slice(0, column - 1));
  const room = columns - 1 - Math.min(widthOf(after), Math.floor(columns / 3));
  if (widthOf(before) > room) {
    const last = fitting([...before].reverse(), room - 1);
    before = `…${last.reverse().join('')}`;
  }
  const indent = widthOf(before);
  return `${before}${cutToWidth(after, columns - indent)}\n${' '.repeat(indent)}^`;
}
