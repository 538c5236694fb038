import * as vscode from 'vscode';

const defaultDelay = 200;
const longestDelay = 60_000;

const read = (name: string, document: vscode.TextDocument): unknown =>
  vscode.workspace.getConfiguration('gloss', document.uri).get(name);

/** An untitled file has no save to wait for. */
export function waitsForSave(document: vscode.TextDocument): boolean {
  return !document.isUntitled && read('liveTrigger', document) === 'onSave';
}

export function delayOf(document: vscode.TextDocument): number {
  const delay = read('liveDelay', document);
  return typeof delay === 'number' && delay >= 0 ? Math.min(delay, longestDelay) : defaultDelay;
}

export function showsCoverage(document: vscode.TextDocument): boolean {
  return read('liveCoverage', document) !== false;
}
