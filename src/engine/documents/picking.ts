// Works out which statements a selection or a cursor stands for.
import type { Dialect, Statement } from '../../protocol/code';
import type { Span } from '../api/public-types';
import type { CompilerProcess } from '../processes/compiler-process';

export interface Picked extends Statement {
  /** It is a piece of a top-level statement. */
  isPart?: true;
  /** Names that it uses which, where it stands, are locals. */
  locals?: string[];
}

/** The statement that holds the cursor, or else the nearest on its line. */
export function statementAt(
  statements: readonly Statement[],
  text: string,
  offset: number,
): Statement | undefined {
  const next = statements.findIndex(({ end }) => end > offset);
  const after = statements[next];
  const before = statements.at(next < 0 ? -1 : next - 1);
  const isBeside = (start: number, end: number): boolean => !/[\r\n]/.test(text.slice(start, end));
  if (after && after.start <= offset) return after;
  if (before && next !== 0 && isBeside(before.end, offset)) return before;
  return after && isBeside(offset, after.start) ? after : undefined;
}

const CELL_MARK = /^[ \t]*\/\/\s*%%.*/gm;

export function cellAt(text: string, offset: number): Span {
  const marks = Array.from(text.matchAll(CELL_MARK), ({ index }) => index);
  return {
    start: marks.findLast((mark) => mark <= offset) ?? 0,
    end: marks.find((mark) => mark > offset) ?? text.length,
  };
}

interface Context {
  text: string;
  statements: readonly Statement[];
  dialect: Dialect;
  compiler: CompilerProcess;
}

async function pickSpan(
  selection: Span,
  { text, statements, dialect, compiler }: Context,
): Promise<Picked[]> {
  const span =
    selection.start === selection.end ? statementAt(statements, text, selection.start) : selection;
  if (!span) return [];
  const touched = statements.filter(({ start, end }) => start < span.end && span.start < end);
  const [first] = touched;
  const last = touched.at(-1);
  const isWhole =
    first && last && first.start >= span.start && /^[\s;]*$/.test(text.slice(span.end, last.end));
  const mayBeExpression =
    touched.length === 1 && first?.kind === 'other' && /[{c]/.test(text[first.start]!);
  if (isWhole && !mayBeExpression && !touched.some(({ error }) => error)) return touched;

  // This is also how code inside a comment is evaluated.
  const found = await compiler.call('outlineSelection', {
    text: text.slice(span.start, span.end),
    dialect,
  });
  const picked: Picked[] = found.map(({ start, end, error, ...statement }) => ({
    ...statement,
    start: start + span.start,
    end: end + span.start,
    ...(error && { error: { ...error, offset: error.offset + span.start } }),
    ...(!isWhole && { isPart: true }),
  }));
  if (isWhole || !first || !picked.some(({ uses, usesLater }) => uses.length + usesLater.length))
    return picked;

  const offset = picked[0]!.start - first.start;
  const locals = await compiler.call('localsAt', {
    text: text.slice(first.start, first.end),
    dialect,
    offset,
  });
  const declared = new Set(picked.flatMap(({ declares }) => declares));
  for (const statement of picked) {
    const used = [...statement.uses, ...statement.usesLater];
    statement.locals = used.filter((name) => locals.includes(name) && !declared.has(name));
  }
  return picked;
}

/** In the file's order. Two cursors in one statement run it once. */
export async function pick(selections: readonly Span[], context: Context): Promise<Picked[]> {
  const found = await Promise.all(selections.map((selection) => pickSpan(selection, context)));
  const sorted = found.flat().sort((a, b) => a.start - b.start || b.end - a.end);
  let reached = 0;
  return sorted.filter(({ start, end, error }) => {
    if (start < reached && !error) return false;
    reached = end;
    return true;
  });
}
