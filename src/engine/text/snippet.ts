import type { Span } from '../api/public-types';
import { diffText, followOffset, type Change } from './text-diff';
import { Anchor, REACH, Snapshot, type TrackedText } from './tracked-text';

const FILLER = /\/\/.*|\/\*.*?\*\/|\s/g;

/** What stands next to a span, as far as it could change the span's meaning. */
function contextOf(text: string, { start, end }: Span): string {
  const before = /[^\n;{}]*$/.exec(text.slice(Math.max(0, start - REACH), start))?.[0] ?? '';
  const after = text[end - 1] === ';' ? '' : text.slice(end, end + REACH);
  const [, rest = '', below = ''] = /^([^\n;]*)(?:\n\s*([.?+*%&|^<>=([`-]))?/.exec(after) ?? [];
  return `${before.replace(/\/\*.*?\*\/|\s/g, '')}\0${rest.replace(FILLER, '')}${below}`;
}

/** Pairs of offsets that stand for the same thing in two texts, in the first one's order. */
export type Alignment = readonly (readonly [number, number])[];

function aligned(offset: number, alignment: Alignment): number {
  const [from, to] = alignment.findLast(([first]) => first <= offset) ?? [0, 0];
  return to + offset - from;
}

/** A slice would keep each past version of the whole file alive. */
const copyOf = (text: string, { start, end }: Span): string =>
  end - start < text.length ? ` ${text.slice(start, end)}`.slice(1) : text;

/** A piece of code as it was when it ran, and where it is now. */
export class Snippet {
  readonly source: string;
  /** How it should read now: its source, unless it has been given another layout. */
  written: string;
  private alignment: Alignment = [];
  private anchor: Anchor | undefined;
  private context = '';
  private origin = { line: 1, column: 1 };
  private wasIntact = true;
  private difference: { revision: object; changes: Change[] } | undefined;

  constructor(
    readonly home: TrackedText,
    snapshot: Snapshot,
    span: Span,
    readonly isModule = false,
  ) {
    this.source = this.written = copyOf(snapshot.text, span);
    if (!isModule) this.settle(snapshot, span);
  }

  /** All of a file, in a text that its editor may not have caught up with. */
  static ofModule(home: TrackedText, text: string): Snippet {
    return new Snippet(home, new Snapshot(text, {}), { start: 0, end: text.length }, true);
  }

  get span(): Readonly<Span> | undefined {
    return this.anchor ? this.anchor.current : { start: 0, end: this.home.now.text.length };
  }

  get firstLine(): number {
    return this.origin.line;
  }

  /** Whether it still reads, and ends, as it did. */
  get isIntact(): boolean {
    const { span, anchor, written } = this;
    const { text } = this.home.now;
    if (!span || !anchor) return !anchor && text === written;
    if (anchor.isDisturbed) {
      const isSame =
        span.end - span.start === written.length && text.startsWith(written, span.start);
      this.wasIntact = isSame && contextOf(text, span) === this.context;
      anchor.isDisturbed = false;
    }
    return this.wasIntact;
  }

  /** The same code now stands here, perhaps laid out in another way. */
  moveTo(snapshot: Snapshot, span: Span, alignment = this.alignment): void {
    this.written = copyOf(snapshot.text, span);
    this.alignment = alignment;
    this.difference = undefined;
    this.settle(snapshot, span);
  }

  /** Where an offset in its source is now. Code that was cut and pasted is found by its text. */
  follow(inSource: number): number | undefined {
    const { span, written } = this;
    const { text, revision } = this.home.now;
    const offset = Math.min(aligned(inSource, this.alignment), Math.max(written.length - 1, 0));
    if (span && (this.isIntact || text.startsWith(written, span.start))) return span.start + offset;
    const moved = text.indexOf(written);
    if (moved >= 0 && (!span || !text.includes(written, moved + 1))) return moved + offset;
    if (!span) return undefined;
    if (this.difference?.revision !== revision) {
      this.difference = { revision, changes: diffText(written, text.slice(span.start, span.end)) };
    }
    return span.start + followOffset(offset, this.difference.changes);
  }

  /** As `follow`, but falls back on where the offset was when the code ran. */
  position(offset: number): { line: number; column: number } {
    const current = this.follow(offset);
    if (current !== undefined) return this.home.now.lines.positionAt(current);
    const lines = this.source.slice(0, offset).split('\n');
    const indent = lines.length > 1 ? 1 : this.origin.column;
    return { line: this.origin.line + lines.length - 1, column: indent + lines.at(-1)!.length };
  }

  private settle(snapshot: Snapshot, span: Span): void {
    this.anchor = new Anchor(snapshot, span);
    this.context = contextOf(snapshot.text, span);
    this.origin = snapshot.lines.positionAt(span.start);
    this.wasIntact = true;
  }
}
