// Gives a note's value a name that outlasts the note: a pin on its line, which follows edits.
import type { MarginNote } from '../api/host-types';
import type { Document } from '../documents/document';
import type { Entry } from '../margin/entry';
import type { Margin } from '../margin/margin';
import { Anchor } from '../text/tracked-text';

interface Pin {
  document: Document;
  anchor: Anchor;
  /** Where it last was, for when its code has been typed over. */
  line: number;
  /** Which of its line's notes it means. */
  rank: string;
}

export interface Result {
  note: MarginNote;
  entry: Entry;
  rank: string;
}

const MAX_PINS = 50_000;

/** A pin tells by its number which target's it is. */
let lastPin = 0;

export class Results {
  private readonly pins = new Map<number, Pin>();

  constructor(private readonly margin: Margin) {}

  /** The notes of a file that stand for values. */
  in(document: Document): Result[] {
    const counts = new Map<string, number>();
    return this.margin.notesWithEntries(document).flatMap(({ note, entry }) => {
      const isHeld = note.kind === 'error' && entry.site !== undefined;
      if (note.kind !== 'value' && note.kind !== 'log' && !isHeld) return [];
      const kind = entry.spot || isHeld ? note.kind : 'result';
      const count = counts.get(`${note.line} ${kind}`) ?? 0;
      counts.set(`${note.line} ${kind}`, count + 1);
      return [{ note, entry, rank: `${kind} ${count}` }];
    });
  }

  /** The same number for as long as the results mean the same thing. */
  pin(document: Document, results: readonly Result[]): number[] {
    const known = new Map<string, number>();
    for (const [id, pin] of this.pins) {
      if (this.pins.size > MAX_PINS) this.pins.delete(id);
      else if (pin.document === document) known.set(`${lineOf(pin)} ${pin.rank}`, id);
    }
    return results.map(({ note, entry, rank }) => {
      const id = known.get(`${note.line} ${rank}`) ?? ++lastPin;
      this.pins.set(id, {
        document,
        anchor: new Anchor(document.now, entry.span!),
        line: note.line,
        rank,
      });
      return id;
    });
  }

  find(id: number): Result | undefined {
    const pin = this.pins.get(id);
    const line = pin && lineOf(pin);
    const found =
      pin &&
      this.in(pin.document).find(({ note, rank }) => note.line === line && rank === pin.rank);
    if (found) pin.anchor = new Anchor(pin.document.now, found.entry.span!);
    return found;
  }
}

function lineOf(pin: Pin): number {
  const span = pin.anchor.current;
  if (span) pin.line = pin.document.now.lines.lineAt(Math.max(span.start, span.end - 1));
  return pin.line;
}
