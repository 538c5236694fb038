// The worker's end of its pipes, or inside an application, of its ports.
import fs from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { receiveMessageOnPort } from 'node:worker_threads';
import type { ApplicationWiring } from '../protocol/application';
import { LineReader } from '../protocol/line-reader';
import {
  PIPES,
  RESTRICTED,
  type Question,
  type Questions,
  type Request,
  type WorkerEvent,
} from '../protocol/worker-messages';
import { application, Buffer, process } from './realm';

const { readSync, writeSync } = fs;
const { from: encode } = Buffer;

let unsent = '';

/** Queues an event for the next `send`. Flush before the program runs: it may never give way. */
export function queue(event: WorkerEvent): void {
  // The leading break ends a line that an interrupt cut short.
  unsent += `\n${JSON.stringify(event)}\n`;
}

export function flush(): void {
  if (!unsent) return;
  if (application) {
    application.messages.postMessage(unsent);
    unsent = '';
    return;
  }
  const bytes = Reflect.apply(encode, Buffer, [unsent]) as Uint8Array;
  unsent = '';
  try {
    for (let done = 0; done < bytes.length;) done += writeSync(PIPES.events, bytes, done);
  } catch {
    // The host has gone, and the control thread is ending this process.
  }
}

export function send(event: WorkerEvent): void {
  queue(event);
  flush();
}

class Inbox<Message> {
  readonly buffer = Buffer.allocUnsafeSlow(1 << 16);
  readonly messages: Message[] = [];
  private readonly decoder = new StringDecoder();
  private readonly lines = new LineReader();

  take(size: number): void {
    const bytes = new Uint8Array(this.buffer.buffer, 0, size);
    for (const line of this.lines.read(this.decoder.write(bytes as Buffer))) {
      try {
        if (line) this.messages.push(JSON.parse(line) as Message);
      } catch {
        // An interrupt cut the reading of an answer short. Nobody waits for it any more.
      }
    }
  }
}

interface Answer {
  id: number;
  output: unknown;
}

const answers = new Inbox<Answer>();
let lastQuestion = 0;

export function ask<Name extends keyof Questions>(
  name: Name,
  input: Parameters<Questions[Name]>[0],
): ReturnType<Questions[Name]> {
  const id = ++lastQuestion;
  send({ type: 'question', id, name, input } as Question);
  for (;;) {
    const answer = answers.messages.splice(0).find((message) => message.id === id);
    if (answer) return answer.output as ReturnType<Questions[Name]>;
    if (application) awaitMessage(application);
    else awaitBytes();
  }
}

function awaitMessage({ answers: port, answerCount }: ApplicationWiring): void {
  const seen = Atomics.load(answerCount, 0);
  const received = receiveMessageOnPort(port);
  if (received) answers.messages.push(JSON.parse(received.message as string) as Answer);
  else if (seen < 0) throw new Error('Gloss’s thread in this application has stopped.');
  else Atomics.wait(answerCount, 0, seen);
}

function awaitBytes(): void {
  let size = -1;
  try {
    size = readSync(PIPES.answers, answers.buffer, 0, answers.buffer.length, null);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EINTR') throw error;
  }
  if (size === 0) throw new Error('The editor has closed.');
  if (size > 0) answers.take(size);
}

export function listen(
  onRequest: (request: Request) => void,
  onEnd: () => void,
): { ref(): unknown; unref(): unknown } {
  if (application)
    return application.messages.on('message', (line: string) =>
      onRequest(JSON.parse(line) as Request),
    );
  const inbox = new Inbox<Request>();
  // `onread` goes around Node's streams, which use built-ins that the program can break.
  const onread = {
    buffer: inbox.buffer,
    callback(size: number): boolean {
      inbox.take(size);
      for (let next = inbox.messages.shift(); next; next = inbox.messages.shift()) onRequest(next);
      return true;
    },
  };
  const isRestricted = process.argv.splice(2).includes(RESTRICTED);
  const options = {
    fd: isRestricted ? 0 : PIPES.requests,
    readable: true,
    writable: false,
    onread,
  };
  return new Socket(options as SocketConstructorOpts).on('error', onEnd).on('end', onEnd).resume();
}
