import type { Prompting } from '../api/console-types';
import type { Span } from '../api/public-types';
import type { BuildContext } from '../building/context';
import type { Document } from '../documents/document';

const POINT = /\bpoint\(\s*(['"`])(.+?)\1/g;

/** The published scope that a selection belongs to: a point in its statement, or one at the top level. */
export async function pointAround(
  context: Pick<BuildContext, 'documents' | 'target' | 'outlineOf'>,
  prompting: Prompting,
  document: Document,
  [selection]: readonly Span[],
): Promise<Document | undefined> {
  const { text } = document.now;
  const written = [...text.matchAll(POINT)];
  if (!written.length || !selection) return undefined;
  const published = (await prompting.scopes()).filter(({ kind }) => kind === 'point');
  const statements = await context.outlineOf(document, text);
  const candidates = written.flatMap(({ index, 2: name }) => {
    const file = published.find((each) => each.name === name)?.file;
    const holder = statements.find(({ start, end }) => start <= index && index < end);
    if (!file || !holder) return [];
    const isInside = holder.start <= selection.start && selection.end <= holder.end;
    const isPart = selection.start < selection.end && selection.start > holder.start;
    // Under `gloss start` the module's own scope serves for all but a function's locals.
    const fits = context.target.can.loadModules
      ? isInside && isPart
      : isInside || holder.start === index || /^[\w$]+\.$/.test(text.slice(holder.start, index));
    return fits
      ? [{ file, distance: (isInside ? 0 : text.length) + Math.abs(index - selection.start) }]
      : [];
  });
  const [nearest] = candidates.sort((a, b) => a.distance - b.distance);
  return nearest && context.documents.named(nearest.file);
}
