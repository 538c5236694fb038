import * as vscode from 'vscode';
import type { MarginNote, Tint } from '../../engine/host-types';
import { isScript } from '../repls/documents';
import type { Repls } from '../repls/repls';
import { Throttle } from '../throttle';
import { type Batches, DecorationTypes } from './decoration-types';
import { labelsOf } from './note-labels';

const paintInterval = 40;
/** Lines painted beyond the visible ones, so that a short scroll finds its notes in place. */
const overscan = 50;

/** Shows the Repls' notes and tints in the visible editors. It remembers none of them itself. */
export class Painter {
  readonly #types = new DecorationTypes();
  readonly #throttle = new Throttle(() => this.#paint(), paintInterval);
  readonly #painted = new WeakMap<vscode.TextEditor, Map<string, string>>();
  readonly #listeners: vscode.Disposable[];
  #hasNotes = false;

  constructor(private readonly repls: Repls) {
    const request = (): void => this.#throttle.request();
    const requestFor = (document: vscode.TextDocument): void => {
      if (repls.all.length > 0 && isScript(document)) request();
    };
    this.#listeners = [
      repls.onNotes(request),
      repls.onRemoval(request),
      vscode.window.onDidChangeActiveTextEditor(request),
      vscode.window.onDidChangeVisibleTextEditors(request),
      vscode.window.onDidChangeTextEditorVisibleRanges((e) => requestFor(e.textEditor.document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => requestFor(document)),
    ];
  }

  /** The user is waiting: the next change is painted without delay. */
  wake(): void {
    this.#throttle.wake();
  }

  /** Paints now what has changed. */
  flush(): void {
    this.#throttle.flush();
  }

  dispose(): void {
    vscode.Disposable.from(...this.#listeners, this.#throttle, this.#types).dispose();
  }

  #paint(): void {
    // First, so that Escape works by the time that a note can be seen.
    this.#setContext();
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const { notes, tints } = this.#marginOf(document);
      const shown = shownRanges(editor);
      const spans = shown.map(({ start, end }) => ({
        start: document.offsetAt(start),
        end: document.offsetAt(end),
      }));
      const shownNotes = notes.filter(({ line }) =>
        shown.some(({ start, end }) => start.line < line && line <= end.line + 1),
      );
      const shownTints = tints.filter((tint) =>
        spans.some(({ start, end }) => tint.start <= end && start <= tint.end),
      );
      this.#send(editor, this.#types.batches(document, labelsOf(shownNotes), shownTints));
    }
  }

  /** Empty for a document that is no script, which clears an editor whose language has changed. */
  #marginOf(document: vscode.TextDocument): { notes: MarginNote[]; tints: Tint[] } {
    const owners = isScript(document) ? this.repls.all : [];
    const file = this.repls.names.fileOf(document);
    return {
      notes: owners.flatMap(({ repl }) => repl.notes(file)),
      tints: owners.flatMap(({ repl }) => repl.tints(file)),
    };
  }

  #setContext(): void {
    const document = vscode.window.activeTextEditor?.document;
    const margin = document && this.#marginOf(document);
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
