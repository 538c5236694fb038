import * as vscode from 'vscode';
import type { LineCoverage, MarginNote, Tint } from '../../engine/api/host-types';
import { Throttle } from '../editor/throttle';
import type { LiveFiles } from '../live/live-files';
import { showsCoverage } from '../live/live-settings';
import { withChosenCall } from '../record/call-margin';
import type { TimeTravel } from '../record/time-travel';
import { isScript } from '../repls/documents';
import type { FolderRepl, Repls } from '../repls/repls';
import { shownNotes } from '../repls/shown-notes';
import { isHalfTyped } from '../text/half-typed';
import { labelsOf } from '../text/note-labels';
import { DecorationTypes, type Batches } from './decoration-types';

const paintInterval = 40;
const floodInterval = 250;
/** Lines painted beyond the visible ones, so that a short scroll finds its notes in place. */
const overscan = 50;

/** Shows the Repls' notes and tints in the visible editors. It remembers none of them itself. */
export class Painter {
  readonly #types = new DecorationTypes();
  readonly #throttle = new Throttle(() => this.#paint(), paintInterval);
  readonly #painted = new WeakMap<vscode.TextEditor, Map<string, string>>();
  readonly #listeners: vscode.Disposable[];
  #hasNotes = false;
  #lastChange = 0;
  #changingSince = 0;

  constructor(
    private readonly repls: Repls,
    private readonly lives: LiveFiles,
    private readonly travel: TimeTravel,
  ) {
    const request = (): void => {
      this.#changingSince = performance.now();
      this.#throttle.request();
    };
    const requestFor = (document: vscode.TextDocument): void => {
      if (repls.all.length > 0 && isScript(document)) request();
    };
    this.#listeners = [
      repls.onNotes(() => this.#notesChanged()),
      repls.onRemoval(request),
      lives.onChange(request),
      lives.onSettle(request),
      travel.onChoice(request),
      vscode.workspace.onDidChangeConfiguration(request),
      vscode.window.onDidChangeActiveTextEditor(request),
      vscode.window.onDidChangeVisibleTextEditors(request),
      vscode.window.onDidChangeTextEditorVisibleRanges((e) => requestFor(e.textEditor.document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => requestFor(document)),
    ];
  }

  /** A run is about to begin. If it is quick, its result is painted with no pending tint before it. */
  expectRun(): void {
    this.#throttle.rest(paintInterval);
  }

  /** Paints now what has changed. */
  flush(): void {
    this.#throttle.flush();
  }

  dispose(): void {
    vscode.Disposable.from(...this.#listeners, this.#throttle, this.#types).dispose();
  }

  /** Notes that never stop changing, as under a flood of logs, would keep the window busy drawing. */
  #notesChanged(): void {
    const now = performance.now();
    if (now - this.#lastChange > floodInterval) this.#changingSince = now;
    this.#lastChange = now;
    this.#throttle.interval =
      now - this.#changingSince > floodInterval ? floodInterval : paintInterval;
    this.#throttle.request();
  }

  #paint(): void {
    // First, so that Escape works by the time that a note can be seen.
    this.#setContext();
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const live = this.lives.find(document);
      if (live?.isSettling && this.#painted.has(editor)) continue;
      const { notes, tints } = this.#marginOf(document);
      const shown = shownRanges(editor);
      const spans = shown.map(({ start, end }) => ({
        start: document.offsetAt(start),
        end: document.offsetAt(end),
      }));
      const isShown = ({ line }: { line: number }): boolean =>
        shown.some(({ start, end }) => start.line < line && line <= end.line + 1);
      // All of a live file has run, so only what still runs is worth a tint.
      const shownTints = tints.filter(
        (tint) =>
          (!live || tint.state === 'pending') &&
          spans.some(({ start, end }) => tint.start <= end && start <= tint.end),
      );
      const labels = labelsOf(withChosenCall(this.travel, document, notes).filter(isShown), !!live);
      const coverage = this.#coverageOf(document, notes).filter(isShown);
      this.#send(editor, this.#types.batches(document, labels, shownTints, coverage));
    }
  }

  /** Empty for a document that is no script, which clears an editor whose language has changed. */
  #marginOf(document: vscode.TextDocument): { notes: MarginNote[]; tints: Tint[] } {
    const owners = isScript(document) ? this.repls.all : [];
    const file = this.repls.names.fileOf(document);
    const areSeveral = owners.filter(({ repl }) => repl.notes(file).length).length > 1;
    const notesOf = ({ repl, application }: FolderRepl): readonly MarginNote[] =>
      application && (areSeveral || application.served)
        ? shownNotes(repl, file).map((note) => ({ ...note, origin: note.target }))
        : shownNotes(repl, file);
    return {
      notes: owners.flatMap(notesOf),
      tints: owners.flatMap(({ repl }) => repl.tints(file)),
    };
  }

  #coverageOf(document: vscode.TextDocument, notes: MarginNote[]): LineCoverage[] {
    if (!isScript(document) || !showsCoverage(document)) return [];
    const halfTyped = new Set(notes.filter(isHalfTyped).map(({ line }) => line));
    const file = this.repls.names.fileOf(document);
    const all = this.repls.all.map(({ repl }) => repl.coverage(file));
    return all.find(({ length }) => length)?.filter(({ line }) => !halfTyped.has(line)) ?? [];
  }

  #setContext(): void {
    const document = vscode.window.activeTextEditor?.document;
    // A stray Escape must not clear a live file: all of it would run again to bring the notes back.
    const margin = document && !this.lives.find(document) ? this.#marginOf(document) : undefined;
    const hasNotes = margin !== undefined && margin.notes.length + margin.tints.length > 0;
    if (hasNotes === this.#hasNotes) return;
    this.#hasNotes = hasNotes;
    void vscode.commands.executeCommand('setContext', 'gloss.hasNotes', hasNotes);
  }

  #send(editor: vscode.TextEditor, batches: Batches): void {
    const painted = this.#painted.get(editor) ?? new Map<string, string>();
    this.#painted.set(editor, painted);
    for (const [type, decorations] of batches) {
      // An edit moves decorations on VS Code's side, so equal ones must be sent again after it.
      const content =
        decorations.length > 0 ? JSON.stringify([editor.document.version, decorations]) : '';
      if (content === (painted.get(type.key) ?? '')) continue;
      painted.set(type.key, content);
      editor.setDecorations(type, decorations);
    }
  }
}

function shownRanges({ document, visibleRanges }: vscode.TextEditor): vscode.Range[] {
  return visibleRanges.map(({ start, end }) =>
    document.validateRange(
      new vscode.Range(Math.max(start.line - overscan, 0), 0, end.line + overscan, 0),
    ),
  );
}
