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

let plan: StdinPlan = { canAsk: false };
let stream: Readable | undefined;
/** The stream has room for a line. */
let isWanted = false;
let isAsking = false;
let hasEnded = false;
let poll: NodeJS.Timeout | undefined;
let dropUnread = (): void => {};

/** A run from an empty scope gets a stream that nobody listens to yet, and so does any after the end. */
export function planStdin(next: StdinPlan, isFresh: boolean): void {
  plan = next;
  if (isFresh || next.answers) dropUnread();
  if (!hasEnded && !(isFresh && next.answers)) return serveSoon();
  stopAsking();
  stream = undefined;
  isWanted = hasEnded = false;
}

function nextAnswer(): string | undefined {
  const line = plan.answers?.shift();
  if (line === undefined && plan.answers && currentPrompt()) {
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

const mustAsk = (): boolean => plan.canAsk && !plan.answers;

function serve(): void {
  clearTimeout(poll);
  if (!stream || !isWanted) return;
  const isWaiting = wantsInput(stream);
  if (isWaiting && !mustAsk()) return push(nextAnswer());
  if (isWaiting !== isAsking) {
    isAsking = isWaiting;
    flushReports();
    send({ type: 'wantsInput', prompt: isWaiting ? currentPrompt() : undefined });
  }
  // No event tells that a listener has come or gone.
  if (stream.readableFlowing || isWaiting) poll = later(POLL_MS, serve);
}

function serveSoon(): void {
  if (stream) setImmediate(serve);
}

function push(line: string | undefined): void {
  isWanted = false;
  hasEnded = line === undefined;
  asOwner(runningStatements.at(-1), () => stream?.push(line ?? null));
}

export function giveInput(line: string | undefined): void {
  if (!isAsking) return;
  isAsking = false;
  endPrompt();
  push(line);
}

/** A question that the interrupted program had asked is left unanswered. */
export function stopAsking(): void {
  clearTimeout(poll);
  if (!isAsking) return;
  send({ type: 'wantsInput' });
  endPrompt();
  if (stream) dropQuestions(stream);
  isAsking = false;
}

function createStream(): Readable {
  const { Readable: Stream } = require('node:stream') as typeof import('node:stream');
  watchReadline(serveSoon);
  const made = new Stream({
    highWaterMark: 0,
    read() {
      if (made !== stream) return;
      isWanted = true;
      serveSoon();
    },
  });
  made.on('resume', serveSoon).on('newListener', (event: string, listener: () => void) => {
    if (event === 'data' || event === 'readable' || event === 'end') {
      track(findOwner(), {
        isOpen: () => made === stream,
        close(done) {
          if (!made.off(event, listener).listenerCount('data')) made.pause();
          done();
        },
      });
    }
  });
  return Object.assign(made, { fd: 0, ref: () => made, unref: () => made });
}

function blockForLine(): string | undefined {
  if (!mustAsk()) return nextAnswer();
  flushReports();
  const { line, isInterrupted } = ask('input', { prompt: currentPrompt() });
  endPrompt();
  // The interrupt that is on its way ends this loop, and the program sees no false end of its input.
  if (isInterrupted) for (;;);
  return line;
}

export function provideStdin(): void {
  Object.defineProperty(process, 'stdin', {
    get: () => (stream ??= createStream()),
    configurable: true,
    enumerable: true,
  });
  dropUnread = provideBlockingReads(blockForLine);
}
