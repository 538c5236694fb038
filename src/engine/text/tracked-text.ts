// A text whose spans can be followed through its edits.
//
// Edits form a chain, and an anchor catches up along it only when it is read. So an edit costs the
// same however many anchors there are, and an anchor needs no disposal.
import type { Edit } from '../host-types';
import type { Span } from '../public-types';
import { LineIndex } from './line-index';
import { diffText, type Change } from './text-diff';

interface Revision {
  changes?: readonly Change[];
  next?: Revision;
}

/** The text at one moment. */
export class Snapshot {
  private index: LineIndex | undefined;

  constructor(
    readonly text: string,
    readonly revision: Revision,
  ) {}

  get lines(): LineIndex {
    return (this.index ??= new LineIndex(this.text));
  }
}

/** A formatter can replace many lines to change a few. */
function refine(edits: readonly Edit[]): Change[] | undefined {
  const [only, ...more] = edits;
  if (only && !more.length && only.text.includes('\n') && only.end > only.start) return undefined;
  return edits.map(({ start, end, text: added }) => ({ start, end, length: added.length }));
}

export class TrackedText {
  now = new Snapshot('', {});

  /** Returns whether it changed. Edits that do not lead to `text` are ignored. */
  set(text: string, edits?: readonly Edit[]): boolean {
    const before = this.now.text;
    if (text === before) return false;
    const told = edits && refine(edits);
    const growth = told?.reduce((sum, { start, end, length }) => sum + length - (end - start), 0);
    const { revision } = this.now;
    revision.changes =
      told && growth === text.length - before.length ? told : diffText(before, text);
    revision.next = {};
    this.now = new Snapshot(text, revision.next);
    return true;
  }
}

export class Anchor {
  private span: Span | undefined;
  private revision: Revision;

  constructor(snapshot: Snapshot, { start, end }: Span) {
    this.span = { start, end };
    this.revision = snapshot.revision;
  }

  /** Where it is now; nowhere, once all of its text has been removed. */
  get current(): Span | undefined {
    for (; this.span && this.revision.next; this.revision = this.revision.next) {
      for (const change of this.revision.changes ?? []) this.span &&= follow(this.span, change);
    }
    if (!this.span) this.revision = {};
    return this.span;
  }
}

function follow(span: Span, { start, end, length }: Change): Span | undefined {
  const growth = length - (end - start);
  if (start >= span.end) return span;
  if (end <= span.start) return { start: span.start + growth, end: span.end + growth };
  if (start <= span.start && end >= span.end) return undefined;
  return { start: Math.min(span.start, start), end: Math.max(span.end, end) + growth };
}
