import { stripVTControlCharacters } from 'node:util';
import type { Output } from '../engine/api/host-types';
import { harmless } from './annotate';

const MAX_KEPT = 100_000;

/** Prints what the program wrote that has no line in the file to stand beside. */
export class LinelessOutput {
  /** The end of what it has printed, for a screen that is cleared. */
  recent = '';
  private readonly openLines = new Set<NodeJS.WriteStream>();

  /** With `isAside`, the standard output is kept for something that a program may read. */
  constructor(private readonly isAside: boolean) {}

  print({ stream: name, text }: Output): void {
    const stream = name === 'stdout' && !this.isAside ? process.stdout : process.stderr;
    // A line's end can come in two pieces.
    const lines = stripVTControlCharacters(text).replace(/\r(?=\n|$)/g, '');
    const plain = harmless(lines.replaceAll('\r', '\n'));
    if (!plain) return;
    stream.write(plain);
    this.recent = (this.recent + plain).slice(-MAX_KEPT);
    this.openLines[plain.endsWith('\n') ? 'delete' : 'add'](stream);
  }

  /** What Gloss prints next starts on a line of its own. */
  endLines(): void {
    for (const stream of this.openLines) stream.write('\n');
    this.openLines.clear();
    this.recent = this.recent.replace(/[^\n]$/, '$&\n');
  }
}
