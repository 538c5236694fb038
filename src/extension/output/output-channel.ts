import * as vscode from 'vscode';
import { registerCommand } from '../editor/register-command';
import { Throttle } from '../editor/throttle';
import type { Repls } from '../repls/repls';
import { Transcript } from './transcript';

const appendInterval = 100;

export function registerOutput(repls: Repls): vscode.Disposable[] {
  const channel = vscode.window.createOutputChannel('Gloss');
  const transcript = new Transcript();
  const throttle = new Throttle(() => channel.append(transcript.take()), appendInterval);
  return [
    throttle,
    channel,
    repls.onOutput(({ owner, output }) => {
      transcript.add(owner, output);
      throttle.request();
    }),
    registerCommand('gloss.showOutput', () => channel.show(true)),
  ];
}
