// Carries each page's messages over Vite's own socket, so a page needs no further port.
import { HOT_EVENT, MAX_PAGE_MESSAGE } from '../../protocol/dev';
import type { Request } from '../../protocol/worker-messages';
import type { Channel, HubLink } from './hub-link';
import type { ChunkModules } from './vite-chunks';
import type { HotClient, ViteServer } from './vite-types';

export function relayPages(server: ViteServer, link: HubLink, chunks: ChunkModules): void {
  const channels = new WeakMap<HotClient, Channel>();
  const urlOf = (chunk: Parameters<ChunkModules['add']>[0]): string =>
    server.config.base + chunks.add(chunk).slice(1);

  function withModules(request: Request): Request {
    if (request.type === 'run') return { ...request, url: urlOf(request.chunk) };
    if (request.type !== 'logpoints') return request;
    return {
      ...request,
      logpoints: request.logpoints.map((each) => ({ ...each, url: urlOf(each.chunk) })),
    };
  }

  function open(client: HotClient): Channel {
    const serve = (request: Request): void =>
      client.send(HOT_EVENT, JSON.stringify(withModules(request)));
    const channel = link.open('page', { serve, closed() {} });
    client.socket.on('close', channel.close);
    channels.set(client, channel);
    return channel;
  }

  server.ws.on(HOT_EVENT, (text, client) => {
    const channel = channels.get(client) ?? open(client);
    if (typeof text === 'string' && text.length <= MAX_PAGE_MESSAGE) channel.write(text);
    else channel.close();
  });
}
