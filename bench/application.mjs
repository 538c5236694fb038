// A server's throughput under `gloss start` and `gloss dev`, and its start.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import path from 'node:path';
import { inCheckout } from '../scripts/checkout.mjs';
import { linkPackages } from '../test/support/real-projects.mjs';
import { inFolder, inTurns } from './measure.mjs';

const CLI = inCheckout('dist/cli.js');
const FILES = {
  'package.json': { scripts: { dev: 'node express.mjs' } },
  'express.mjs': `import express from 'express';
import { render } from './render.mjs';
const app = express();
let served = 0;
app.get('/items', (request, response) => {
  const order = { url: request.url, served: ++served }; //?
  response.type('json').send(render(order.url, order.served));
});
const server = app.listen(0, '127.0.0.1', () => console.log(String(server.address().port)));`,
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

const optionsIn = (root) => ({
  cwd: root,
  env: { ...process.env, GLOSS_HOME: path.join(root, 'state') },
  stdio: ['ignore', 'pipe', 'inherit'],
});

async function withServer(root, args, use) {
  const child = spawn(process.execPath, args, optionsIn(root));
  try {
    const port = Number(await once(child.stdout, 'data'));
    await load(port, 1000);
    return await use(() => load(port, 150));
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

async function compare(root, file, started, figure) {
  const pairs = [];
  while (pairs.length < 4) {
    pairs.push(
      await withServer(root, [file], (node) =>
        withServer(root, [CLI, ...started, file], (gloss) => inTurns(12, { node, gloss })),
      ),
    );
  }
  const [gloss, peer] = ['gloss', 'node'].map((name) => pairs.flatMap((pair) => pair[name]));
  return {
    figure,
    unit: 'requests/s',
    gloss,
    against: 'plain Node',
    peer,
    target: 0.9,
    atLeast: true,
  };
}

/** Until it listens. Both go through npm, as a dev script does. */
async function startOf(root, command, args) {
  const start = performance.now();
  const child = spawn(command, args, { ...optionsIn(root), detached: true });
  for await (const data of child.stdout) if (/^\d+$/m.test(data)) break;
  const time = performance.now() - start;
  process.kill(-child.pid);
  await once(child, 'exit');
  return time;
}

export default () =>
  inFolder(FILES, async (root) => {
    await linkPackages(root, 'servers');
    return [
      await compare(root, 'server.mjs', ['start'], 'a server under `gloss start`'),
      await compare(
        root,
        'express.mjs',
        ['dev', '--', process.execPath],
        'Express under `gloss dev`, with a `//?` in its handler',
      ),
      {
        figure: 'its start under `gloss dev`',
        against: '`npm run dev`',
        target: 1.2,
        ...(await inTurns(9, {
          gloss: () => startOf(root, process.execPath, [CLI, 'dev']),
          peer: () => startOf(root, 'npm', ['run', 'dev']),
        })),
      },
    ];
  });
