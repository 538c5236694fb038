// Where a console's lines come from and its output goes: what a terminal and a pipe have in common.
import { createInterface } from 'node:readline';

export interface Streams {
  input: NodeJS.ReadableStream & { setRawMode?(isRaw: boolean): unknown };
  output: NodeJS.WritableStream & { columns?: number };
  errors: NodeJS.WritableStream;
}

/** Ctrl+C and Ctrl+D at a prompt, and the end of the input for good. */
export type Key = 'cancel' | 'end' | 'closed';
export type Reply = string | { key: Key; hadText?: boolean };

export abstract class Lines {
  private readonly typed: Reply[] = [];
  /** A program's question comes on top of the console's own prompt. */
  private readonly readers: { prompt: string; resolve(reply: Reply): void }[] = [];
  private isClosed = false;

  abstract write(text: string, isError?: boolean): void;
  /** As `write`, on lines of its own. */
  abstract say(text: string, isError?: boolean): void;
  protected abstract showPrompt(prompt: string | undefined): void;

  read(prompt: string, withdrawn?: AbortSignal): Promise<Reply> {
    const ready = this.typed.shift() ?? (this.isClosed ? { key: 'closed' as const } : undefined);
    if (ready !== undefined) return Promise.resolve(ready);
    return new Promise((resolve) => {
      const reader = { prompt, resolve };
      this.readers.push(reader);
      withdrawn?.addEventListener('abort', () => {
        if (!this.readers.includes(reader)) return;
        this.readers.splice(this.readers.indexOf(reader), 1);
        resolve({ key: 'cancel' });
        this.showPrompt(this.prompt);
      });
      this.showPrompt(prompt);
    });
  }

  close(): void {
    this.isClosed = true;
    for (const { resolve } of this.readers.splice(0)) resolve({ key: 'closed' });
  }

  /** Nothing while nobody waits for a line. */
  protected get prompt(): string | undefined {
    return this.readers.at(-1)?.prompt;
  }

  protected give(reply: Reply): void {
    const reader = this.readers.pop();
    if (reader) reader.resolve(reply);
    else this.typed.push(reply);
    this.showPrompt(this.prompt);
  }

  protected dropTyped(): void {
    this.typed.length = 0;
  }
}

export class PipedLines extends Lines {
  private readonly reader;

  constructor(private readonly streams: Streams) {
    super();
    this.reader = createInterface({ input: streams.input, terminal: false, crlfDelay: Infinity })
      .on('line', (line) => this.give(line.replace(/^\uFEFF/, '')))
      .on('close', () => super.close());
  }

  write(text: string, isError = false): void {
    this.streams[isError ? 'errors' : 'output'].write(text);
  }

  say(text: string, isError = false): void {
    this.write(`${text}\n`, isError);
  }

  override close(): void {
    this.dropTyped();
    this.reader.close();
  }

  protected showPrompt(): void {}
}
