import * as vscode from 'vscode';
import { toMarkdown } from '../editor/to-markdown';
import type { LiveFiles } from '../live/live-files';
import { rangeIn, scriptSelector } from '../repls/documents';
import { addressOf, type Repls } from '../repls/repls';
import { fenced } from '../text/markdown';
import { labelStyles, styleOf } from '../text/note-labels';
import { canInsert } from './note-actions';
import { noteBlocks, valueLinks } from './note-blocks';

export function registerHovers(repls: Repls, lives: LiveFiles): vscode.Disposable[] {
  return [
    vscode.languages.registerHoverProvider(scriptSelector, {
      provideHover: async (document, position) =>
        (await noteHover(repls, document, position, !!lives.find(document))) ??
        nameHover(repls, document, position),
    }),
  ];
}

async function noteHover(
  repls: Repls,
  document: vscode.TextDocument,
  position: vscode.Position,
  isLive: boolean,
): Promise<vscode.Hover | undefined> {
  // A pointer on a note's text is reported as being at the end of the line.
  if (!position.isEqual(document.lineAt(position).range.end)) return undefined;
  const notes = repls
    .notes(repls.names.fileOf(document))
    .filter(({ note }) => note.line === position.line + 1)
    .sort((a, b) => labelStyles.indexOf(styleOf(a.note)) - labelStyles.indexOf(styleOf(b.note)));
  if (notes.length === 0) return undefined;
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
  return new vscode.Hover(blocks.flat().map(toMarkdown), new vscode.Range(position, position));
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
