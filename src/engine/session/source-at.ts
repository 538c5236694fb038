import type { Location, Place } from '../../protocol/places';
import type { CodeReader } from '../documents/code-reader';
import { Document } from '../documents/document';
import type { Placements } from '../documents/placements';

function dedent(text: string, start: number, end: number): string {
  const indent = /[ \t]*$/.exec(text.slice(text.lastIndexOf('\n', start) + 1, start))?.[0] ?? '';
  return text.slice(start, end).replaceAll('\r\n', '\n').replaceAll(`\n${indent}`, '\n');
}

/** The function that is written at a place, with its doc comment; as it ran, if it has been edited. */
export async function sourceAt(
  where: Place | Location,
  placements: Placements,
  reader: CodeReader,
): Promise<string | undefined> {
  let document: Document;
  let text: string;
  let offset: number;
  if ('chunk' in where) {
    const spot = placements.spotOf(where);
    if (!spot) return undefined;
    ({ document } = spot);
    const current = spot.snippet.isIntact ? spot.snippet.follow(spot.offset) : undefined;
    [text, offset] =
      current === undefined ? [spot.snippet.source, spot.offset] : [document.now.text, current];
  } else {
    document = new Document(where.file, where.file);
    ({ text } = document.read());
    offset = document.now.lines.offsetAt(where.line, where.column);
  }
  const { dialect } = reader.traitsOf(document, text);
  const span = await reader.compiler.call('functionAt', { text, dialect, offset });
  return span && dedent(text, span.start, span.end);
}
