// A server's throughput under `gloss start`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';
import { inCheckout } from '../scripts/checkout.mjs';
import { inFolder, inTurns } from './measure.mjs';

const FILES = {
  'server.mjs': `import http from 'node:http';
import { render } from './render.mjs';
let served = 0;
function handle(request, response) {
  response.setHeader('content-type', 'application/json');
  response.end(render(request.url, ++served));
}
const server = http.createServer(handle).listen(0, '127.0.0.1', () => console.log(String(server.address().port)));`,
  'render.mjs': `const items = Array.from({ length: 20 }, (_, id) => ({ id, price: id * 3 }));
export const render = (url, served) => JSON.stringify({ url, served, items: items.filter(({ id }) => id % 2) }) + '\\0';`,
};
const CONNECTIONS = 8;
/** Requests go in batches, so that the server is what limits the rate, and not this client. */
const BATCH = 16;

async function load(port, milliseconds) {
  const requests = 'GET /items HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(BATCH);
  const end = performance.now() + milliseconds;
  let answered = 0;
  async function connection() {
    const socket = net.connect(port, '127.0.0.1');
    let waiting = BATCH;
    socket.write(requests);
    for await (const data of socket) {
      for (let at = data.indexOf(0); at >= 0; at = data.indexOf(0, at + 1)) waiting--;
      if (waiting > 0) continue;
      answered += waiting = BATCH;
      if (performance.now() > end) return;
      socket.write(requests);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return answered / (milliseconds / 1000);
}

async function withServer(root, args, use) {
  const env = { ...process.env, GLOSS_HOME: path.join(root, 'state') };
  const child = spawn(process.execPath, args, {
    cwd: root,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const port = Number(await once(child.stdout, 'data'));
    await load(port, 1000);
    return await use(() => load(port, 150));
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

export default () =>
  inFolder(FILES, async (root) => {
    const pairs = [];
    while (pairs.length < 4) {
      const started = [inCheckout('dist/cli.js'), 'start', 'server.mjs'];
      pairs.push(
        await withServer(root, ['server.mjs'], (node) =>
          withServer(root, started, (gloss) => inTurns(12, { node, gloss })),
        ),
      );
    }
    const [gloss, peer] = ['gloss', 'node'].map((name) => pairs.flatMap((pair) => pair[name]));
    return [
      {
        figure: 'a server under `gloss start`',
        unit: 'requests/s',
        gloss,
        against: 'plain Node',
        peer,
        target: 0.9,
        atLeast: true,
      },
    ];
  });
