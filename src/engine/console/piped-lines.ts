// A console on a pipe.
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { commandIn, firstCode, isInterrupting, type InputEnds } from './input-ends';
import type { Lines, Reply, Streams } from './lines';

/** A script may wait for a result before it writes more, so the next line is not waited for long. */
const NEXT_LINE_MS = 25;

export class PipedLines implements Lines {
  private readonly reader;
  private readonly waiting: string[] = [];
  private readonly arrivals = new EventEmitter();
  /** A program's question gets a line before the console does. */
  private readonly readers: ((reply: Reply) => void)[] = [];
  private unfinished: string[] = [];
  private hasEnded = false;

  constructor(
    private readonly streams: Streams,
    private readonly ends: InputEnds,
  ) {
    this.reader = createInterface({ input: streams.input, terminal: false, crlfDelay: Infinity })
      .on('line', (given) => {
        const line = given.replace(/^\uFEFF/, '');
        if (this.readers.length) this.readers.pop()!(line);
        else this.waiting.push(line);
        this.arrivals.emit('change');
      })
      .on('close', () => {
        this.hasEnded = true;
        for (const resolve of this.readers.splice(0)) resolve({ key: 'closed' });
        this.arrivals.emit('change');
      });
  }

  async readInput(): Promise<Reply> {
    for (;;) {
      const line = await this.readLine();
      if (typeof line !== 'string') return this.unfinished.length ? this.takeUnfinished() : line;
      if (this.unfinished.length ? isInterrupting(line) : commandIn(line)) return line;
      this.unfinished.push(line);
      const code = this.unfinished.join('\n');
      if (!(await this.ends.isUnfinished(code)) && !(await this.goesOn(code)))
        return this.takeUnfinished();
    }
  }

  async readBlock(): Promise<Reply> {
    const lines: string[] = [];
    for (let line; typeof (line = await this.readLine()) === 'string';) lines.push(line);
    return lines.join('\n');
  }

  readAnswer(_: string, withdrawn: AbortSignal): Promise<Reply> {
    return this.readLine(withdrawn);
  }

  dropUnfinished(): void {
    this.unfinished = [];
  }

  write(text: string, isError = false): void {
    this.streams[isError ? 'errors' : 'output'].write(text);
  }

  say(text: string, isError = false): void {
    this.write(`${text}\n`, isError);
  }

  close(): void {
    this.waiting.length = 0;
    this.reader.close();
  }

  private takeUnfinished(): string {
    return this.unfinished.splice(0).join('\n');
  }

  private async readLine(withdrawn?: AbortSignal): Promise<Reply> {
    if (this.waiting.length || this.hasEnded) return this.waiting.shift() ?? { key: 'closed' };
    return new Promise((resolve) => {
      this.readers.push(resolve);
      withdrawn?.addEventListener('abort', () => {
        if (this.readers.includes(resolve)) this.readers.splice(this.readers.indexOf(resolve), 1);
        resolve({ key: 'cancel' });
      });
    });
  }

  /** Whether the next line of code belongs to this code. */
  private async goesOn(code: string): Promise<boolean> {
    if (!firstCode(this.unfinished)) return false;
    do {
      const next = firstCode(this.waiting);
      if (next !== undefined) return this.ends.continues(code, next);
    } while (await this.comesSoon());
    return false;
  }

  private async comesSoon(): Promise<boolean> {
    if (this.hasEnded) return false;
    const { length } = this.waiting;
    const signal = AbortSignal.timeout(NEXT_LINE_MS);
    // On a busy machine the timer can fire before the pipe has been read again.
    await once(this.arrivals, 'change', { signal }).catch(() => nextTurn());
    return this.waiting.length > length;
  }
}
