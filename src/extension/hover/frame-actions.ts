import * as vscode from 'vscode';
import type { Frame } from '../../engine/api/public-types';
import { registerCommand } from '../editor/register-command';
import { requireNote, type NoteAddress, type Repls } from '../repls/repls';
import { oneLine, plainLabel } from '../text/plain-text';
import { errorChain } from './error-chain';

export function registerFrameActions(repls: Repls): vscode.Disposable[] {
  // Read at the click, when edits may have moved the frames.
  const framesOf = (address: NoteAddress, link: number): Frame[] => {
    const { error } = requireNote(repls, address).note;
    return (error && errorChain(error)[link]?.report.frames) ?? [];
  };

  const open = async (frame: Frame | undefined): Promise<void> => {
    if (!frame) return;
    const position = new vscode.Position(
      Math.max(frame.line - 1, 0),
      Math.max(frame.column - 1, 0),
    );
    await vscode.window.showTextDocument(repls.names.uriOf(frame.file), {
      selection: new vscode.Range(position, position),
    });
  };

  return [
    registerCommand('gloss.openFrame', (address: NoteAddress, link: number, index: number) =>
      open(framesOf(address, link)[index]),
    ),
    registerCommand('gloss.showStack', async (address: NoteAddress, link: number) => {
      const items = framesOf(address, link).map((frame) => ({
        frame,
        label: plainLabel(oneLine(frame.name ?? '<anonymous>')),
        description: plainLabel(`${repls.names.labelOf(frame.file)}:${frame.line}:${frame.column}`),
      }));
      const choice = await vscode.window.showQuickPick(items, {
        placeHolder: 'Go to a frame',
        matchOnDescription: true,
      });
      await open(choice?.frame);
    }),
  ];
}
