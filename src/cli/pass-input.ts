import type { HostedRepl } from '../engine/api/host-types';
import { harmless } from './annotate';

/** Hands this process's standard input to the program, if that asks. Returns what ends this. */
export function passInput(repl: HostedRepl): () => void {
  let pieces: AsyncIterator<string, undefined> | undefined;
  repl.askWith(async (prompt) => {
    if (process.stdin.isTTY) process.stderr.write(harmless(prompt));
    pieces ??= process.stdin.setEncoding('utf8')[Symbol.asyncIterator]();
    return (await pieces.next().catch(() => undefined))?.value;
  });
  return () => void (pieces && process.stdin.destroy());
}
