// Knows which running statement an evaluated one is an edit of, for those that register handlers.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { Place } from '../../protocol/places';
import type { Forwarded } from '../../protocol/served';
import type { Span } from '../api/public-types';
import type { Placements } from '../documents/placements';

interface Registration {
  id: number;
  shape: string;
  /** Statements of one kind begin alike, so a comparison of two texts follows their ends better. */
  end: Place;
}

export class RunningHandlers {
  private readonly byFile = new Map<string, Registration[]>();
  private lastId = 0;

  constructor(private readonly placements: Placements) {}

  /** `spans` are where the chunk's statements stand in its file. A console's input has none, nor a module. */
  number(
    { id: chunk, file, steps }: IdentifiedChunk,
    spans: readonly (Span | undefined)[] | 'module',
  ): void {
    for (const { handlers, end, statement } of steps) {
      if (!handlers) continue;
      const { shape, isRoute } = handlers;
      const running = this.byFile.get(file) ?? [];
      const span = spans === 'module' ? undefined : spans[statement];
      const takesAny = isRoute && spans !== 'module' && !span;
      const here = running.filter((each) => takesAny || (span && this.endsIn(each, span, file)));
      const same = here.findLast((each) => each.shape === shape);
      handlers.id = same?.id ?? ++this.lastId;
      if (!same && span && here.length) handlers.isChanged = true;
      const own = { id: handlers.id, shape, end: { chunk, offset: end - 1 } };
      if (!same) this.byFile.set(file, [...running, own]);
      else if (span) same.end = own.end;
    }
  }

  /** A served module has numbered its own. */
  served(file: string, chunk: number, forwarded: readonly Forwarded[]): void {
    const running = forwarded.flatMap((each) =>
      'handlers' in each
        ? { id: each.handlers.id, shape: each.handlers.shape, end: { chunk, offset: each.end } }
        : [],
    );
    this.byFile.set(file, running);
  }

  private endsIn({ end }: Registration, span: Span, file: string): boolean {
    const spot = this.placements.spotOf(end);
    const offset = spot?.document.file === file ? spot.snippet.follow(spot.offset) : undefined;
    return offset !== undefined && span.start < offset && offset <= span.end;
  }
}
