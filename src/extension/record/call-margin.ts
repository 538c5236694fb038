// The chosen call in the editor: its values in the margin and in hovers, and what it skipped dimmed.
import * as vscode from 'vscode';
import type { MarginNote } from '../../engine/api/host-types';
import { UNSURE } from '../../engine/api/recording-types';
import { signatureOf } from '../../engine/record/call-text';
import { toMarkdown } from '../editor/to-markdown';
import { rangeIn, scriptSelector } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { commandLink, fenced, literal } from '../text/markdown';
import type { TimeTravel } from './time-travel';

const UNSURE_MEANING = `${UNSURE}: code that is not recorded had this object, and may have changed it before this moment.`;

/** Puts the chosen call's values in the place of those that its function has for all calls. */
export function withChosenCall(
  travel: TimeTravel,
  document: vscode.TextDocument,
  notes: MarginNote[],
): MarginNote[] {
  const chosen = travel.chosenIn(document);
  if (!chosen?.call.location) return notes;
  const { start, end } = rangeIn(document, chosen.call.location.span);
  const kept = notes.filter(
    ({ id, kind, line }) =>
      kind !== 'value' || line <= start.line || line > end.line + 1 || travel.askedNotes.has(id),
  );
  const answers = Array.from(travel.answers, ([line, text]) => ({
    line,
    text,
    isError: undefined,
  }));
  const own = [...chosen.values, ...answers]
    .filter(
      ({ line, isError }) => !(isError && kept.some((note) => note.error && note.line === line)),
    )
    .map(({ line, text, isError }): MarginNote => ({
      id: 0,
      target: travel.owner?.repl.target.name ?? '',
      line,
      text,
      kind: isError ? 'error' : 'value',
      count: 1,
      stale: false,
    }));
  return [...own, ...kept];
}

async function hoverOf(
  travel: TimeTravel,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.Hover | undefined> {
  const chosen = travel.chosenIn(document);
  if (!chosen) return undefined;
  const editor = vscode.window.visibleTextEditors.find((each) => each.document === document);
  const found = await travel.valueAt(
    document,
    editor?.selection.contains(position) ? editor.selection : { start: position, end: position },
  );
  if (!found) return undefined;
  const range = rangeIn(document, found);
  const { node } = found;
  const target = { ref: node.ref };
  const links = [
    ...(node.canExpand ? [commandLink('Inspect', 'gloss.inspect', target)] : []),
    commandLink('Who changed this?', 'gloss.listChanges', target),
    commandLink('Compare', 'gloss.compareValue', target),
  ];
  const heading = `*In the call* ${literal(signatureOf(chosen.call).replace(/^(.{60}).+/s, '$1…'))}`;
  // What is shown may be the value of more than what the pointer is on.
  const code = `// ${document.getText(range).replace(/\s+/g, ' ').slice(0, 80)}\n${found.text}`;
  const blocks = [
    { markdown: `${heading}\n${fenced(code, 'javascript')}` },
    ...(found.text.includes(UNSURE) ? [{ markdown: literal(UNSURE_MEANING) }] : []),
    { markdown: links.join(' · '), hasLinks: true },
  ];
  return new vscode.Hover(blocks.map(toMarkdown), range);
}

export function registerCallMargin(repls: Repls, travel: TimeTravel): vscode.Disposable[] {
  const dimmed = vscode.window.createTextEditorDecorationType({ opacity: '0.4' });
  const dim = (): void => {
    for (const editor of vscode.window.visibleTextEditors) {
      const skipped = travel.chosenIn(editor.document)?.skipped ?? [];
      editor.setDecorations(
        dimmed,
        skipped.map((span) => rangeIn(editor.document, span)),
      );
    }
  };

  async function followCursor({
    textEditor: { document, selection },
    kind,
  }: vscode.TextEditorSelectionChangeEvent): Promise<void> {
    // The debugger moves the cursor too, and typing in the chosen function is no choice of another.
    const isStepping = vscode.debug.activeDebugSession?.type === 'gloss' && kind === undefined;
    const isEdited = document === travel.document && !travel.chosenIn(document);
    if (
      !travel.state ||
      isStepping ||
      (isEdited && kind !== vscode.TextEditorSelectionChangeKind.Mouse)
    )
      return;
    if (repls.find(document) !== travel.owner) return;
    const before = travel.chosen;
    const first = await travel.recording.firstCallAt(
      repls.names.fileOf(document),
      document.offsetAt(selection.start),
    );
    const [here, there] = [first, travel.chosen?.call].map(
      (call) => `${call?.location?.file} ${call?.location?.span.start}`,
    );
    if (first && here !== there && travel.chosen?.moment === before?.moment)
      await travel.choose(first.call);
  }

  return [
    dimmed,
    travel.onChoice(dim),
    vscode.window.onDidChangeVisibleTextEditors(dim),
    // A busy worker is no reason to interrupt someone who only moved the cursor.
    vscode.window.onDidChangeTextEditorSelection((event) => followCursor(event).catch(() => {})),
    vscode.languages.registerHoverProvider(scriptSelector, {
      provideHover: (document, position) => hoverOf(travel, document, position),
    }),
  ];
}
