// The way into an application: a socket that only its owner can open, and that asks for a token.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdtempSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import path from 'node:path';
import { LineReader } from '../../protocol/line-reader';
import type { HostedRepl } from '../api/host-types';
import { Clients } from './clients';
import { ENDPOINT_VERSION, writeEndpoint, type Endpoint } from './endpoint-files';
import { MAX_GREETING, MAX_MESSAGE, sendLine, type Call, type Greeting } from './messages';

const GREETING_MS = 5000;
/** The longest path that macOS lets a socket have. */
const MAX_SOCKET_PATH = 100;

function isToken(given: unknown, token: string): boolean {
  const [theirs, ours] = [Buffer.from(String(given)), Buffer.from(token)];
  return theirs.length === ours.length && timingSafeEqual(theirs, ours);
}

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

/** Gives the paths to remove when the application ends. */
export async function serveRepl(
  repl: HostedRepl,
  { title, root, main }: Pick<Endpoint, 'title' | 'root' | 'main'>,
): Promise<string[]> {
  const token = randomBytes(32).toString('hex');
  const base =
    tmpdir().length + '/gloss-door-XXXXXX/door'.length > MAX_SOCKET_PATH ? '/tmp' : tmpdir();
  // `mkdtemp` makes a folder that only its owner can enter.
  const folder =
    process.platform === 'win32' ? undefined : mkdtempSync(path.join(base, 'gloss-door-'));
  const socket = folder
    ? path.join(folder, 'door')
    : `\\\\.\\pipe\\gloss-door-${randomBytes(16).toString('hex')}`;
  const clients = new Clients(repl);
  const server = createServer((client) => admit(client, token, clients));
  await once(server.listen({ path: socket, exclusive: true }), 'listening');
  server.on('error', () => {});
  if (folder) chmodSync(socket, 0o600);
  const file = writeEndpoint({
    version: ENDPOINT_VERSION,
    host: hostname(),
    pid: process.pid,
    title,
    root,
    main,
    socket,
    token,
  });
  return folder ? [file, folder] : [file];
}
