// Offers only the commands that the active file's target can do. From a key or the palette, the
// others still run, and are refused with the reason.
import * as vscode from 'vscode';
import { features, type Feature } from '../../engine/api/capabilities';
import type { Repls } from '../repls/repls';
import { meantRepls } from './control';

export const isAvailable = (repls: Repls, feature: Feature): boolean =>
  meantRepls(repls).every(({ repl }) => repl.target.can[feature]);

/** Keeps `gloss.cannot.live` and its like, which the menus' `when` clauses read. */
export function followAvailability(repls: Repls): vscode.Disposable[] {
  const told = new Map<Feature, boolean>();
  const setContexts = (): void => {
    for (const feature of features) {
      const cannot = !isAvailable(repls, feature);
      if (told.get(feature) === cannot) continue;
      told.set(feature, cannot);
      void vscode.commands.executeCommand('setContext', `gloss.cannot.${feature}`, cannot);
    }
  };
  setContexts();
  return [
    repls.onRemoval(setContexts),
    repls.onStatus(setContexts),
    vscode.window.onDidChangeActiveTextEditor(setContexts),
  ];
}
