// What a page, a stranger and a production build get from `gloss dev`, and what becomes of the
// application without it. All of it is tried on servers that these tests start.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import WebSocket from 'ws';
import { describeOnPosix, useDevRun, VITE } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { loadSource } from '../support/load-source.mjs';
import { viteFiles } from '../support/real-projects.mjs';

const html = (head = '') => `${head}<p></p><script type="module" src="/main.js"></script>`;
const files = {
  ...viteFiles(),
  'index.html': html(),
  'strict.html': html(`<meta http-equiv="Content-Security-Policy" content="default-src 'self'">`),
  'main.js': `import { twice } from './twice.js';
import './large.js';
const secret = 21;
console.log('ready', twice(secret));
document.querySelector('p').textContent = 'shown';
document.onclick = (event) => {
  return event.type;
};
export const worker = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });`,
  'twice.js': 'export function twice(n) {\n  console.log(n);\n  return n * 2; //?\n}',
  'worker.js': "import { twice } from './twice.js';\npostMessage(twice(4));",
  'large.js': `console.log('large');${' '.repeat(600_000)}`,
};

const filesBelow = (folder) =>
  fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((each) => each.isFile())
    .map((each) => [each.name, fs.readFileSync(`${each.parentPath}/${each.name}`, 'latin1')]);

describeOnPosix('under gloss dev', function () {
  this.timeout(120_000);
  const run = useDevRun({ set: 'vite8', node: '24', files, command: VITE });
  const noPage = () => eventually(() => assert.deepEqual(run.endpoints(), []));

  /** A client of Vite's socket that is no browser, and says whatever it is told to. */
  async function stranger(token) {
    const socket = new WebSocket(`ws://127.0.0.1:${run.port}/`, 'vite-hmr');
    const heard = [];
    socket.on('message', (data) => JSON.parse(data).event === 'gloss' && heard.push(String(data)));
    await once(socket, 'open');
    const say = (message) =>
      socket.send(
        JSON.stringify({
          type: 'custom',
          event: 'gloss',
          data: typeof message === 'string' ? message : JSON.stringify(message),
        }),
      );
    say({
      token: token ?? /token:"(\w+)"/.exec(await run.get('/@gloss/page'))[1],
      url: 'http://a/stranger',
    });
    return { say, heard, close: () => socket.close() };
  }

  it('says why it has no notes', async () => {
    await eventually(async () =>
      assert.match(
        await run.gloss(['notes']),
        new RegExp(`at http://127.0.0.1:${run.port}/, but no page is open`),
      ),
    );
  });

  it('a page with a content policy has notes, evaluation and logpoints', async () => {
    const page = await run.browse('/strict.html');
    await run.notes('main.js', /^4 .*ready 42/);
    assert.equal(await run.ask('main.js', 'Math.max(secret, 1)'), '21');
    (await run.join('page')).logpoints('main.js', { line: 7, message: '{event}' });
    await eventually(async () => {
      await page.click('p');
      assert.match(
        await run.gloss(['notes', 'main.js']),
        /PointerEvent \{ type: 'click', target: <p>shown<\/p>/,
      );
    });
    assert.deepEqual(page.errors, []);
    await page.close();
  });

  it('a web worker, and a file that is too large, run as they are', async () => {
    const page = await run.browse();
    const sent = await page.evaluate(async () => {
      const worker = (await import('/main.js')).worker();
      return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    });
    assert.equal(sent, 8);
    assert.ok(page.logs.some((each) => each.text() === 'large'));
    assert.doesNotMatch(await run.get('/large.js'), /__gloss/);
    await page.close();
  });

  it('a client without the token is no target', async () => {
    await noPage();
    const client = await stranger('wrong');
    client.say({ type: 'output', stream: 'stdout', text: 'x' });
    assert.match(await run.gloss(['notes']), /no page is open/);
    client.close();
  });

  it('a page reads no note, asks nothing, and names no file that was not served', async () => {
    const page = await run.browse();
    await run.notes('main.js', /ready 42/);
    const chunk = Number(/chunk\\":(\d+)/.exec(await run.get('/twice.js'))[1]);
    const client = await stranger();
    const outside = { file: run.at('package.json'), line: 1, column: 1 };
    const error = {
      name: 'E',
      text: 'E: planted',
      missingPackage: 'left-pad',
      thrownAt: outside,
      frames: [outside, { chunk, offset: 30, isInSource: true }],
    };
    for (const message of [
      'not JSON',
      'null',
      { type: 'question', id: 1, name: 'load', input: { file: outside.file, kind: 'json' } },
      { type: 'emptied', file: outside.file },
      { id: 1, method: 'annotatedFiles', args: [] },
      { type: 'served', chunk },
      {
        type: 'site',
        site: 1,
        kind: 'log',
        count: 1,
        first: ['x'.repeat(1e6)],
        last: 5,
        place: { chunk, offset: 0, isInSource: true },
      },
      { type: 'uncaught', error, count: 1 },
    ])
      client.say(message);
    const notes = await run.notes(
      'twice.js',
      /^2 page \/stranger: E: planted/,
      /^1 page \/stranger: x{100,120}…? ×1/,
    );
    assert.equal(notes.filter((each) => each.includes('stranger')).length, 2);
    const { attachTo } = loadSource('src/engine/attach/remote-repl.ts');
    const repl = await attachTo(run.endpoints().find(({ title }) => title.includes('stranger')));
    const [only, ...others] = await repl.annotatedFiles();
    const { frames, missingPackage } = only.notes[1].error;
    assert.deepEqual(
      [others, frames.map(({ file }) => file), missingPackage],
      [[], [run.at('twice.js')], undefined],
    );
    assert.deepEqual(client.heard, []);
    client.say('x'.repeat(5 * 2 ** 20));
    await repl.ended;
    client.close();
    await page.close();
  });

  it('a production build is the same to the byte', async () => {
    const build = ['node_modules/vite/bin/vite.js', 'build', '--outDir'];
    execFileSync(run.node, [...build, '.plain'], { cwd: run.root, stdio: 'pipe' });
    await run.gloss(['dev', '--', 'node', ...build, '.glossed']);
    assert.ok(filesBelow(run.at('.plain')).length > 1);
    assert.deepEqual(filesBelow(run.at('.glossed')), filesBelow(run.at('.plain')));
  });

  it('the application goes on when Gloss has been killed', async () => {
    const page = await run.browse();
    await run.notes('main.js', /ready 42/);
    process.kill(run.child.pid, 'SIGKILL');
    run.save('main.js', files['main.js'].replace("'shown'", "'still'"));
    await page.getByText('still').waitFor();
    assert.deepEqual(page.errors, []);
  });
});

describe('the socket for the pages of a bundler', () => {
  it('listens on loopback, and refuses another origin', async () => {
    const { listenForPages } = loadSource('src/engine/dev/page-socket.ts');
    let [accepted, strangers] = [0, 0];
    const acceptPage = () => (accepted++, { text() {}, closed() {} });
    const { address, close } = await listenForPages({ acceptPage }, () => strangers++);
    try {
      assert.match(address, /^ws:\/\/127\.0\.0\.1:/);
      for (const origin of ['https://example.com', 'http://localhost.example.com', undefined])
        await assert.rejects(once(new WebSocket(address, { origin }), 'open'), /401/);
      await once(new WebSocket(address, { origin: 'http://localhost:3000' }), 'open');
      assert.deepEqual([accepted, strangers], [1, 3]);
    } finally {
      close();
    }
  });
});
