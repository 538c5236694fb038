// The text that is being typed, of any number of lines, and the keys that edit it.
import { fitting, widthOf } from '../text-width';

const MAX_UNDO = 200;
const MAX_KILLS = 32;
/** No character as people see one, however it is composed, is longer. */
const LONGEST_CHARACTER = 64;
const WORD_BEFORE = /(?:[\p{L}\p{N}\p{M}_]+|[^\p{L}\p{N}\p{M}_\s]+|^)\s*$/u;
const WORD_AFTER = /^(?:[\p{L}\p{N}\p{M}_]+|[^\p{L}\p{N}\p{M}_\s]+|)\s*/u;
const LONGEST_WORD = 1000;

let segmenter: Intl.Segmenter | undefined;

const charactersOf = (text: string): string[] =>
  Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);

interface State {
  text: string;
  cursor: number;
}

export class EditBuffer implements State {
  text = '';
  cursor = 0;
  private undone: State[] = [];
  private done: State[] = [];
  private kills: string[] = [];
  /** The state that the last yank left. */
  private yanked: State | undefined;

  get isAtEnd(): boolean {
    return this.cursor === this.text.length;
  }

  get before(): string {
    return this.text.slice(0, this.cursor);
  }

  get lineStart(): number {
    return this.startOfLineAt(this.cursor);
  }

  /** Starts on another text, with nothing to undo. */
  reset(text = '', cursor = text.length): void {
    Object.assign(this, { text, cursor });
    this.done = [];
    this.undone = [];
  }

  insert(text: string): void {
    this.replace(this.cursor, this.cursor, text);
  }

  /** Says whether there is a line that way. */
  moveByLine(step: 1 | -1): boolean {
    const { text, cursor, lineStart } = this;
    const beside = step < 0 ? lineStart - 1 : this.endOfLineAt(cursor) + 1;
    if (beside < 0 || beside > text.length) return false;
    const start = this.startOfLineAt(beside);
    const line = text.slice(start, this.endOfLineAt(beside));
    this.cursor = start + fitting(line, widthOf(text.slice(lineStart, cursor))).join('').length;
    return true;
  }

  press(key: string): void {
    const { cursor, lineStart } = this;
    const lineEnd = this.endOfLineAt(cursor);
    switch (key) {
      case 'left':
      case 'ctrl+b':
        return this.moveTo(this.characterLeft());
      case 'right':
      case 'ctrl+f':
        return this.moveTo(this.characterRight());
      case 'ctrl+left':
      case 'alt+left':
      case 'alt+b':
        return this.moveTo(this.wordLeft());
      case 'ctrl+right':
      case 'alt+right':
      case 'alt+f':
        return this.moveTo(this.wordRight());
      case 'home':
      case 'ctrl+a':
        return this.moveTo(lineStart);
      case 'end':
      case 'ctrl+e':
        return this.moveTo(lineEnd);
      case 'backspace':
      case 'ctrl+h':
        return this.replace(this.characterLeft(), cursor, '');
      case 'delete':
      case 'ctrl+d':
        return this.replace(cursor, this.characterRight(), '');
      case 'ctrl+w':
      case 'ctrl+backspace':
      case 'alt+backspace':
        return this.kill(this.wordLeft(), cursor);
      case 'alt+d':
      case 'alt+delete':
      case 'ctrl+delete':
        return this.kill(cursor, this.wordRight());
      // At the edge of a line, these take the line break.
      case 'ctrl+u':
      case 'ctrl+shift+backspace':
        return this.kill(Math.min(lineStart, this.characterLeft()), cursor);
      case 'ctrl+k':
      case 'ctrl+shift+delete':
        return this.kill(cursor, Math.max(lineEnd, this.characterRight()));
      case 'ctrl+y':
        return this.yank(cursor);
      case 'alt+y':
        return this.yankOlder();
      case 'ctrl+_':
        return this.travel(this.done, this.undone);
      case 'ctrl+^':
        return this.travel(this.undone, this.done);
      default:
        return undefined;
    }
  }

  private get state(): State {
    return { text: this.text, cursor: this.cursor };
  }

  private moveTo(cursor: number): void {
    this.cursor = cursor;
  }

  private replace(start: number, end: number, text: string): void {
    if (start === end && !text) return;
    this.done = [...this.done.slice(-MAX_UNDO), this.state];
    this.undone = [];
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
    this.cursor = start + text.length;
  }

  private kill(start: number, end: number): void {
    if (start < end) this.kills = [this.text.slice(start, end), ...this.kills.slice(0, MAX_KILLS)];
    this.replace(start, end, '');
  }

  private yank(start: number): void {
    this.replace(start, this.cursor, this.kills[0] ?? '');
    this.yanked = this.state;
  }

  private yankOlder(): void {
    const [last, ...older] = this.kills;
    if (!last || this.yanked?.text !== this.text || this.yanked.cursor !== this.cursor) return;
    this.kills = [...older, last];
    this.yank(this.cursor - last.length);
  }

  private travel(from: State[], to: State[]): void {
    if (!from.length) return;
    to.push(this.state);
    Object.assign(this, from.pop());
  }

  private startOfLineAt(offset: number): number {
    return offset && this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  private endOfLineAt(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  private characterLeft(): number {
    return this.cursor - (charactersOf(this.before.slice(-LONGEST_CHARACTER)).at(-1)?.length ?? 0);
  }

  private characterRight(): number {
    const { text, cursor } = this;
    return cursor + (charactersOf(text.slice(cursor, cursor + LONGEST_CHARACTER))[0]?.length ?? 0);
  }

  private wordLeft(): number {
    return this.cursor - WORD_BEFORE.exec(this.before.slice(-LONGEST_WORD))![0].length;
  }

  private wordRight(): number {
    return this.cursor + WORD_AFTER.exec(this.text.slice(this.cursor))![0].length;
  }
}
