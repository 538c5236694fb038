import * as vscode from 'vscode';
import type { MarginNote } from '../engine/host-types';
import type { Repls } from './repls/repls';
import { stripAnsi } from './text/ansi-filter';
import { Throttle } from './throttle';

const updateInterval = 100;

export function registerProblems(repls: Repls): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('gloss');
  const changed = new Set<string>();
  // Once an untitled document has closed, its address can no longer be had from its file name.
  const listed = new Map<string, vscode.Uri>();

  const update = (file: string): void => {
    const errors = repls
      .notes(file)
      .map(({ note }) => note)
      .filter((note) => note.error && !note.stale && note.isOrigin !== false);
    const earlier = listed.get(file);
    if (earlier) collection.delete(earlier);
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
  const diagnostic = new vscode.Diagnostic(range, stripAnsi(note.error?.text || note.text));
  diagnostic.source = 'Gloss';
  return diagnostic;
}
