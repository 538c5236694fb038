// The program's standard input: scripted answers, or what the user types when asked.
import type { Readable } from 'node:stream';
import type { StdinPlan } from '../../protocol/worker-messages';
import { ask, send } from '../../runtime/channel';
import { asOwner, runningStatements } from '../../runtime/code/ownership';
import { currentPrompt, endPrompt } from '../../runtime/run/logs';
import { flushReports } from '../../runtime/sites';
import { clearTimeout, later, process, setImmediate } from '../host/node';
import { findOwner, track } from '../resources/leftovers';
import { provideBlockingReads } from './blocking-reads';
import { dropQuestions, wantsInput, watchReadline } from './demand';

const POLL_MS = 25;

export class StandardInput {
  private plan: StdinPlan = { canAsk: false };
  private stream: Readable | undefined;
  /** The stream has room for a line. */
  private isWanted = false;
  private isAsking = false;
  private hasEnded = false;
  private poll: NodeJS.Timeout | undefined;
  private dropUnread = (): void => {};

  /** The program waits for a line, which does not keep its event loop alive. */
  get isAwaited(): boolean {
    return this.isAsking || (!!this.stream && !this.hasEnded && wantsInput(this.stream));
  }

  /** A run from an empty scope gets a stream that nobody listens to yet, and so does any after the end. */
  prepare(next: StdinPlan, isFresh: boolean): void {
    this.plan = next;
    if (isFresh || next.answers) this.dropUnread();
    if (!this.hasEnded && !(isFresh && next.answers)) return this.serveSoon();
    this.stopAsking();
    this.stream = undefined;
    this.isWanted = this.hasEnded = false;
  }

  private nextAnswer(): string | undefined {
    const line = this.plan.answers?.shift();
    if (line === undefined && this.plan.answers && currentPrompt()) {
      flushReports();
      send({
        type: 'output',
        stream: 'gloss',
        text: 'The program asks for more than its // @stdin lines give.\n',
      });
    }
    endPrompt(line);
    return line === undefined ? undefined : `${line}\n`;
  }

  private mustAsk(): boolean {
    return this.plan.canAsk && !this.plan.answers;
  }

  private serve(): void {
    clearTimeout(this.poll);
    if (!this.stream || !this.isWanted) return;
    const isWaiting = wantsInput(this.stream);
    if (isWaiting && !this.mustAsk()) return this.push(this.nextAnswer());
    if (isWaiting !== this.isAsking) {
      this.isAsking = isWaiting;
      flushReports();
      send({ type: 'wantsInput', prompt: isWaiting ? currentPrompt() : undefined });
    }
    // No event tells that a listener has come or gone.
    if (this.stream.readableFlowing || isWaiting) this.poll = later(POLL_MS, () => this.serve());
  }

  private serveSoon(): void {
    if (this.stream) setImmediate(() => this.serve());
  }

  private push(line: string | undefined): void {
    this.isWanted = false;
    this.hasEnded = line === undefined;
    asOwner(runningStatements.at(-1), () => this.stream?.push(line ?? null));
  }

  give(line: string | undefined): void {
    if (!this.isAsking) return;
    this.isAsking = false;
    endPrompt();
    this.push(line);
  }

  /** A question that the interrupted program had asked is left unanswered. */
  stopAsking(): void {
    clearTimeout(this.poll);
    if (!this.isAsking) return;
    send({ type: 'wantsInput' });
    endPrompt();
    if (this.stream) dropQuestions(this.stream);
    this.isAsking = false;
  }

  private createStream(): Readable {
    const { Readable: Stream } = require('node:stream') as typeof import('node:stream');
    watchReadline(() => this.serveSoon());
    const made = new Stream({
      highWaterMark: 0,
      read: () => {
        if (made !== this.stream) return;
        this.isWanted = true;
        this.serveSoon();
      },
    });
    made
      .on('resume', () => this.serveSoon())
      .on('newListener', (event: string, listener: () => void) => {
        if (event === 'data' || event === 'readable' || event === 'end') {
          track(findOwner(), {
            isOpen: () => made === this.stream,
            close(done) {
              if (!made.off(event, listener).listenerCount('data')) made.pause();
              done();
            },
          });
        }
      });
    return Object.assign(made, { fd: 0, ref: () => made, unref: () => made });
  }

  private blockForLine(): string | undefined {
    if (!this.mustAsk()) return this.nextAnswer();
    flushReports();
    const { line, isInterrupted } = ask('input', { prompt: currentPrompt() });
    endPrompt();
    // The interrupt that is on its way ends this loop, and the program sees no false end of its input.
    if (isInterrupted) for (;;);
    return line;
  }

  provide(): void {
    Object.defineProperty(process, 'stdin', {
      get: () => (this.stream ??= this.createStream()),
      configurable: true,
      enumerable: true,
    });
    this.dropUnread = provideBlockingReads(() => this.blockForLine());
  }
}
