// Ctrl+R: searches the history backwards as one types.
import { printable } from '../text-width';
import type { Stroke } from './keyboard';

export class HistorySearch {
  private text = '';
  private at = -1;
  private hasFailed = false;

  constructor(private readonly entries: readonly string[]) {}

  get found(): string {
    return this.entries[this.at] ?? '';
  }

  get prompt(): string {
    return `(${this.hasFailed ? 'failed ' : ''}search '${printable(this.text)}') `;
  }

  /** Says whether the key was the search's. Any other ends it. */
  press(stroke: Stroke): boolean {
    if (stroke.kind !== 'key') {
      this.text += stroke.text;
      this.look(1, false);
    } else if (stroke.name === 'backspace') {
      this.text = this.text.replace(/.$/su, '');
      this.at = -1;
      this.look(1, false);
    } else if (stroke.name === 'ctrl+r') this.look(1, true);
    else if (stroke.name === 'ctrl+s') this.look(-1, true);
    else return false;
    return true;
  }

  private look(step: number, wantsAnother: boolean): void {
    const { entries, found, text } = this;
    const fits = (entry: string): boolean =>
      entry.includes(text) && !(wantsAnother && entry === found);
    let at = Math.max(this.at, 0);
    while (entries[at] !== undefined && !fits(entries[at]!)) at += step;
    this.hasFailed = entries[at] === undefined;
    if (!this.hasFailed) this.at = at;
  }
}
