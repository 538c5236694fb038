// Draws the input at the bottom of a terminal, below all output.
import type { Streams } from '../lines';
import { layOut, linesOf, type Layout, type View } from './layout';

export interface Screen {
  /** In the place of what was drawn before. */
  draw(view: View): void;
  erase(): void;
  /** Leaves this on the screen for good, and goes to the next row. */
  keep(view: View): void;
  /** The output so far ends with this text, which is to be drawn over. */
  adopt(prompt: string): void;
  clear(): void;
  close(): void;
}

const up = (rows: number): string => (rows > 0 ? `\x1b[${rows}A` : '');
const ERASE_BELOW = '\x1b[J';
const WRAPPING = { on: '\x1b[?7h', off: '\x1b[?7l' };
const BRACKETED_PASTE = { on: '\x1b[?2004h', off: '\x1b[?2004l' };

/**
 * It breaks the rows itself, and so knows where they are even if the terminal is resized, or thinks a
 * character wider or narrower. What it leaves for good the terminal wraps, so that it copies whole.
 */
export class AnsiScreen implements Screen {
  /** The widths of the drawn rows that are above the cursor. Nothing while nothing is drawn. */
  private above: number[] | undefined;
  /** The first row that is shown, of an input that is taller than the terminal. */
  private top = 0;

  constructor(
    private readonly output: Streams['output'],
    private readonly hasColours: boolean,
  ) {
    output.write(BRACKETED_PASTE.on);
  }

  draw(view: View): void {
    const { rows, cursor } = this.visible(layOut(view, this.columns, this.hasColours));
    const drawn = rows.map(({ text }) => text).join('\r\n');
    // To write the start of its row again puts the cursor where the terminal's own widths have it.
    const back = `${up(rows.length - 1 - cursor.row)}\r${cursor.before}`;
    const isThere = cursor.row === rows.length - 1 && cursor.before === rows.at(-1)!.text;
    this.output.write(
      `${this.erasure()}${WRAPPING.off}${drawn}${isThere ? '' : back}${WRAPPING.on}`,
    );
    this.above = rows.slice(0, cursor.row).map(({ width }) => width);
  }

  erase(): void {
    if (this.above) this.output.write(this.erasure());
  }

  keep(view: View): void {
    this.output.write(`${this.erasure()}${linesOf(view).join('\r\n')}\r\n`);
  }

  adopt(prompt: string): void {
    const { rows } = layOut({ prompt, nextPrompt: '', text: '', cursor: 0 }, this.columns, false);
    this.above = rows
      .filter(({ width }) => width)
      .slice(0, -1)
      .map(({ width }) => width);
  }

  clear(): void {
    this.output.write(`\x1b[H${ERASE_BELOW}`);
    this.above = undefined;
  }

  close(): void {
    this.output.write(BRACKETED_PASTE.off);
  }

  private get columns(): number {
    return Math.max(this.output.columns || 80, 2);
  }

  private erasure(): string {
    const { above, columns } = this;
    this.above = undefined;
    if (!above) return '';
    // A terminal that has been made narrower has wrapped the rows.
    const count = above.reduce((sum, width) => sum + Math.max(1, Math.ceil(width / columns)), 0);
    return `\r${up(count)}${ERASE_BELOW}`;
  }

  /** The cursor cannot go back to a row that has scrolled away. */
  private visible({ rows, cursor }: Layout): Layout {
    const height = this.output.rows || Infinity;
    const lowest = Math.max(0, Math.min(cursor.row, rows.length - height));
    const last = Math.min(cursor.row + 1, rows.length - 1);
    this.top = Math.min(Math.max(this.top, last + 1 - height), lowest);
    return {
      rows: rows.slice(this.top, this.top + height),
      cursor: { ...cursor, row: cursor.row - this.top },
    };
  }
}

/** For a terminal that can only add to what it shows. */
export class DumbScreen implements Screen {
  private drawn = '';

  constructor(private readonly output: Streams['output']) {}

  draw(view: View): void {
    const text = linesOf(view).join('\n');
    if (!text.startsWith(this.drawn)) this.erase();
    this.output.write(text.slice(this.drawn.length));
    this.drawn = text;
  }

  erase(): void {
    if (this.drawn) this.output.write('\n');
    this.drawn = '';
  }

  keep(view: View): void {
    this.draw(view);
    this.output.write('\n');
    this.drawn = '';
  }

  adopt(prompt: string): void {
    this.drawn = prompt;
  }

  clear(): void {
    this.erase();
  }

  close(): void {}
}
