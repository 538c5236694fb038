import { LineIndex } from '../../protocol/line-index';
import type { Run } from '../api/public-types';
import { cutToWidth, fitting, printable, widthOf } from './text-width';

export function offsetOfSyntaxError({ ran, error }: Run, text: string): number | undefined {
  const [place] = !ran.length && error?.name === 'SyntaxError' ? error.frames : [];
  // The error may be that of a module which the input imports.
  const isInText = place && /^REPL\d+$/.test(place.file);
  return isInText ? new LineIndex(text).offsetAt(place.line, place.column) : undefined;
}

/** A line of the text, and a caret under a place in it. A long line is cut, so that it does not wrap. */
export function caretUnder(text: string, offset: number, columns: number): string {
  const head = text.slice(0, Math.max(offset, 0));
  const after = printable(text.slice(head.length).split(/[\r\n]/, 1)[0]!);
  let before = printable(head.split(/[\r\n]/).at(-1)!);
  const room = columns - 1 - Math.min(widthOf(after), Math.floor(columns / 3));
  if (widthOf(before) > room) {
    const last = fitting([...before].reverse(), room - 1);
    before = `…${last.reverse().join('')}`;
  }
  const indent = widthOf(before);
  return `${before}${cutToWidth(after, columns - indent)}\n${' '.repeat(indent)}^`;
}
