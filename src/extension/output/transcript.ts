import type { Output } from '../../engine/api/host-types';
import { AnsiFilter } from '../text/ansi-filter';

interface Writer {
  readonly name: string;
}

/** Joins the streams of several Repls into one plain text, to be taken in batches. */
export class Transcript {
  readonly #filters = new WeakMap<Writer, Record<Output['stream'], AnsiFilter>>();
  #lastWriter: Writer | undefined;
  #isAtLineStart = true;
  #text = '';

  add(writer: Writer, { stream, text }: Output): void {
    const filters = this.#filters.get(writer) ?? {
      stdout: new AnsiFilter(),
      stderr: new AnsiFilter(),
      gloss: new AnsiFilter(),
    };
    this.#filters.set(writer, filters);
    const plain = filters[stream].push(text);
    if (plain === '') return;
    if (this.#lastWriter && this.#lastWriter !== writer) this.#addLine(`── ${writer.name} ──`);
    this.#lastWriter = writer;
    if (stream === 'gloss') {
      this.#addLine(`[Gloss] ${plain.trim()}`);
    } else {
      this.#text += plain;
      this.#isAtLineStart = plain.endsWith('\n');
    }
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text;
  }

  #addLine(line: string): void {
    this.#text += `${this.#isAtLineStart ? '' : '\n'}${line}\n`;
    this.#isAtLineStart = true;
  }
}
