import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { startApplication, underGloss } from '../../support/application.mjs';
import { CLI } from '../../support/gloss-command.mjs';
import { loadSource } from '../../support/load-source.mjs';
import { readMarks, soon } from '../../support/play.mjs';

const { attachTo } = loadSource('src/engine/attach/remote-repl.ts');
const { createRepl } = loadSource('src/engine/repl.ts');
const { features } = loadSource('src/engine/api/capabilities.ts');
const onPosix = process.platform === 'win32' ? it.skip : it;

const SERVER = `import http from 'node:http';
import { greeting } from './words';
let served: number = 0;
function handle(request, response) {
  served++;
  response.end(greeting('one'));
}
const server = http.createServer(handle).listen(0, '127.0.0.1', () => console.log('port', server.address().port));
`;
const WORDS = "const mark = '!';\nexport const greeting = (word: string) => word + mark;\n";
const FILES = { 'server.ts': SERVER, 'words.ts': WORDS };

const get = (port, agent) =>
  new Promise((resolve, reject) =>
    http
      .get({ host: '127.0.0.1', port, agent }, (response) => resolve(readAll(response)))
      .on('error', reject),
  );

describe('a running application', () => {
  let app;
  let clients;
  beforeEach(() => (clients = []));
  afterEach(async () => {
    await Promise.all(clients.map((client) => client.close()));
    await app.stop();
  });

  async function join() {
    const repl = await attachTo(await app.endpoint());
    clients.push(repl);
    const select = (name, marked) =>
      repl.evaluate({ file: path.join(app.root, name), isDirty: true, ...readMarks(marked) });
    const value = async (name, marked) => {
      const run = await select(name, marked);
      return run.error?.text ?? run.value;
    };
    return { repl, select, value };
  }
  const attach = (input) =>
    spawnSync(process.execPath, [CLI, 'attach'], {
      cwd: app.root,
      env: app.env,
      input,
      encoding: 'utf8',
    });
  const startServer = () =>
    (app = startApplication(underGloss('server.ts'), FILES)).prints(/port (\d+)/);

  describe('under gloss start', () => {
    it('has its own arguments, streams and exit code', async () => {
      app = startApplication(underGloss('a.ts', '--help', 'b c'), {
        'a.ts': `import fs from 'node:fs'; const input: string = fs.readFileSync(0, 'utf8');
          console.log(process.argv.slice(2), input); console.error('warned'); process.exitCode = 7;`,
      });
      app.child.stdin.end('typed');
      assert.deepEqual(await app.ended, [7, null]);
      assert.deepEqual(app.seen, { stdout: "[ '--help', 'b c' ] typed\n", stderr: 'warned\n' });
      assert.deepEqual(app.endpoints(), []);
    });

    for (const [how, code, wanted, status] of [
      ['at its top level', 'throw new RangeError("no")', /^RangeError: no\n +at .*a\.ts:2:7/, 1],
      [
        'in a timer',
        'setTimeout(() => { throw new RangeError("no") })',
        /^RangeError: no\n +at .*a\.ts:2:26/,
        1,
      ],
      [
        'by a rejection',
        'Promise.reject(new RangeError("no"))',
        /^RangeError: no\n +at .*a\.ts:2:16/,
        1,
      ],
      ['by a syntax error', 'let let let', /^\[SyntaxError: .*a\.ts:2:/, 1],
      ['by waiting for nothing', 'await new Promise(() => {})', /^$/, 13],
    ]) {
      it(`fails ${how} as it would under Node`, async () => {
        app = startApplication(underGloss('a.ts'), { 'a.ts': `type T = 1;\n${code}` });
        assert.deepEqual(await app.ended, [status, null]);
        assert.match(app.seen.stderr, wanted);
      });
    }

    for (const signal of ['SIGTERM', 'SIGINT']) {
      onPosix(`runs its shutdown hooks in order on ${signal}, and ends by it`, async () => {
        app = startApplication(underGloss('a.ts'), {
          'a.ts': `gloss.onShutdown('2', () => console.log('second'));
            gloss.onShutdown('1', async () => { await new Promise((done) => setTimeout(done, 30)); console.log('first') });
            setInterval(() => {}, 1000); console.log('up');`,
        });
        await app.prints(/up/);
        app.child.kill(signal);
        assert.deepEqual(await app.ended, [null, signal]);
        assert.equal(app.seen.stdout, 'up\nfirst\nsecond\n');
      });
    }

    it('takes new definitions under load, and fails no request', async () => {
      const port = await startServer();
      const agent = new http.Agent({ keepAlive: true, maxSockets: 4 });
      const answers = [];
      const sockets = new Set();
      agent.on('free', (socket) => sockets.add(socket));
      let isDone = false;
      const load = Array.from({ length: 4 }, async () => {
        for (let count = 0; !isDone && count < 50_000; count++)
          answers.push(await get(port, agent));
      });
      const { value } = await join();
      const seen = (answer) => soon(() => assert.equal(answers.at(-1), answer));
      await seen('one!');
      await value('server.ts', SERVER.replace("'one'", "'two'").replace('served++', '‸served++'));
      await seen('two!');
      await value(
        'words.ts',
        WORDS.replace('word + mark', '‸loud(word) + mark') +
          'const loud = (word) => word.toUpperCase();',
      );
      await seen('TWO!');
      await value('server.ts', SERVER.replace("'one'", "'three'").replace('served++', '‸served++'));
      await seen('THREE!');
      isDone = true;
      await Promise.all(load);
      agent.destroy();
      assert.deepEqual([...new Set(answers)], ['one!', 'two!', 'TWO!', 'THREE!']);
      assert.ok(sockets.size <= 4, 'No connection was dropped');
      assert.equal(await value('server.ts', `${SERVER}«served»`), String(answers.length));
      assert.equal(app.seen.stdout, `port ${port}\n`, 'The server was started once');
    });

    it('passes on calls of every kind of function that was handed out', async () => {
      const before = [
        'const none = () => 0;',
        'const some = (a, b = 2) => 0;',
        'const bare = a => 0;',
        'const rest = async (...all) => { return 0 };',
        'function* steps() { yield 0 }',
        'const method = function () { "use strict"; return 0 };',
        'function Made() { this.n = 0 }',
        'const apart = async ({ a }, [b] = [1],) => a + b;',
      ];
      const after = [
        'const none = (x) => x;',
        'const some = (a, b, c) => a + b + c;',
        'const bare = a => a;',
        'const rest = async (...all) => all.length;',
        'function* steps(n) { yield n }',
        'const method = function () { return this.n };',
        'function Made(n) { this.n = n }',
        'const apart = async ({ a }, _, c) => a + c;',
      ];
      const keep =
        'const kept = { none, some, bare, rest, steps, method, Made, apart, n: 6 }; setInterval(() => {}, 1000); console.log("up");';
      app = startApplication(underGloss('a.js'), { 'a.js': [...before, keep].join('\n') });
      await app.prints(/up/);
      const { value } = await join();
      assert.equal(
        await value('a.js', '[`${kept.some}`, kept.some.length, `${kept.none}`]'),
        "[ '(a, b = 2) => 0', 1, '() => 0' ]",
      );
      assert.equal(
        await value('a.js', '[`${kept.apart}`, kept.apart.length, await kept.apart({ a: 2 })]'),
        "[ 'async ({ a }, [b] = [1],) => a + b', 1, 3 ]",
      );
      await value('a.js', after.join('\n'));
      assert.equal(
        await value(
          'a.js',
          '[kept.none(1), kept.some(0, 1, 1), kept.bare(3), await kept.rest(1, 2, 3, 4), ...kept.steps(5), kept.method(), new kept.Made(7).n, await kept.apart({ a: 3 }, [], 5)].join()',
        ),
        "'1,2,3,4,5,6,7,8'",
      );
    });

    it('loads no module again, runs no edited declaration unasked, and has no live mode', async () => {
      const port = await startServer();
      const { repl, value } = await join();
      repl.setText({
        file: path.join(app.root, 'words.ts'),
        text: WORDS.replace('!', '?'),
        isDirty: true,
      });
      assert.equal(
        await value(
          'server.ts',
          `${SERVER.replace('listen(0', 'listen(0 * 1')}«[server.address().port, greeting('a')]»`,
        ),
        `[ ${port}, 'a!' ]`,
      );
      await assert.rejects(
        repl.update({ file: path.join(app.root, 'words.ts'), text: '' }),
        /Live mode is off/,
      );
      await value('words.ts', 'let ticks = 0');
      for (let run = 0; run < 2; run++) await value('words.ts', 'setTimeout(() => ticks++, 150)');
      await soon(async () => assert.equal(await value('words.ts', 'ticks'), '2'));
    });

    it('shows every client the notes, and comes to no harm from one that fails or dies', async () => {
      const port = await startServer();
      const [first, second] = [await join(), await join()];
      const file = path.join(app.root, 'words.ts');
      await first.value(
        'words.ts',
        'console.log(mark);\nsetTimeout(() => null.x), 0;\nPromise.reject(1), 0',
      );
      await soon(() =>
        assert.deepEqual(
          second.repl
            .notes(file)
            .filter(({ kind }) => kind !== 'value')
            .map(({ line, kind }) => `${line} ${kind}`),
          ['1 log', '2 error', '3 error'],
        ),
      );
      const dying = spawn(process.execPath, [CLI, 'attach'], { cwd: app.root, env: app.env });
      dying.stdin.write('console.log("spinning"); for (;;);\n');
      await once(dying.stdout, 'data');
      dying.kill('SIGKILL');
      assert.equal(await get(port), 'one!');
      assert.equal(attach('served\n.scope words.ts\nmark').stdout, "1\n'!'\n");
    });
  });

  it('says what it can do, refuses the rest, and is named on its notes', async () => {
    app = startApplication(underGloss('server.ts'), FILES);
    await app.prints(/port (\d+)/);
    const { repl, select } = await join();
    const file = path.join(app.root, 'words.ts');
    const own = createRepl({ root: app.root });
    clients.push(own);
    await select('words.ts', `${WORDS}«mark»`);
    await own.evaluate({ file, text: `${WORDS}mark` });
    assert.deepEqual(
      [repl, own].map((each) => [each.notes(file).at(-1).target, each.target.can.live]),
      [
        ['server.ts', false],
        ['worker', true],
      ],
    );
    const source = { file, text: WORDS };
    const uses = {
      restart: () => repl.restart(),
      live: () => repl.update(source),
      checkExamples: () => repl.runExamples(source),
      editValue: () => repl.changesFor({ file, root: { name: 'mark' }, steps: [] }, '1'),
    };
    assert.deepEqual(
      Object.keys(uses),
      features.filter((each) => !repl.target.can[each]),
    );
    for (const [feature, use] of Object.entries(uses)) {
      assert.equal(repl.target.can[feature], false);
      await assert.rejects(use(), /is off in a running application\. Detach from it first\.$/);
    }
  });

  describe('its socket', () => {
    const sendRaw = async (endpoint, ...lines) => {
      const socket = net.connect(endpoint.socket);
      for (const line of lines) socket.write(line);
      return (await readAll(socket))
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).reason ?? JSON.parse(line).type)
        .filter((type) => type !== 'notes');
    };

    it('refuses a wrong token, an oversized message and nonsense, and goes on', async () => {
      const port = await startServer();
      const endpoint = await app.endpoint();
      const greeting = (token) => `${JSON.stringify({ token, version: endpoint.version })}\n`;
      const exit = `${JSON.stringify({ id: 1, method: 'evaluate', args: [{ file: endpoint.main, text: 'process.exit()' }] })}\n`;
      assert.deepEqual(await sendRaw(endpoint, greeting('0'.repeat(64)) + exit), [
        'The token is wrong.',
      ]);
      assert.deepEqual(await sendRaw(endpoint, exit), ['The token is wrong.']);
      assert.deepEqual(await sendRaw(endpoint, 'GET / HTTP/1.1\n'), [
        'That is not a message of Gloss’s.',
      ]);
      assert.deepEqual(await sendRaw(endpoint, 'x'.repeat(2000)), [
        'The message is over the limit of 1024 characters.',
      ]);
      assert.deepEqual(
        await sendRaw(endpoint, greeting(endpoint.token), 'x'.repeat(33 * 2 ** 20)),
        ['welcome', 'The message is over the limit of 33554432 characters.'],
      );
      await assert.rejects(
        attachTo({ ...endpoint, token: 'guess' }),
        /cannot attach to server\.ts\. The token is wrong/,
      );
      assert.equal(await get(port), 'one!');
    });

    onPosix('is its owner’s alone, and is cleared away after a kill', async () => {
      await startServer();
      const { socket } = await app.endpoint();
      const modes = [socket, path.dirname(socket), app.endpoints()[0]].map((file) =>
        (fs.statSync(file).mode & 0o777).toString(8),
      );
      assert.deepEqual(modes, ['600', '700', '600']);
      app.child.kill('SIGKILL');
      await app.ended;
      assert.match(attach('1').stderr, /No application is open to Gloss/);
      assert.deepEqual([app.endpoints(), fs.existsSync(socket)], [[], false]);
    });
  });

  describe('under plain Node', () => {
    const PLAIN = `import { expose, listen, point } from 'gloss-repl/attach';
import { shared } from './shared.mjs';
await listen();
expose({ config: { mode: 'dev' } });
expose({ fleeting: {} }, { weak: true });
function price(n) { return n * 2; }
function order(item) {
  const count = item.length;
  point('order', (code) => eval(code));
  return price(count);
}
shared.n = 5;
process.stdin.on('data', (item) => console.log('total', order(String(item))));
console.log('up', new Error().stack.split('\\n')[1].includes('app.mjs:14'));
`;

    it('listens for nobody and keeps nothing until it listens', async () => {
      app = startApplication(['app.cjs'], {
        'app.cjs': `const { expose, point } = require('gloss-repl/attach');
          expose({ get a() { console.log('read') } }); point('p', () => console.log('called')); console.log(typeof gloss);`,
      });
      assert.deepEqual(
        [await app.ended, app.seen.stdout, fs.existsSync(app.env.GLOSS_HOME)],
        [[0, null], 'undefined\n', false],
      );
    });

    it('is not kept alive by its socket', async () => {
      app = startApplication(['app.cjs'], {
        'app.cjs': `require('gloss-repl/attach').listen().then(() => console.log('open'))`,
      });
      assert.deepEqual(
        [await app.ended, app.seen.stdout, app.endpoints()],
        [[0, null], 'open\n', []],
      );
    });

    it('publishes values and local scopes, in which functions can be replaced', async () => {
      app = startApplication(['--expose-gc', 'app.mjs'], {
        'app.mjs': PLAIN,
        'shared.mjs': 'export const shared = {}',
      });
      await app.prints(/up true/);
      app.child.stdin.write('tea');
      await app.prints(/total 6/);
      const lines = [
        'config.mode',
        'gc(), typeof fleeting',
        '(await import("./shared.mjs")).shared',
        '.scope order',
        '[item, count as number]',
        'function price(n: number) { return n * 100 }',
        'const mine = 1',
        '.scope',
      ];
      const { stdout, stderr } = attach(lines.join('\n'));
      assert.equal(
        stderr + stdout,
        "'dev'\n'undefined'\n{ n: 5 }\n[ 'tea', 3 ]\n  main\n* order  point in the application\n",
      );
      app.child.stdin.write('milk');
      await app.prints(/total 400/);
      assert.match(attach('.scope order\n.vars').stdout, /^count +4$/m);
      const { value } = await join();
      assert.equal(await value('app.mjs', PLAIN.replace('price(count)', '«price(count)»')), '400');
      assert.equal(
        await value('app.mjs', PLAIN.replace('price(count)', '«count = mine»')),
        'TypeError: Assignment to constant variable.',
      );
    });
  });
});
