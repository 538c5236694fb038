// A worker's end of the pipes that join it to the engine's process.
import fs from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { LineReader } from '../../protocol/line-reader';
import { PIPES, RESTRICTED, type Request } from '../../protocol/worker-messages';
import { withRealFiles } from './bindings';
import { Buffer, process } from './node';
import type { Answer, Listening, Transport } from './transport';

const { readSync, writeSync } = fs;
const { from: encode } = Buffer;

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

function write(lines: string): void {
  const bytes = Reflect.apply(encode, Buffer, [lines]) as Uint8Array;
  try {
    withRealFiles(() => {
      for (let done = 0; done < bytes.length;) done += writeSync(PIPES.events, bytes, done);
    });
  } catch {
    // The engine has gone, and the control thread is ending this process.
  }
}

function awaitBytes(answers: Inbox<Answer>): void {
  let size = -1;
  try {
    size = withRealFiles(() =>
      readSync(PIPES.answers, answers.buffer, 0, answers.buffer.length, null),
    );
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EINTR') throw error;
  }
  if (size === 0) throw new Error('The editor has closed.');
  if (size > 0) answers.take(size);
}

function listen(onRequest: (request: Request) => void, onEnd: () => void): Listening {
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
  // The program's own arguments follow the `--`.
  const isRestricted = process.argv.splice(2, process.argv.indexOf('--') - 1).includes(RESTRICTED);
  const options = {
    fd: isRestricted ? 0 : PIPES.requests,
    readable: true,
    writable: false,
    onread,
  };
  return new Socket(options as SocketConstructorOpts).on('error', onEnd).on('end', onEnd).resume();
}

export function overPipes(): Transport {
  const answers = new Inbox<Answer>();
  return {
    write,
    listen,
    awaitAnswer(id) {
      for (; ; awaitBytes(answers)) {
        const answer = answers.messages.splice(0).find((message) => message.id === id);
        if (answer) return answer.output;
      }
    },
  };
}
