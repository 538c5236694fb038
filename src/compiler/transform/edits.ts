import type { Node } from 'oxc-parser';
import { mark } from '../../protocol/marks';
import type { Span } from '../../protocol/span';

// The order of the edits at one offset.
const CLOSING = 0;
const INSERTED = 1;
const OPENING = 2;
const REPLACING = 3;

interface Edit extends Span {
  text: string;
  phase: number;
  /** Within a phase: puts a longer wrap outside a shorter one. */
  reach: number;
  /** And of two wraps of one span, the higher layer, then the earlier. */
  rank: number;
}

/** Collects marked changes to a text. Wraps nest by their spans, in whatever order they come. */
export class Edits {
  private readonly edits: Edit[] = [];

  constructor(readonly text: string) {}

  insert(offset: number, text: string): void {
    this.edits.push({ start: offset, end: offset, text, phase: INSERTED, reach: 0, rank: 0 });
  }

  wrap({ start, end }: Span, opening: string, closing: string, layer = 0): void {
    const rank = this.edits.length - layer * 2 ** 32;
    const reach = end - start;
    if (opening) {
      this.edits.push({ start, end: start, text: opening, phase: OPENING, reach: -reach, rank });
    }
    if (closing) {
      this.edits.push({ start: end, end, text: closing, phase: CLOSING, reach, rank: -rank });
    }
  }

  replace({ start, end }: Span, text: string): void {
    this.edits.push({ start, end, text, phase: REPLACING, reach: 0, rank: 0 });
  }

  /** Turns a stretch into spaces. It needs no mark, as no function's text holds it. */
  blank(span: Span): void {
    this.replace(span, '');
  }

  toString(): string {
    let code = '';
    let done = 0;
    this.edits.sort(
      (a, b) => a.start - b.start || a.phase - b.phase || a.reach - b.reach || a.rank - b.rank,
    );
    for (const edit of this.edits) {
      const replaced = this.text.slice(edit.start, edit.end);
      code += this.text.slice(done, edit.start);
      code += edit.text ? mark(edit.text, replaced) : replaced.replace(/./g, ' ');
      done = edit.end;
    }
    return code + this.text.slice(done);
  }
}

/** Layers for wraps that are not expressions, and so go around those that are. */
export const BODY_LAYER = 1;
export const STATEMENT_LAYER = 2;
export const STEP_LAYER = 3;
/** A watch sees an expression before any other wrap does. */
export const WATCH_LAYER = -1;

/** After any directives. */
export function atStartOf(
  { start, body }: { start: number; body: readonly Node[] },
  code: string,
  edits: Edits,
): void {
  const directive = body.findLast((each) => 'directive' in each && each.directive);
  edits.insert(directive?.end ?? start + 1, `;${code}`);
}

/** Gives an arrow a block for a body, unless it is among the `blocks`, which have one. */
export function giveBlock(
  arrow: Node & { body: Node | null },
  blocks: Set<Node>,
  edits: Edits,
): void {
  if (!blocks.has(arrow)) edits.wrap(arrow.body!, '{return ', '}', BODY_LAYER);
  blocks.add(arrow);
}
