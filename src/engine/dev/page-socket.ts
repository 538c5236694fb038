// Gloss's own socket for pages, where their dev server's cannot carry its messages. It listens on
// loopback alone, and a page gets no further than its first message without the token.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { MAX_PAGE_MESSAGE } from '../../protocol/dev';
import type { ServedTargets } from './served-targets';

const LOCAL_ORIGIN = /^https?:\/\/(127(\.\d+){3}|\[::1\]|0\.0\.0\.0|([\w-]+\.)*localhost)(:\d+)?$/;
const MAX_CLIENTS = 50;

export interface PageSocket {
  address: string;
  close(): void;
}

export async function listenForPages(
  targets: ServedTargets,
  onStranger: () => void,
): Promise<PageSocket> {
  const { WebSocketServer } = await import('ws');
  const server = new WebSocketServer({
    host: '127.0.0.1',
    port: 0,
    maxPayload: 3 * MAX_PAGE_MESSAGE,
    verifyClient({ origin }: { origin: string }): boolean {
      if (!LOCAL_ORIGIN.test(origin)) onStranger();
      return LOCAL_ORIGIN.test(origin) && server.clients.size < MAX_CLIENTS;
    },
  });
  server.on('connection', (socket) => {
    const incoming = targets.acceptPage({
      send: (request) => socket.send(JSON.stringify(request)),
      close: () => socket.terminate(),
    });
    socket.on('message', (data) => incoming.text((data as Buffer).toString()));
    socket.on('close', incoming.closed).on('error', () => {});
  });
  await once(server, 'listening');
  server.on('error', () => {});
  return {
    address: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      for (const client of server.clients) client.terminate();
      server.close();
    },
  };
}
