// The gate on sockets. TLS passes it as plain text, before it is encrypted.
import dgram from 'node:dgram';
import net from 'node:net';
import path from 'node:path';
import { currentSites } from '../../../runtime/code/call-sites';
import { patch, type Callable } from '../../../runtime/function-text';
import { asOwner } from '../../../runtime/code/ownership';
import { realm } from '../../../runtime/realm';
import { Buffer } from '../../host/node';
import { addressOf, addressOfUrl, destinationOf, isSafeMethod, sending } from './addresses';
import { Conversation } from './conversation';
import { currentSponsor } from './sponsors';

type Chunk = { chunk: Buffer | string; encoding: BufferEncoding };

const conversations = new WeakMap<object, Conversation>();

const isForHttp = (): boolean =>
  currentSites(12).some((site) =>
    /^node:(_http_|https?$|internal\/(deps\/undici|http2))/.test(site.getFileName() ?? ''),
  );

function connected(socket: net.Socket, address: string): void {
  const sponsor = currentSponsor();
  conversations.set(socket, new Conversation(socket, address, sponsor ?? null));
  if (!sponsor) return;
  const { effects } = sponsor.file;
  effects.asked(sponsor, address);
  effects.resources.connect(address, socket);
  if (sponsor.isPermitted && !effects.resources.isServing(address) && !isForHttp())
    effects.connections.add(socket, address);
}

/** TLS may be put on a socket that is connected already. */
function conversationOf(socket: net.Socket): Conversation | undefined {
  const known = conversations.get(socket);
  const parent = !known && (Reflect.get(socket, '_parent') as object | null);
  const inner = parent && conversations.get(parent);
  if (inner) conversations.set(socket, new Conversation(socket, inner.address, inner.opener));
  return conversations.get(socket);
}

function guardWrites(): void {
  const { prototype } = net.Socket;
  const writeAll = Reflect.get(prototype, '_writev') as Callable;
  const guard = (
    socket: net.Socket,
    chunks: Chunk[],
    done: () => void,
    asItIs: () => unknown,
  ): unknown => {
    const conversation = conversationOf(socket);
    if (!conversation) return asItIs();
    const parts = chunks.map(({ chunk, encoding }) =>
      typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
    );
    const bytes = parts.length === 1 ? parts[0]! : Buffer.concat(parts);
    const sent = bytes.length ? conversation.write(bytes) : [bytes];
    if (!sent) return undefined;
    if (sent[0] === bytes) return asItIs();
    if (!sent.length) return done();
    return writeAll.call(
      socket,
      sent.map((chunk) => ({ chunk, encoding: 'buffer' })),
      done,
    );
  };
  patch(
    prototype,
    '_write',
    (original) =>
      function (...args) {
        const [chunk, encoding, done] = args as [Chunk['chunk'], BufferEncoding, () => void];
        return guard(this as net.Socket, [{ chunk, encoding }], done, () =>
          original.apply(this, args),
        );
      },
  );
  patch(
    prototype,
    '_writev',
    (original) =>
      function (...args) {
        return guard(this as net.Socket, args[0] as Chunk[], args[1] as () => void, () =>
          original.apply(this, args),
        );
      },
  );
}

function guardServers(): void {
  patch(
    net.Server.prototype,
    'listen',
    (original) =>
      function (...args) {
        const server = this as net.Server;
        const sponsor = currentSponsor();
        const listening = (): void => {
          const bound = server.address();
          const address =
            typeof bound === 'string' ? path.resolve(bound) : addressOf('', bound?.port);
          sponsor!.file.effects.listened(sponsor!, address);
        };
        if (sponsor)
          server.prependOnceListener('listening', () => asOwner(sponsor.turn.execution, listening));
        return original.apply(this, args);
      },
  );
}

/** Its frames go past the socket's JavaScript. */
export function guardHttp2(http2: object): void {
  patch(http2, 'connect', (connect) => (...args) => {
    const session = connect(...args) as object;
    const [authority] = args as [string | URL];
    const address = addressOfUrl(
      typeof authority === 'string' ? new realm.global.URL(authority) : authority,
    );
    patch(session, 'request', (original) => (headers, ...rest) => {
      const { ':method': method = 'GET', ':path': route = '/' } = (headers ?? {}) as Record<
        string,
        string
      >;
      const sponsor = currentSponsor();
      sponsor?.file.effects.asked(sponsor, address);
      if (sponsor && !isSafeMethod(method) && !sponsor.file.effects.resources.isServing(address))
        sponsor.file.effects.pin(sponsor, { action: sending(method, route, address), holds: true });
      return original.call(session, headers, ...rest);
    });
    return session;
  });
}

export function guardNetwork(): void {
  patch(
    net.Socket.prototype,
    'connect',
    (original) =>
      function (...args) {
        connected(this as net.Socket, destinationOf(args));
        return original.apply(this, args);
      },
  );
  guardWrites();
  guardServers();
  patch(
    dgram.Socket.prototype,
    'send',
    (original) =>
      function (...args) {
        const sponsor = currentSponsor();
        sponsor?.file.effects.pin(sponsor, DATAGRAM);
        return original.apply(this, args);
      },
  );
}

const DATAGRAM = { action: 'send a datagram', holds: true };
