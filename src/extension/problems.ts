import * as vscode from 'vscode';
import type { MarginNote } from '../engine/api/host-types';
import { Throttle } from './editor/throttle';
import type { LiveFiles } from './live/live-files';
import type { Repls } from './repls/repls';
import { stripAnsi } from './text/ansi-filter';
import { isHalfTyped } from './text/half-typed';

const updateInterval = 100;

export function registerProblems(repls: Repls, lives: LiveFiles): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('gloss');
  const changed = new Set<string>();
  // Once an untitled document has closed, its address can no longer be had from its file name.
  const listed = new Map<string, vscode.Uri>();

  const update = (file: string): void => {
    const live = lives.all.find((each) => each.file === file);
    if (live?.isSettling) return;
    const errors = repls
      .notes(file)
      .map(({ note }) => note)
      .filter((note) => note.error && !note.stale && note.isOrigin !== false)
      .filter((note) => !(live && isHalfTyped(note)));
    const earlier = listed.get(file);
    // `set` replaces in one step, where a delete before it would make the list blink.
    if (earlier && (errors.length === 0 || `${earlier}` !== `${repls.names.uriOf(file)}`))
      collection.delete(earlier);
    listed.delete(file);
    if (errors.length === 0) return;
    const uri = repls.names.uriOf(file);
    const document = repls.names.documentOf(file);
    listed.set(file, uri);
    collection.set(
      uri,
      errors.map((note) => toDiagnostic(note, document)),
    );
  };

  const throttle = new Throttle(() => {
    changed.forEach(update);
    changed.clear();
  }, updateInterval);
  const request = (file: string): void => {
    changed.add(file);
    throttle.request();
  };

  return [
    collection,
    throttle,
    repls.onNotes(request),
    lives.onSettle(request),
    repls.onRemoval(() => [...listed.keys()].forEach(request)),
  ];
}

function toDiagnostic(note: MarginNote, document?: vscode.TextDocument): vscode.Diagnostic {
  const indentation = document?.lineAt(
    document.validatePosition(new vscode.Position(note.line - 1, 0)),
  ).firstNonWhitespaceCharacterIndex;
  const start = new vscode.Position(
    note.line - 1,
    note.column ? note.column - 1 : (indentation ?? 0),
  );
  const range =
    document?.getWordRangeAtPosition(start) ?? new vscode.Range(start, start.translate(0, 1));
  // The first line of a longer message may be no more than `[`, and the note has a better one.
  const whole = note.error?.text ?? '';
  const message = whole && !whole.includes('\n') ? whole : note.text;
  const diagnostic = new vscode.Diagnostic(range, stripAnsi(message));
  diagnostic.source = 'Gloss';
  return diagnostic;
}
