// The way into an application: a socket that only its owner can open, and that asks for a token.
import type { Socket } from 'node:net';
import { hostname } from 'node:os';
import { LineReader } from '../../protocol/line-reader';
import type { HostedRepl } from '../api/host-types';
import { Clients } from './clients';
import { ENDPOINT_VERSION, writeEndpoint, type Endpoint } from './endpoint-files';
import { MAX_GREETING, MAX_MESSAGE, sendLine, type Call, type Greeting } from './messages';
import { isToken, listenPrivately, newToken } from './private-socket';

const GREETING_MS = 5000;

function admit(socket: Socket, token: string, clients: Clients): void {
  const lines = new LineReader();
  let isAdmitted = false;
  let unended = 0;
  const refuse = (reason: string): void => {
    sendLine(socket, { type: 'refused', reason });
    // What is still on its way is read and dropped, or the client would get a reset for a reason.
    socket.off('data', read).end().resume();
    setTimeout(() => socket.destroy(), 1000);
  };
  const limit = setTimeout(refuse, GREETING_MS, 'No token came.');

  function greet({ token: given, version }: Greeting): void {
    clearTimeout(limit);
    if (!isToken(given, token)) return refuse('The token is wrong.');
    if (version !== ENDPOINT_VERSION)
      return refuse('The application runs another version of Gloss.');
    isAdmitted = true;
    clients.join(socket);
  }

  function read(text: string): void {
    const complete = lines.read(text);
    unended = complete.length ? text.length - text.lastIndexOf('\n') : unended + text.length;
    const isOver = (length: number): boolean => length > (isAdmitted ? MAX_MESSAGE : MAX_GREETING);
    const refuseSize = (): void =>
      refuse(
        `The message is over the limit of ${isAdmitted ? MAX_MESSAGE : MAX_GREETING} characters.`,
      );
    for (const line of complete) {
      if (!socket.writable) return undefined;
      if (isOver(line.length)) return refuseSize();
      try {
        if (isAdmitted) clients.serve(socket, JSON.parse(line) as Call);
        else greet(JSON.parse(line) as Greeting);
      } catch {
        return refuse('That is not a message of Gloss’s.');
      }
    }
    return isOver(unended) && socket.writable ? refuseSize() : undefined;
  }

  socket
    .setEncoding('utf8')
    .on('data', read)
    .on('error', () => {})
    .on('close', () => clearTimeout(limit));
}

/** `paths` are to be removed when the application ends. */
export async function serveRepl(
  repl: HostedRepl,
  described: Omit<Endpoint, 'version' | 'host' | 'pid' | 'socket' | 'token'>,
): Promise<{ paths: string[]; close(): void }> {
  const token = newToken();
  const clients = new Clients(repl);
  const { server, socket, folder } = await listenPrivately((client) =>
    admit(client, token, clients),
  );
  const file = writeEndpoint({
    version: ENDPOINT_VERSION,
    host: hostname(),
    pid: process.pid,
    ...described,
    records: repl.target.can.record,
    socket,
    token,
  });
  return {
    paths: folder ? [file, folder] : [file],
    close() {
      server.close();
      clients.close();
    },
  };
}
