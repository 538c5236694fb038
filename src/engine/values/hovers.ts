// What hovers ask for. None of it starts a worker or waits long for one.
import type { PropertyPath } from '../../protocol/compiler-messages';
import type { NoteDetail } from '../api/host-types';
import { stackText } from '../api/stack-text';
import type { CodeReader } from '../documents/code-reader';
import type { Document } from '../documents/document';
import { statementAt } from '../documents/picking';
import { hitsText, numberedHits } from '../margin/hits';
import type { Margin } from '../margin/margin';
import type { Reachable } from '../supervisor/ask-worker';
import { within } from '../within';

const HOVER_MS = 700;
const MAX_TESTS = 50;

type Session = NonNullable<Reachable['session']>;

export async function peek(
  reader: CodeReader,
  session: Session,
  { document, text, offset }: { document: Document; text: string; offset: number },
): Promise<(PropertyPath & { text: string }) | undefined> {
  const look = async (): Promise<(PropertyPath & { text: string }) | undefined> => {
    const statement = statementAt(await reader.outlineOf(document, text), text, offset);
    if (!statement) return undefined;
    const { start, end } = statement;
    const { dialect } = reader.traitsOf(document, text);
    const path = await reader.compiler.call('pathAt', {
      text: text.slice(start, end),
      dialect,
      offset: offset - start,
    });
    if (!path) return undefined;
    const value = await session.worker.query('peek', {
      file: document.file,
      name: path.name,
      keys: path.keys,
    });
    return value === undefined
      ? undefined
      : { ...path, start: start + path.start, end: start + path.end, text: value };
  };
  // A text that the compiler refuses has no values to show.
  return within(
    HOVER_MS,
    look().catch(() => undefined),
  );
}

export async function detail(
  margin: Margin,
  session: Session | undefined,
  noteId: number,
): Promise<NoteDetail | undefined> {
  const group = margin.group(noteId);
  if (!group) return undefined;
  const { site, content, owner } = group.entries.at(-1)!;
  const reason = owner?.reason ? { reason: owner.reason() } : {};
  if (content.error)
    return {
      text: stackText(content.error()).trimEnd(),
      age: site === undefined ? 'recorded' : 'current',
      ...reason,
    };
  const hits = numberedHits(group.hits);
  const tests = group.entries.slice(0, MAX_TESTS).map((entry) => ({
    name: entry.owner?.test,
    count: entry.content.hits.count,
    text: hitsText(entry.content.hits),
  }));
  const found =
    session &&
    site !== undefined &&
    (await within(HOVER_MS, session.worker.query('detail', { site })));
  return {
    ...(found || { text: hits.at(-1)?.text ?? '', age: 'recorded' }),
    ...(group.hits.count > 1 && { hits }),
    ...(tests.some(({ name }) => name !== undefined) && { tests }),
    ...reason,
  };
}
