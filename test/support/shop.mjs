// A server outside the program, which keeps the requests that change something.
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';

/** For a suite. `changes` starts empty in each test, and a response is its length. */
export function sharedShop() {
  const shop = { changes: [], url: '' };
  const server = http.createServer(async (request, response) => {
    const body = await text(request);
    if (request.method !== 'GET')
      shop.changes.push(`${request.method} ${request.url} ${body}`.trim());
    response.end(String(shop.changes.length));
  });
  before(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    shop.url = `http://127.0.0.1:${server.address().port}`;
  });
  beforeEach(() => (shop.changes.length = 0));
  after(() => server.close().closeAllConnections());
  return shop;
}
