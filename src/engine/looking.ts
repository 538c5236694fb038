// What hovers and the clipboard ask for. None of it starts a worker or waits long for one.
import type { Document } from './document';
import type { NoteDetail } from './host-types';
import { numberedHits } from './margin/hits';
import { statementAt } from './picking';
import type { Span } from './public-types';
import type { Session } from './session';
import { stackText } from './stack-text';
import { within } from './within';
import type { Workspace } from './workspace';

const HOVER_MS = 700;
const COPY_MS = 5000;

export async function peek(
  workspace: Workspace,
  session: Session,
  { document, text, offset }: { document: Document; text: string; offset: number },
): Promise<(Span & { text: string }) | undefined> {
  const look = async (): Promise<(Span & { text: string }) | undefined> => {
    const statement = statementAt(await workspace.outlineOf(document, text), text, offset);
    if (!statement) return undefined;
    const { start, end } = statement;
    const { dialect } = workspace.traitsOf(document, text);
    const path = await workspace.compiler.call('pathAt', {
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
      : { start: start + path.start, end: start + path.end, text: value };
  };
  // A text that the compiler refuses has no values to show.
  return within(
    HOVER_MS,
    look().catch(() => undefined),
  );
}

export async function detail(
  { margin }: Workspace,
  session: Session | undefined,
  noteId: number,
): Promise<NoteDetail | undefined> {
  const group = margin.group(noteId);
  if (!group) return undefined;
  const { site, content, owner } = group.entries.at(-1)!;
  const reason = owner?.reason ? { reason: owner.reason() } : {};
  if (content.error)
    return { text: stackText(content.error()).trimEnd(), age: 'recorded', ...reason };
  const hits = numberedHits(group.hits);
  const found =
    session &&
    site !== undefined &&
    (await within(HOVER_MS, session.worker.query('detail', { site })));
  return {
    ...(found || { text: hits.at(-1)?.text ?? '', age: 'recorded' }),
    ...(group.hits.count > 1 && { hits }),
    ...reason,
  };
}

export async function copy(
  { margin }: Workspace,
  session: Session | undefined,
  noteId: number,
  format: 'text' | 'json',
): Promise<string> {
  const site = margin.group(noteId)?.entries.at(-1)?.site;
  if (!session || site === undefined)
    throw new Error('The value is gone. Evaluate its statement again.');
  const result = await within(COPY_MS, session.worker.query('copy', { site, format }));
  if (!result) throw new Error('The worker is busy. Interrupt it, or wait, and copy again.');
  if ('error' in result) throw new Error(result.error);
  return result.text;
}
