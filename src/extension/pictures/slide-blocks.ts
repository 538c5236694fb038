// Makes a slide's blocks into what the page shows.
import { readFile, stat } from 'node:fs/promises';
import path from 'node:path';
import type * as vscode from 'vscode';
import type { HostedRepl, MarginNote } from '../../engine/api/host-types';
import type { Block } from '../../engine/markdown/slides';
import type { SlideBlock, SlideResult } from '../../protocol/picture-messages';
import { stripAnsi } from '../text/ansi-filter';

const SHOWN_ROWS = 10;
const MAX_IMAGE_BYTES = 10 * 2 ** 20;
const IMAGE = /(!\[[^\]]*\]\()([^\s):]+\.(png|jpe?g|gif|webp))(?=[\s)])/gi;

/** The page can load nothing, so the images beside the file go into its text. */
async function withImages(markdown: string, folder: string): Promise<string> {
  const addresses = await Promise.all(
    Array.from(markdown.matchAll(IMAGE), async ([, , name = '', type = '']) => {
      try {
        const relative = decodeURI(name);
        // On Windows, to look at `//host/share` would be to use the network.
        if (
          path.isAbsolute(relative) ||
          (await stat(path.join(folder, relative))).size > MAX_IMAGE_BYTES
        )
          return name;
        return `data:image/${type.toLowerCase().replace('jpg', 'jpeg')};base64,${await readFile(path.join(folder, relative), 'base64')}`;
      } catch {
        // The page shows its description instead.
        return name;
      }
    }),
  );
  return markdown.replace(IMAGE, (_, opening: string) => opening + addresses.shift());
}

async function pictureOf(repl: HostedRepl, note: MarginNote): Promise<Omit<SlideResult, 'notes'>> {
  const kind = (await repl.detail(note.id))?.picture;
  // A list of numbers is a chart only where the slide asks for one.
  const ref =
    kind &&
    !(kind === 'chart' && !note.text.startsWith('{')) &&
    (await repl.values.ofNote(note.id));
  if (!ref) return {};
  const picture = await repl.values.picture(ref);
  return {
    picture,
    ...(picture.kind === 'table' && {
      rows: await repl.values.rows(ref, { start: 0, count: SHOWN_ROWS }),
    }),
  };
}

/** Rendering JSX runs its components, so a note's picture is asked for once. */
export type PictureCache = Map<string, Omit<SlideResult, 'notes'>>;

async function resultOf(
  repl: HostedRepl,
  notes: readonly MarginNote[],
  cache: PictureCache,
): Promise<SlideResult | undefined> {
  const failure = notes.findLast(({ kind }) => kind === 'error');
  const last = failure ?? notes.findLast(({ kind }) => kind === 'value');
  const key = `${last?.id} ${last?.text}`;
  if (last && !failure && !last.stale && !cache.has(key))
    cache.set(key, await pictureOf(repl, last).catch(() => ({})));
  const drawn = last?.stale ? undefined : cache.get(key);
  const shown = [
    ...notes.filter(({ kind }) => kind === 'log' || kind === 'info'),
    ...(last && !drawn?.picture ? [last] : []),
  ];
  return notes.length
    ? {
        notes: shown.map(({ kind, text, stale }) => ({
          kind,
          text: stripAnsi(text),
          isStale: stale,
        })),
        ...drawn,
      }
    : undefined;
}

export async function shownBlock(
  block: Block,
  {
    document,
    file,
    repl,
    cache,
  }: {
    document: vscode.TextDocument;
    file: string;
    repl: HostedRepl | undefined;
    cache: PictureCache;
  },
): Promise<SlideBlock> {
  if ('markdown' in block)
    return { markdown: await withImages(block.markdown, path.dirname(file)) };
  const { start, end, content, isScript } = block.fence;
  const [first, last] = [document.positionAt(start).line, document.positionAt(end - 1).line];
  const notes = repl?.notes(file).filter(({ line }) => first < line && line <= last + 1) ?? [];
  return {
    code: content.trimEnd(),
    isScript,
    result: repl && (await resultOf(repl, notes, cache)),
  };
}
