// Finds the comments that state a value, and the line that each speaks of.
import { ARROW, mayHaveExamples } from '../../protocol/example-arrows';
import { FENCE_INDENT, SEPARATOR } from '../../protocol/marks';
import type { Span } from '../api/public-types';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';

export interface ExampleComment {
  /** Just after its arrow, or inside the block comment that this points at. */
  start: number;
  line: number;
  codeLine: number;
  /** From there to the end of the comments under it, with their slashes blank. */
  body: string;
  /** Its arrow is one that prose uses too. */
  mayBeProse: boolean;
  isBlock: boolean;
}

const blank = (mark: string): string => FENCE_INDENT.repeat(mark.length);

function arrowIn(comment: string, isAlone: boolean): { length: number; sign: string } | undefined {
  const first = ARROW.exec(comment);
  if (first) return { length: first[0].length, sign: first[1]! };
  // It can follow a remark, as "Insert as comment" leaves it; but prose may speak of it in backticks.
  const later = !isAlone && comment.startsWith('//') && /\s\/\/ ?=>/.exec(comment);
  return later ? { length: later.index + later[0].length, sign: '=>' } : undefined;
}

export async function exampleComments(
  reader: CodeReader,
  document: Document,
): Promise<ExampleComment[]> {
  const { text, lines } = document.now;
  if (!mayHaveExamples(text)) return [];
  const { dialect } = reader.traitsOf(document, text);
  const comments = await reader.compiler.call('lineComments', { text, dialect });
  const isLine = ({ start }: Span): boolean => text[start + 1] === '/';

  function bodyOf(index: number, start: number): string {
    const comment = comments[index]!;
    if (!isLine(comment))
      return text.slice(start, comment.end - 2).replace(/(?<=\n)[^\S\n]*\* ?/g, blank);
    let { end } = comment;
    for (let at = index + 1; at < comments.length; at++) {
      const next = comments[at]!;
      const isUnder = isLine(next) && /^\r?\n[^\S\n]*$/.test(text.slice(end, next.start));
      if (!isUnder || ARROW.test(text.slice(next.start, next.end))) break;
      ({ end } = next);
    }
    return text.slice(start, end).replace(/(?<=\n)[^\S\n]*\/\/ ?/g, blank);
  }

  let codeEnd = -1;
  return comments.flatMap(({ start: from, end }, index): ExampleComment[] => {
    const gapStart = comments[index - 1]?.end ?? 0;
    const code = text.slice(gapStart, from).trimEnd();
    if (code) codeEnd = code.endsWith(SEPARATOR.trimEnd()) ? -1 : gapStart + code.length - 1;
    const line = lines.lineAt(from);
    // With no code above it in its fence, it speaks of a line that has none.
    const codeLine = codeEnd < 0 ? line : lines.lineAt(codeEnd);
    const arrow = arrowIn(text.slice(from, end), codeEnd < 0 || codeLine < line);
    if (!arrow) return [];
    // A bare arrow can point at a block comment that holds the value.
    const next = comments[index + 1];
    const isInNext =
      !!next &&
      !isLine(next) &&
      /^\s*[[{'"`]/.test(bodyOf(index + 1, next.start + 2)) &&
      !text.slice(from + arrow.length, next.start).trim();
    const start = isInNext ? next.start + 2 : from + arrow.length;
    const body = bodyOf(isInNext ? index + 1 : index, start);
    const isBlock = isInNext || text[from + 1] === '*';
    return [
      {
        start,
        line,
        codeLine,
        body,
        mayBeProse: arrow.sign !== '=>',
        isBlock,
      },
    ];
  });
}
