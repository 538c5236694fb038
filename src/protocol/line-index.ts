import { countUpTo } from './count-up-to';

/** The breaks that editors count. */
const EDITOR_BREAKS = /\r\n?|\n/g;
/** The breaks that JavaScript, and so a source map, counts. */
export const SCRIPT_BREAKS = /\r\n?|[\n\u2028\u2029]/g;

/** Turns offsets into lines and columns, both from 1, and back. */
export class LineIndex {
  private readonly starts = [0];
  private lastLine = 1;

  constructor(
    private readonly text: string,
    breaks = EDITOR_BREAKS,
  ) {
    for (breaks.lastIndex = 0; breaks.test(text);) this.starts.push(breaks.lastIndex);
  }

  lineAt(offset: number): number {
    const { starts } = this;
    // A margin asks for its lines in order.
    for (let line = this.lastLine; line < this.lastLine + 8 && line < starts.length; line++) {
      if (starts[line - 1]! <= offset && offset < starts[line]!) return (this.lastLine = line);
    }
    return (this.lastLine = Math.max(
      1,
      countUpTo(starts.length, (at) => starts[at]! <= offset),
    ));
  }

  positionAt(offset: number): { line: number; column: number } {
    const line = this.lineAt(offset);
    return { line, column: offset - this.offsetAt(line) + 1 };
  }

  offsetAt(line: number, column = 1): number {
    return Math.min((this.starts[line - 1] ?? Infinity) + column - 1, this.text.length);
  }
}
