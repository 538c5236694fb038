import type { Span } from '../public-types';
import { diffText, followOffset, type Change } from './text-diff';
import { Anchor, Snapshot, type TrackedText } from './tracked-text';

const REACH = 200;
const FILLER = /\/\/.*|\/\*.*?\*\/|\s/g;

/** What stands next to a span, as far as it could change the span's meaning. */
function contextOf(text: string, { start, end }: Span): string {
  const before = /[^\n;{}]*$/.exec(text.slice(Math.max(0, start - REACH), start))?.[0] ?? '';
  const after = text[end - 1] === ';' ? '' : text.slice(end, end + REACH);
  const [, rest = '', below = ''] = /^([^\n;]*)(?:\n\s*([.?+*%&|^<>=([`-]))?/.exec(after) ?? [];
  return `${before.replace(/\/\*.*?\*\/|\s/g, '')}\0${rest.replace(FILLER, '')}${below}`;
}

/** A piece of code as it was when it ran, and where it is now. */
export class Snippet {
  readonly source: string;
  private readonly anchor: Anchor | undefined;
  private readonly context: string;
  private readonly origin: { line: number; column: number };
  private seen: { revision: object; isIntact: boolean; changes?: Change[] } | undefined;

  constructor(
    readonly home: TrackedText,
    snapshot: Snapshot,
    span: Span,
    readonly isModule = false,
  ) {
    const source = snapshot.text.slice(span.start, span.end);
    // A slice would keep each past version of the whole file alive.
    this.source = source.length < snapshot.text.length ? ` ${source}`.slice(1) : source;
    this.anchor = isModule ? undefined : new Anchor(snapshot, span);
    this.context = contextOf(snapshot.text, span);
    this.origin = snapshot.lines.positionAt(span.start);
  }

  /** All of a file, in a text that its editor may not have caught up with. */
  static ofModule(home: TrackedText, text: string): Snippet {
    const snapshot = text === home.now.text ? home.now : new Snapshot(text, {});
    return new Snippet(home, snapshot, { start: 0, end: text.length }, true);
  }

  get span(): Span | undefined {
    return this.anchor ? this.anchor.current : { start: 0, end: this.home.now.text.length };
  }

  get firstLine(): number {
    return this.origin.line;
  }

  /** Whether it still reads, and ends, as it did. */
  get isIntact(): boolean {
    return this.look().isIntact;
  }

  /** Where an offset in its source is now. Code that was cut and pasted is found by its text. */
  follow(offset: number): number | undefined {
    const { span } = this;
    const { text } = this.home.now;
    if (span && text.startsWith(this.source, span.start)) return span.start + offset;
    const moved = text.indexOf(this.source);
    if (moved >= 0 && (!span || !text.includes(this.source, moved + 1))) return moved + offset;
    if (!span) return undefined;
    const changes = (this.look().changes ??= diffText(
      this.source,
      text.slice(span.start, span.end),
    ));
    return span.start + followOffset(offset, changes);
  }

  /** As `follow`, but falls back on where the offset was when the code ran. */
  position(offset: number): { line: number; column: number } {
    const current = this.follow(offset);
    if (current !== undefined) return this.home.now.lines.positionAt(current);
    const lines = this.source.slice(0, offset).split('\n');
    const indent = lines.length > 1 ? 1 : this.origin.column;
    return { line: this.origin.line + lines.length - 1, column: indent + lines.at(-1)!.length };
  }

  private look(): NonNullable<Snippet['seen']> {
    const { text, revision } = this.home.now;
    if (this.seen?.revision === revision) return this.seen;
    const { span } = this;
    const isSame =
      span &&
      span.end - span.start === this.source.length &&
      text.startsWith(this.source, span.start);
    return (this.seen = { revision, isIntact: !!isSame && contextOf(text, span) === this.context });
  }
}
