// What a remark offers to run: an effect that was held, or what a selection depends on.
import type * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { requireTrust } from '../editor/require-trust';
import { registerFixes } from '../repls/note-fixes';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { offerTitles } from '../text/offer-titles';

export function registerOffers(repls: Repls): vscode.Disposable[] {
  return [
    registerFixes(repls, 'gloss.acceptOffer', ({ offer }) => offer && offerTitles[offer.kind]),
    registerCommand('gloss.acceptOffer', async (address: NoteAddress) => {
      const { note, owner, document } = requireNote(repls, address);
      if (!note.offer) throw new Error('This note is stale. Evaluate its line again.');
      if (!requireTrust()) return;
      const { kind, ...selection } = note.offer;
      const addsDependencies = kind === 'runDependencies';
      await owner.repl.evaluate({ ...repls.names.sourceOf(document), selection, addsDependencies });
    }),
  ];
}
