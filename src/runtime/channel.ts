// Events and questions for the engine.
import type { Question, Questions, WorkerEvent } from '../protocol/worker-messages';
import { host } from './host';

const { channel } = host;
const outbox = { unsent: '', lastQuestion: 0 };

/** Queues an event for the next `send`. Flush before the program runs: it may never give way. */
export function queue(event: WorkerEvent): void {
  // The leading break ends a line that an interrupt cut short.
  outbox.unsent += `\n${JSON.stringify(event)}\n`;
}

export function flush(): void {
  const lines = outbox.unsent;
  if (!lines) return;
  outbox.unsent = '';
  channel.write(lines);
}

export function send(event: WorkerEvent): void {
  queue(event);
  flush();
}

export function ask<Name extends keyof Questions>(
  name: Name,
  input: Parameters<Questions[Name]>[0],
): ReturnType<Questions[Name]> {
  const id = ++outbox.lastQuestion;
  send({ type: 'question', id, name, input } as Question);
  return channel.awaitAnswer(id) as ReturnType<Questions[Name]>;
}
