// A socket that only its owner can open.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdtempSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** The longest path that macOS lets a socket have. */
const MAX_SOCKET_PATH = 100;

export const newToken = (): string => randomBytes(32).toString('hex');

export function isToken(given: unknown, token: string): boolean {
  const [theirs, ours] = [Buffer.from(typeof given === 'string' ? given : ''), Buffer.from(token)];
  return theirs.length === ours.length && timingSafeEqual(theirs, ours);
}

/** `folder` is to be removed in the end. */
export async function listenPrivately(
  onClient: (client: Socket) => void,
): Promise<{ server: Server; socket: string; folder: string | undefined }> {
  const base =
    tmpdir().length + '/gloss-door-XXXXXX/door'.length > MAX_SOCKET_PATH ? '/tmp' : tmpdir();
  // `mkdtemp` makes a folder that only its owner can enter.
  const folder =
    process.platform === 'win32' ? undefined : mkdtempSync(path.join(base, 'gloss-door-'));
  const socket = folder
    ? path.join(folder, 'door')
    : `\\\\.\\pipe\\gloss-door-${randomBytes(16).toString('hex')}`;
  const server = createServer(onClient);
  await once(server.listen({ path: socket, exclusive: true }), 'listening');
  server.on('error', () => {});
  if (folder) chmodSync(socket, 0o600);
  return { server, socket, folder };
}
