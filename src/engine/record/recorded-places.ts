// Finds where recorded code is in the files as they are now.
import type { ChunkSpan, RawCall, RawFrame } from '../../protocol/recording';
import type { Frame, Span } from '../api/public-types';
import type { Call, CallFrame } from '../api/recording-types';
import type { Document } from '../documents/document';
import type { Reachable } from '../supervisor/ask-worker';

export interface Placed {
  document: Document;
  span: Span;
  /** Its text is what it was when it ran. */
  isIntact: boolean;
}

export class RecordedPlaces {
  constructor(private readonly supervisor: Reachable) {}

  place({ chunk, start, end }: ChunkSpan): Placed | undefined {
    const spot = this.supervisor.session?.placements.spotOf({
      chunk,
      offset: start,
      isInSource: true,
    });
    const from = spot?.snippet.follow(spot.offset);
    const to = spot?.snippet.follow(spot.offset + end - start - 1);
    if (!spot || from === undefined || to === undefined) return undefined;
    const { document, snippet, offset } = spot;
    const isIntact =
      snippet.isIntact ||
      document.now.text.startsWith(snippet.source.slice(offset, offset + end - start), from);
    return { document, span: { start: from, end: to + 1 }, isIntact };
  }

  locate(at: ChunkSpan): (Frame & { span: Span }) | undefined {
    const placed = this.place(at);
    return (
      placed && {
        file: placed.document.name,
        ...placed.document.now.lines.positionAt(placed.span.start),
        span: placed.span,
      }
    );
  }

  callOf({ at, ...call }: RawCall): Call {
    return { ...call, location: this.locate(at) };
  }

  frameOf({ call, moment, at }: RawFrame): CallFrame {
    return { call: this.callOf(call), moment, location: this.locate(at) };
  }
}
