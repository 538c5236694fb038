// Compares a file's `//=>` comments with its notes.
import type { Example, MarginNote } from '../api/host-types';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';
import type { Margin } from '../margin/margin';

const ARROW = '//=>';

const TOKEN = /'(?:\\.|[^\\'])*'|"(?:\\.|[^\\"])*"|`(?:\\.|[^\\`])*`|[^\s'"`,:[\]{}]+|\S/g;

/** The spaces around a value's punctuation, and its kind of quotes, do not count. */
const tokensOf = (text: string): string =>
  JSON.stringify(
    text
      .match(TOKEN)
      ?.map((token) =>
        /^['"`]./.test(token) ? `'${token.slice(1, -1).replace(/\\(['"`])/g, '$1')}` : token,
      ),
  );

/** A comment has one line, and cannot hold what would end it. */
const written = (text: string): string =>
  text
    .replace(/\t/g, ' ')
    .replace(
      /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .trim();

function meets(wanted: string, { kind, text, error }: MarginNote): boolean {
  if (kind === 'value') return tokensOf(wanted) === tokensOf(written(text));
  return wanted === written(text) || wanted === error?.name;
}

const RANK: Record<MarginNote['kind'], number> = { error: 0, value: 1, log: 2, info: 3 };

export async function examplesIn(
  reader: CodeReader & { margin: Margin },
  document: Document,
): Promise<Example[]> {
  const { text, lines } = document.now;
  if (!text.includes(ARROW)) return [];
  const comments = await reader.compiler.call('lineComments', {
    text,
    dialect: reader.traitsOf(document, text).dialect,
  });
  const notes = new Map<number, MarginNote[]>();
  for (const note of reader.margin.notes(document)) {
    if (!note.stale && note.kind !== 'info' && !notes.get(note.line)?.push(note))
      notes.set(note.line, [note]);
  }
  return comments.flatMap(({ start: from, end }): Example[] => {
    // It can follow a remark, as "Insert as comment" leaves it; but prose may speak of it in backticks.
    const arrow = /(?<=^|\s)\/\/=>/.exec(text.slice(from, end));
    if (!arrow) return [];
    const start = from + arrow.index + ARROW.length;
    const line = lines.lineAt(from);
    const isAlone = !text.slice(lines.offsetAt(line), from).trim();
    if (isAlone && arrow.index > 0) return [];
    const codeLine = isAlone ? line - 1 : line;
    const wanted = text.slice(start, end).trim();
    const here = (notes.get(codeLine) ?? []).sort((a, b) => RANK[a.kind] - RANK[b.kind]);
    // A line that threw has not done as a log before the throw says.
    const met = here.find(
      (note) => meets(wanted, note) && (here[0]!.kind !== 'error' || note.kind === 'error'),
    );
    const got = met ?? here[0];
    return [
      { start, end, line, codeLine, wanted, ...(got && { got: written(got.text) }), isMet: !!met },
    ];
  });
}
