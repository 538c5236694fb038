import type { Document } from '../document';
import type { MarginNote } from '../host-types';
import type { Spot } from '../placements';
import { Snippet } from '../text/snippet';
import type { Execution } from './execution';
import type { Hits } from './hits';

export type Content = Pick<MarginNote, 'kind' | 'error' | 'isOrigin'> & { hits: Hits };

let lastId = 0;

/** What one site showed in one execution. Entries at one place make one note. */
export class Entry {
  readonly id = ++lastId;
  /** The worker's handle on its value, while that worker lives. */
  site: number | undefined;
  /** The state that it tells of is gone. */
  isOutdated = false;
  /** It says why a run could not start, and goes with the next run. */
  isRefusal = false;

  private constructor(
    readonly document: Document,
    /** Its line is where this ends. */
    private readonly place: Snippet,
    /** The code that showed it. */
    private readonly code: Snippet | undefined,
    readonly owner: Execution | undefined,
    public content: Content,
    readonly column?: number,
  ) {}

  /** On the last line of a statement. */
  static after(owner: Execution, content: Content): Entry {
    return new Entry(owner.document, owner.snippet, undefined, owner, content);
  }

  /** On the line of a spot; nowhere if that code has been deleted. */
  static at(spot: Spot, owner: Execution | undefined, content: Content): Entry | undefined {
    const { document, snippet } = spot;
    const offset = snippet.follow(spot.offset);
    if (offset === undefined) return undefined;
    const { now } = document;
    const { line, column } = now.lines.positionAt(offset);
    const rest = now.text.slice(offset, Math.min(offset + 80, now.lines.offsetAt(line + 1)));
    const length = Math.max(1, rest.replace(/\s*(\/\/.*)?\s*$/, '').length);
    // At the very end of the text there is nothing left to hold on to but the character before.
    const start = Math.max(0, Math.min(offset, now.text.length - 1));
    const place = new Snippet(document, now, {
      start,
      end: Math.min(start + length, now.text.length),
    });
    // A module is one snippet, and an edit far from this line does not change what it showed.
    const isModule = snippet.isModule;
    const entry = new Entry(
      document,
      place,
      isModule ? undefined : snippet,
      owner,
      content,
      column,
    );
    const written = snippet.source.slice(spot.offset, spot.offset + length);
    entry.isOutdated = isModule && !now.text.startsWith(written, offset);
    return entry;
  }

  get span(): Snippet['span'] {
    return this.place.span;
  }

  get isStale(): boolean {
    const { place, code, owner } = this;
    return this.isOutdated || [place, code, owner?.snippet].some((each) => each && !each.isIntact);
  }
}
