import * as vscode from 'vscode';
import type { HostedRepl, Source } from '../../engine/host-types';
import type { Span } from '../../engine/public-types';
import type { LiveFiles } from '../live/live-files';
import type { Painter } from '../margin/painter';
import type { TimeTravel } from '../record/time-travel';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { registerCommand } from './register-command';
import { requireTrust } from './require-trust';

/** The active editor as it was when the command was given. */
interface Target {
  editor: vscode.TextEditor;
  repl: HostedRepl;
  source: Source;
  selections: Span[];
}

export function registerEvaluateCommands(
  repls: Repls,
  lives: LiveFiles,
  travel: TimeTravel,
  painter: Painter,
): vscode.Disposable[] {
  const command = (id: string, act: (target: Target) => Promise<unknown>): vscode.Disposable =>
    registerCommand(id, async () => {
      const target = activeTarget(repls);
      if (target) await act(target);
    });

  const run = async ({ repl, source }: Target, selections?: Span[]): Promise<void> => {
    painter.expectRun();
    await repl.evaluate({ ...source, selections });
    painter.flush();
  };

  const runInCall = async ({ editor, repl, source, selections }: Target): Promise<boolean> => {
    const chosen = travel.chosenIn(editor.document);
    const [selection, another] = selections;
    if (!chosen || !selection || another || travel.owner?.repl !== repl) return false;
    const earlier = new Set(repl.notes(source.file).map(({ id }) => id));
    if (!(await repl.evaluateInCall({ ...source, selection, moment: chosen.moment }))) return false;
    travel.keepNotes(
      repl
        .notes(source.file)
        .map(({ id }) => id)
        .filter((id) => !earlier.has(id)),
    );
    return true;
  };

  // A second press waits for the cursor, though not for the run, or it would repeat the statement.
  let lastMove: Promise<unknown> = Promise.resolve();
  const evaluateAndAdvance = async (): Promise<void> => {
    const previousMove = lastMove;
    let moved = (): void => {};
    lastMove = new Promise<void>((resolve) => (moved = resolve));
    await previousMove;
    try {
      const target = activeTarget(repls);
      if (!target) return;
      await Promise.all([advance(target).finally(moved), run(target, target.selections)]);
    } finally {
      moved();
    }
  };

  return [
    command('gloss.evaluate', async (target) => {
      if (!(await runInCall(target))) await run(target, target.selections);
    }),
    registerCommand('gloss.evaluateAndAdvance', evaluateAndAdvance),
    command('gloss.evaluateCell', async (target) => {
      const cells = await cellsOf(target);
      if (cells.length > 0) await run(target, cells);
    }),
    command('gloss.checkExamples', async ({ editor, repl, source }) => {
      if (lives.find(editor.document))
        throw new Error('A live file’s examples are checked as you type.');
      await repl.runExamples(source);
    }),
    // To evaluate a live file and then bring it up to date would run everything twice.
    command(
      'gloss.evaluateFile',
      (target) => lives.find(target.editor.document)?.startAnew() ?? run(target),
    ),
  ];
}

export function activeTarget(repls: Repls): Target | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isScript(editor.document)) {
    void vscode.window.showInformationMessage(
      'Gloss evaluates JavaScript, TypeScript, Vue, Svelte and Markdown files. Open one, or set this file’s language.',
    );
    return undefined;
  }
  if (!requireTrust()) return undefined;
  const { document } = editor;
  return {
    editor,
    repl: repls.use(document).repl,
    source: repls.names.sourceOf(document),
    selections: editor.selections.map(({ start, end }) => ({
      start: document.offsetAt(start),
      end: document.offsetAt(end),
    })),
  };
}

async function cellsOf({ repl, source, selections }: Target): Promise<Span[]> {
  const cells = await Promise.all(selections.map(({ start }) => repl.cellAt(source, start)));
  // The engine would take an empty cell for a cursor, and run the statement next to it.
  const withCode = cells.filter(({ start, end }) => end > start);
  return [...new Map(withCode.map((cell) => [cell.start, cell])).values()];
}

async function advance({ editor, repl, source, selections }: Target): Promise<void> {
  const { document, selections: before } = editor;
  const { version } = document;
  const offsets = await Promise.all(
    selections.map(async ({ start, end }) => {
      // A selection of whole lines ends where the next statement starts, which is not yet run.
      const last = start + Math.max(source.text.slice(start, end).trimEnd().length - 1, 0);
      return (await repl.nextStatement(source, last)) ?? end;
    }),
  );
  const userMovedOn =
    document.version !== version ||
    editor.selections.some((selection, index) => !before[index]?.isEqual(selection));
  if (userMovedOn) return;
  editor.selections = offsets.map((offset) => {
    const position = document.positionAt(offset);
    return new vscode.Selection(position, position);
  });
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
