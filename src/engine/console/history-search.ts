// Ctrl+R: searches the history backwards as one types.
import type { Key } from 'node:readline';

export class HistorySearch {
  private text = '';
  private at = -1;
  private hasFailed = false;

  constructor(private readonly lines: readonly string[]) {}

  get found(): string {
    return this.lines[this.at] ?? '';
  }

  get prompt(): string {
    return `(${this.hasFailed ? 'failed ' : ''}search '${this.text}') `;
  }

  /** Says whether the key was the search's. Any other ends it. */
  press(typed: string | undefined, { name, ctrl, meta }: Key): boolean {
    if (ctrl && (name === 'r' || name === 's')) this.look(name === 'r' ? 1 : -1, true);
    else if (name === 'backspace') {
      this.text = this.text.slice(0, -1);
      this.at = -1;
      this.look(1, false);
    } else if (typed && !ctrl && !meta && !/\p{Cc}/u.test(typed)) {
      this.text += typed;
      this.look(1, false);
    } else return false;
    return true;
  }

  private look(step: number, wantsAnother: boolean): void {
    const { lines, found, text } = this;
    const fits = (line: string): boolean =>
      line.includes(text) && !(wantsAnother && line === found);
    let at = Math.max(this.at, 0);
    while (lines[at] !== undefined && !fits(lines[at]!)) at += step;
    this.hasFailed = lines[at] === undefined;
    if (!this.hasFailed) this.at = at;
  }
}
