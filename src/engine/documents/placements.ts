// Finds where a place in compiled code is in the files as they are now.
import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Chunk, Stop } from '../../protocol/code';
import { countUpTo } from '../../protocol/count-up-to';
import { LineIndex, SCRIPT_BREAKS } from '../../protocol/line-index';
import { withoutMarks } from '../../protocol/marks';
import type { Location, Place } from '../../protocol/places';
import type { Snippet } from '../text/snippet';
import type { Document } from './document';

/** A snippet, and its offset in the text that was compiled. */
export interface Piece {
  snippet: Snippet;
  start: number;
}

/** An offset in a snippet's source. */
export interface Spot {
  document: Document;
  snippet: Snippet;
  offset: number;
}

export function spotIn(
  document: Document,
  pieces: readonly Piece[],
  offset: number,
): Spot | undefined {
  const piece =
    pieces[Math.max(0, countUpTo(pieces.length, (at) => pieces[at]!.start <= offset) - 1)];
  if (!piece) return undefined;
  const { snippet, start } = piece;
  return {
    document,
    snippet,
    offset: Math.max(0, Math.min(offset - start, snippet.source.length - 1)),
  };
}

export const locationOf = ({ document, snippet, offset }: Spot): Location => ({
  file: document.name,
  ...snippet.position(offset),
});

/** From offsets in a chunk's code to offsets in its source. The map is decoded on first use. */
function sourceOffsets(
  { code, mappings }: Chunk,
  source: string,
): (offset: number, looksAhead: boolean) => number {
  if (mappings === undefined) return (offset) => offset;
  let decoded: { map: TraceMap; from: LineIndex; to: LineIndex } | undefined;
  return (offset, looksAhead) => {
    const { map, from, to } = (decoded ??= {
      map: new TraceMap({ version: 3, sources: [''], names: [], mappings }),
      from: new LineIndex(withoutMarks(code), SCRIPT_BREAKS),
      to: new LineIndex(source, SCRIPT_BREAKS),
    });
    const position = from.positionAt(offset);
    // A line that the transformer added has no mapping, and belongs with the nearest before it.
    for (
      let { line } = position, column = position.column - 1;
      line > 0;
      line--, column = 2 ** 30
    ) {
      const bias = looksAhead ? LEAST_UPPER_BOUND : undefined;
      const before = originalPositionFor(map, { line, column, bias });
      const found = before.line
        ? before
        : originalPositionFor(map, { line, column, bias: bias ? undefined : LEAST_UPPER_BOUND });
      if (found.line) return to.offsetAt(found.line, found.column + 1);
    }
    return -1;
  };
}

export class Placements {
  private readonly chunks = new Map<number, (place: Place) => Spot | undefined>();
  private readonly documents = new Map<number, Document>();
  private readonly stops = new Map<number, readonly Stop[]>();
  private lastId = 0;
  /** Told of each chunk that can have logpoints. */
  onStops: (document: Document) => void = () => {};

  /** Gives the chunk's id. A served module comes with one. */
  add(
    document: Document,
    chunk: Chunk,
    source: string,
    pieces: readonly Piece[],
    id = ++this.lastId,
  ): number {
    const toSource = sourceOffsets(chunk, source);
    this.chunks.set(id, ({ offset, isInSource, isFunction = false }) => {
      const inSource = isInSource ? offset : toSource(offset, isFunction);
      return inSource < 0 ? undefined : spotIn(document, pieces, inSource);
    });
    this.documents.set(id, document);
    if (chunk.stops) {
      this.stops.set(id, chunk.stops);
      this.onStops(document);
    }
    return id;
  }

  remove(chunk: number): void {
    this.chunks.delete(chunk);
    this.documents.delete(chunk);
    this.stops.delete(chunk);
  }

  stopsOf(chunk: number): readonly Stop[] {
    return this.stops.get(chunk) ?? [];
  }

  chunksOf(documents: readonly (Document | undefined)[]): number[] {
    return [...this.documents].flatMap(([chunk, document]) =>
      documents.includes(document) ? [chunk] : [],
    );
  }

  /** Nothing for a helper that the transformer put before the code. */
  spotOf(place: Place): Spot | undefined {
    return this.chunks.get(place.chunk)?.(place);
  }
}
