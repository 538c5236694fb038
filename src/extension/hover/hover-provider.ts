import * as vscode from 'vscode';
import { toMarkdown } from '../editor/to-markdown';
import type { LiveFiles } from '../live/live-files';
import { rangeIn, scriptSelector } from '../repls/documents';
import { addressOf, type Repls } from '../repls/repls';
import { fenced } from '../text/markdown';
import { labelStyles, styleOf } from '../text/note-labels';
import type { FarResult } from './far-result';
import { canInsert } from './note-actions';
import { noteBlocks, valueLinks } from './note-blocks';

export function registerHovers(
  repls: Repls,
  lives: LiveFiles,
  far: FarResult,
): vscode.Disposable[] {
  return [
    vscode.languages.registerHoverProvider(scriptSelector, {
      async provideHover(document, position) {
        // A pointer on a note's text is reported as being at the end of the line.
        const isOnNote = position.isEqual(document.lineAt(position).range.end);
        const line = far.lineFor(document, position) ?? (isOnNote ? position.line + 1 : undefined);
        const blocks = line ? await notesOn(repls, document, line, !!lives.find(document)) : [];
        return blocks.length
          ? new vscode.Hover(blocks, new vscode.Range(position, position))
          : nameHover(repls, document, position);
      },
    }),
  ];
}

async function notesOn(
  repls: Repls,
  document: vscode.TextDocument,
  line: number,
  isLive: boolean,
): Promise<vscode.MarkdownString[]> {
  const notes = repls
    .notes(repls.names.fileOf(document))
    .filter(({ note }) => note.line === line)
    .sort((a, b) => labelStyles.indexOf(styleOf(a.note)) - labelStyles.indexOf(styleOf(b.note)));
  const blocks = await Promise.all(
    notes.map(async ({ owner, note }) =>
      noteBlocks({
        note,
        address: addressOf({ owner, note }),
        canInsert: canInsert(note, document),
        isOneOfSeveral: notes.length > 1,
        isLive,
        isFromApplication: !!owner.application,
        detail: await owner.repl.detail(note.id),
        labelOf: (file) => repls.names.labelOf(file),
      }),
    ),
  );
  return blocks.flat().map(toMarkdown);
}

async function nameHover(
  repls: Repls,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.Hover | undefined> {
  const repl = repls.find(document)?.repl;
  const [source, offset] = [repls.names.sourceOf(document), document.offsetAt(position)];
  const value = await repl?.peek(source, offset);
  if (!value) return undefined;
  const named = await repl?.values.ofName(source, offset);
  // The value stands without its links if the worker has become busy.
  const node = named && (await repl?.values.describe(named.ref).catch(() => undefined));
  const links = node?.canExpand || node?.picture ? valueLinks({ ref: node.ref }, node) : [];
  const blocks = [
    { markdown: ['*Value now*', ...links].join(' · '), hasLinks: true },
    { markdown: fenced(value.text, 'javascript') },
  ];
  return new vscode.Hover(blocks.map(toMarkdown), rangeIn(document, value));
}
