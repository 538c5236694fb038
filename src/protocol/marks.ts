// Compiled code is its source plus marked changes, none of which adds a line. A mark holds the text
// that it replaced, so the source and its offsets can be had back from the compiled code alone.
import { countUpTo } from './count-up-to';

/** Starts every name that compiled code adds. Latin-1, so that V8 keeps one byte a character. */
export const SIGIL = 'º';

/**
 * Stands before each statement of a run, and shows where they part once types are stripped. It also
 * ends each fence of a Markdown file.
 */
export const SEPARATOR = `${SIGIL};`;

/** Stands for each character before an indented fence's code. JavaScript takes it for a space. */
export const FENCE_INDENT = '\ufeff';

/** Names the symbol under which `gloss` has the function that runs a project's command. */
export const RUN_COMMAND = 'gloss.runCommand';

// The space keeps a division before the mark from becoming a line comment.
export const mark = (added: string, replaced = ''): string => ` /*«${replaced}*/${added}/*»*/`;

// A function's text can end inside a mark, when its last token is an added one.
export const markPattern = (): RegExp => / \/\*«([^]*?)\*\/[^]*?(?:\/\*»\*\/|$)/g;

export const withoutMarks = (code: string): string => code.replace(markPattern(), '$1');

/** Translates offsets in compiled code to offsets in that code without its marks. */
export class MarkTable {
  private readonly marks: { start: number; end: number; plain: number; replaced: number }[] = [];

  constructor(private readonly code: string) {
    let removed = 0;
    for (const { index, 0: whole, 1: replaced = '' } of code.matchAll(markPattern())) {
      const end = index + whole.length;
      this.marks.push({ start: index, end, plain: index - removed, replaced: replaced.length });
      removed += whole.length - replaced.length;
    }
  }

  plainOffset(offset: number): number {
    const { marks } = this;
    const before = marks[countUpTo(marks.length, (at) => marks[at]!.start <= offset) - 1];
    if (!before) return offset;
    // V8 places the call of a bare name at the name, and any other call at its bracket.
    const isCall = offset === before.end && this.code[offset] === '(';
    if (offset < before.end || isCall) return before.plain;
    return before.plain + before.replaced + offset - before.end;
  }
}

/**
 * `closed`: a function that uses no variable of the functions around it, and so holds no state.
 * `private`: such a class, whose instances have private fields. `open`: anything else.
 */
export type ClosureKind = 'closed' | 'private' | 'open';

export const closureTag = (kind: ClosureKind): string => `/*${SIGIL}${kind}*/`;

const CLOSURE_TAG = new RegExp(`/\\*${SIGIL}(closed|private|open)\\*/`);

/** A function's own tag comes before those of the functions in it. */
export const readClosureKind = (text: string): ClosureKind | undefined =>
  CLOSURE_TAG.exec(text)?.[1] as ClosureKind | undefined;

const INDENT = new RegExp(`^${FENCE_INDENT}*`, 'gm');

/** The indentation and quote marks of a Markdown fence are no part of its code, nor of its strings. */
export const withoutIndentation = (source: string): string => source.replace(INDENT, '');
