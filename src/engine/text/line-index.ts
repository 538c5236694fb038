/** The breaks that editors count. */
const EDITOR_BREAKS = /\r\n?|\n/g;
/** The breaks that JavaScript, and so a source map, counts. */
export const SCRIPT_BREAKS = /\r\n?|[\n\u2028\u2029]/g;

/** Turns offsets into lines and columns, both from 1, and back. */
export class LineIndex {
  private readonly starts = [0];

  constructor(
    private readonly text: string,
    breaks = EDITOR_BREAKS,
  ) {
    for (breaks.lastIndex = 0; breaks.test(text);) this.starts.push(breaks.lastIndex);
  }

  lineAt(offset: number): number {
    let low = 0;
    for (let high = this.starts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle]! <= offset) low = middle + 1;
      else high = middle;
    }
    return Math.max(low, 1);
  }

  positionAt(offset: number): { line: number; column: number } {
    const line = this.lineAt(offset);
    return { line, column: offset - this.offsetAt(line) + 1 };
  }

  offsetAt(line: number, column = 1): number {
    return Math.min((this.starts[line - 1] ?? Infinity) + column - 1, this.text.length);
  }
}
