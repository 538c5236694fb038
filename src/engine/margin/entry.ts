import type { ErrorReport, MarginNote } from '../api/host-types';
import type { Document } from '../documents/document';
import type { Spot } from '../documents/placements';
import { Snippet } from '../text/snippet';
import type { Execution } from './execution';
import type { Hits } from './hits';
import type { Group } from './view';

export interface Content extends Pick<
  MarginNote,
  'kind' | 'isOrigin' | 'isRefusal' | 'isFatal' | 'verdict'
> {
  offer?: NonNullable<MarginNote['offer']>['kind'];
  hits: Hits;
  moment?: number;
  /** Gives the report with its frames where their code is now. */
  error?: () => ErrorReport;
}

let lastId = 0;

/** From a spot to the end of the code on its line. */
function placeOf({ document, snippet, offset: inSource }: Spot): Snippet | undefined {
  const offset = snippet.follow(inSource);
  if (offset === undefined) return undefined;
  const { now } = document;
  const lineEnd = now.lines.offsetAt(now.lines.lineAt(offset) + 1);
  const rest = now.text.slice(offset, Math.min(offset + 80, lineEnd));
  const length = Math.max(1, rest.replace(/\s*(\/\/.*)?\s*$/, '').length);
  // At the very end of the text there is nothing left to hold on to but the character before.
  const start = Math.max(0, Math.min(offset, now.text.length - 1));
  return new Snippet(document, now, { start, end: Math.min(start + length, now.text.length) });
}

/** What one site showed in one execution. Entries at one place make one note. */
export class Entry {
  readonly id = ++lastId;
  /** The worker's handle on its value, while that worker lives. */
  site: number | undefined;
  /** The state that it tells of is gone. */
  isOutdated = false;
  /** For what came after its statement had ended: the statement that was running then, if any. */
  during: { snippet: Snippet | undefined } | undefined;

  /** The note that it alone last made. */
  lastGroup: Group | undefined;

  private constructor(
    readonly document: Document,
    /** Its line is where this ends. */
    private place: Snippet,
    /** The code that showed it, unless it is its statement's own result. */
    readonly spot: Spot | undefined,
    readonly owner: Execution | undefined,
    public content: Content,
  ) {}

  /** On the last line of a statement. */
  static after(owner: Execution, content: Content): Entry {
    return new Entry(owner.document, owner.snippet, undefined, owner, content);
  }

  /** On the line of a spot; nowhere if that code has been deleted. */
  static at(spot: Spot, owner: Execution | undefined, content: Content): Entry | undefined {
    const place = placeOf(spot);
    if (!place) return undefined;
    const entry = new Entry(spot.document, place, spot, owner, content);
    const { snippet, offset } = spot;
    entry.isOutdated = snippet.isModule && !snippet.source.startsWith(place.source, offset);
    return entry;
  }

  get span(): Snippet['span'] {
    // Its statement may have been given a new layout, or an edit to it undone.
    const { spot, place } = this;
    if (
      spot &&
      !spot.snippet.isModule &&
      spot.snippet.isIntact &&
      !(place.isIntact && place.span?.start === spot.snippet.follow(spot.offset))
    ) {
      this.place = placeOf(spot) ?? place;
    }
    return this.place.span;
  }

  get isStale(): boolean {
    const { spot, owner } = this;
    // A module is one snippet, and an edit far from this line does not change what it showed.
    const code = spot && !spot.snippet.isModule ? spot.snippet : this.place;
    if (owner?.isDoubted && this.content.kind !== 'info') return true;
    if (this.isOutdated || !code.isIntact) return true;
    return !!owner && (owner.standing !== 'current' || !owner.snippet.isIntact);
  }
}
