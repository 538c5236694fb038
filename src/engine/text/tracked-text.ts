// A text whose spans can be followed through its edits.
//
// Edits form a chain, and an anchor catches up along it only when it is read. So an edit costs the
// same however many anchors there are, and an anchor needs no disposal.
import { LineIndex } from '../../protocol/line-index';
import type { Span } from '../api/public-types';
import type { Edit } from '../api/source-types';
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

/** An edit further than this from a span cannot change what the span means. */
export const REACH = 200;

export class Anchor {
  /** Set when an edit has come within reach. Whoever looks into that clears it. */
  isDisturbed = false;
  private span: Span | undefined;
  private revision: Revision;

  constructor(snapshot: Snapshot, { start, end }: Span) {
    this.span = { start, end };
    this.revision = snapshot.revision;
  }

  /** Where it is now; nowhere, once all of its text has been removed. Later edits change the object. */
  get current(): Readonly<Span> | undefined {
    for (; this.span && this.revision.next; this.revision = this.revision.next) {
      for (const change of this.revision.changes ?? []) this.follow(change);
    }
    if (!this.span) this.revision = NOWHERE;
    return this.span;
  }

  private follow({ start, end, length }: Change): void {
    const { span } = this;
    if (!span) return;
    if (start < span.end + REACH && end > span.start - REACH) this.isDisturbed = true;
    if (start >= span.end) return;
    const growth = length - (end - start);
    if (end <= span.start) span.start += growth;
    else if (start <= span.start && end >= span.end) this.span = undefined;
    else span.start = Math.min(span.start, start);
    span.end = Math.max(span.end, end) + growth;
  }
}

const NOWHERE: Revision = {};
