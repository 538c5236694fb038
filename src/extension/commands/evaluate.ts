import * as vscode from 'vscode';
import type { Span } from '../../engine/api/public-types';
import { registerCommand } from '../editor/register-command';
import type { FarResult } from '../hover/far-result';
import type { LiveFiles } from '../live/live-files';
import type { Painter } from '../margin/painter';
import type { TimeTravel } from '../record/time-travel';
import { activeCode, type ActiveCode } from '../repls/active-code';
import type { Repls } from '../repls/repls';
import { shownNotes } from '../repls/shown-notes';
import { askForTarget } from './choose-target';

export function registerEvaluateCommands(
  repls: Repls,
  lives: LiveFiles,
  travel: TimeTravel,
  { painter, far }: { painter: Painter; far: FarResult },
): vscode.Disposable[] {
  const command = (id: string, act: (active: ActiveCode) => Promise<unknown>): vscode.Disposable =>
    registerCommand(id, async () => {
      const asking = askForTarget(repls);
      if (asking && !(await asking)) return;
      const active = activeCode(repls);
      if (active) await act(active);
    });

  const run = async ({ editor, repl, source }: ActiveCode, selections?: Span[]): Promise<void> => {
    const { version } = editor.document;
    const earlier = new Set(repl.notes(source.file).map(({ id }) => id));
    painter.expectRun();
    const { status, ran } = await repl.evaluate({ ...source, selections, fresh: !selections });
    painter.flush();
    const made = shownNotes(repl, source.file).filter(({ id }) => !earlier.has(id));
    if (status === 'ok' && !ran.length && !made.length)
      vscode.window.setStatusBarMessage('Gloss: there is no code to run here', 3000);
    if (selections && editor.document.version === version) await far.showIfFar(editor, made);
  };

  const runInCall = async ({ editor, repl, source, selections }: ActiveCode): Promise<boolean> => {
    const chosen = travel.chosenIn(editor.document);
    const [selection, another] = selections;
    if (!chosen || !selection || another || travel.owner?.repl !== repl) return false;
    const earlier = new Set(repl.notes(source.file).map(({ id }) => id));
    if (!(await repl.evaluateInCall({ ...source, selection, moment: chosen.moment })))
      return travel.answer(editor.document, selection);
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
      if ((await askForTarget(repls)) === false) return;
      const active = activeCode(repls);
      if (!active) return;
      await Promise.all([advance(active).finally(moved), run(active, active.selections)]);
    } finally {
      moved();
    }
  };

  return [
    command('gloss.evaluate', async (active) => {
      if (!(await runInCall(active))) await run(active, active.selections);
    }),
    registerCommand('gloss.evaluateAndAdvance', evaluateAndAdvance),
    command('gloss.evaluateCell', async (active) => {
      const cells = await cellsOf(active);
      if (cells.length > 0) await run(active, cells);
    }),
    command('gloss.checkExamples', async ({ editor, repl, source }) => {
      if (lives.find(editor.document))
        throw new Error('A live file’s examples are checked as you type.');
      await repl.runExamples(source);
    }),
    // To evaluate a live file and then bring it up to date would run everything twice.
    command(
      'gloss.evaluateFile',
      (active) => lives.find(active.editor.document)?.startAnew() ?? run(active),
    ),
  ];
}

async function cellsOf({ repl, source, selections }: ActiveCode): Promise<Span[]> {
  const cells = await Promise.all(selections.map(({ start }) => repl.cellAt(source, start)));
  // The engine would take an empty cell for a cursor, and run the statement next to it.
  const withCode = cells.filter(({ start, end }) => end > start);
  return [...new Map(withCode.map((cell) => [cell.start, cell])).values()];
}

async function advance({ editor, repl, source, selections }: ActiveCode): Promise<void> {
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
