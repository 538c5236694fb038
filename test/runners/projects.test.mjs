// What a project's configuration decides, and what Gloss leaves of the project.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { createServer } from 'node:http';
import net from 'node:net';
import { eventually } from '../support/eventually.mjs';
import { CLI } from '../support/gloss-command.mjs';
import { isAlive } from '../support/is-alive.mjs';
import { workerNode } from '../support/play.mjs';
import { playWith, RUNNERS, untimed } from '../support/runners.mjs';

const VITEST = { ...RUNNERS['Vitest 1'], set: 'vitest4' };
const JEST = RUNNERS['Jest 30'];
const MOCHA = RUNNERS['Mocha 12, with ES modules'];
const NODE = RUNNERS['node:test'];
const ok = ({ status, error }) => assert.equal(status, 'ok', error?.text);
const filesIn = (root) =>
  fs
    .readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((each) => each.isFile())
    .map((each) => `${each.parentPath}/${each.name}`);

for (const [name, kind] of Object.entries({ Vitest: VITEST, Jest: JEST }))
  describe(`a project of ${name}`, () => {
    const { head, use, give, extension } = kind;
    const tax = `tax.${extension}`;
    const files = { [tax]: `function gross(net) {\n  return net * 2;\n}\n${give('gross')}` };
    const top = `${head} ${use('gross', './tax')}`;

    playWith(kind, 'has snapshots written when asked, and never by typing', {}, async (p) => {
      const text = `${head}\nit('a', () => {\n  const n = 1; expect(n).toMatchSnapshot();\n  const m = 2; expect(m).toMatchInlineSnapshot();\n});\n`;
      const snapshot = `__snapshots__/tax.test.${extension}.snap`;
      ok(await p.type(text));
      assert.deepEqual(
        [fs.existsSync(p.at('__snapshots__')), p.read(`tax.test.${extension}`)],
        [false, ''],
      );
      p.repl.endLive(p.at());
      ok(await p.run(text));
      assert.match(p.read(snapshot), /a 1`\] = `1`/);
      assert.equal(p.read(`tax.test.${extension}`), '');
      assert.match(p.margin()[2], /snapshot was not written/);
      p.write({ [`tax.test.${extension}`]: text });
      ok(await p.run(text));
      assert.match(p.read(`tax.test.${extension}`), /expect\(m\).toMatchInlineSnapshot\(`2`\)/);
      assert.match(
        (await p.type(p.read(`tax.test.${extension}`).replace('n = 1', 'n = 5'))).error.text,
        /[Ss]napshot/,
      );
    });

    playWith(kind, 'is as it was for its own runner afterwards', { files }, async (p) => {
      const text = `${top}\nit('a', () => { expect(gross(1)).toBe(2); });`;
      p.write({ [`tax.test.${extension}`]: text });
      const before = filesIn(p.root);
      p.repl.setText({ file: p.at(tax), text: files[tax].replace('* 2', '* 3') });
      assert.equal((await p.run(text)).status, 'error');
      assert.deepEqual(filesIn(p.root), before);
      const command =
        name === 'Jest'
          ? ['node_modules/jest/bin/jest.js']
          : ['node_modules/vitest/vitest.mjs', 'run'];
      execFileSync(workerNode, command, { cwd: p.root, stdio: 'pipe' });
    });

    playWith(kind, 'keeps mocks, fake timers and the text of functions', { files }, async (p) => {
      const mocker = name === 'Jest' ? 'jest' : 'vi';
      const text = `${top} ${name === 'Jest' ? '' : use('vi', 'vitest')}
${mocker}.mock('./tax', () => { const made = { gross: () => 7 }; return made; });
it('a', () => {
  ${mocker}.useFakeTimers({ now: 5 });
  const seen = [gross(1), Date.now()];
  const add = (a) => { const b = a + 1; return b; };
  expect(new Function('return ' + add)()(1)).toBe(2);
});`;
      ok(await p.run(text));
      assert.equal(p.margin()[5], '[ 7, 5 ]');
    });

    playWith(
      kind,
      'shows a mock by its calls, and leaves a package’s log off the lines',
      { files: { 'node_modules/loud/index.js': 'console.log("hello"); exports.n = 1;' } },
      async (p) => {
        const mocker = name === 'Jest' ? 'jest' : 'vi';
        const text = `${head} ${use('n', 'loud')} void n; ${name === 'Jest' ? '' : use('vi', 'vitest')}
it('a', async () => {
  const send = ${mocker}.fn();
  send(1, { a: 2 }); send();
  expect(send).toHaveBeenCalled();
  await Promise.resolve().then(() => expect(1).toBe(1));
});`;
        ok(await p.run(text));
        assert.deepEqual(untimed(p.margin()), {
          2: 'passed',
          3: '[Mock] calls: []',
          5: '[Mock] calls: [ [ 1, { a: 2 } ], [] ]',
        });
      },
    );

    playWith(
      kind,
      'tells tests apart: in tables, in loops, by one name, at once',
      { files },
      async (p) => {
        const text = `${top}
it.each([1, 2, 3])('row %i', (n) => { expect(n).not.toBe(2); });
for (const n of [4, 5]) it(\`loop \${n}\`, () => {});
it('same', () => {});
it('same', () => { throw new Error('second'); });
it.todo('later');`;
        await p.run(text);
        const verdicts = p.repl.notes(p.at()).filter(({ verdict }) => verdict);
        assert.deepEqual(
          untimed(Object.fromEntries(verdicts.map((each) => [each.line, each.text]))),
          {
            2: '1 failed, 2 passed',
            3: '2 passed',
            4: 'passed',
            5: 'failed',
            6: 'skipped',
          },
        );
        assert.deepEqual((await p.select(text.replace("'same'", "‸'same'"))).ran, [4]);
        const waits = (ms) =>
          `it.concurrent('wait ${ms}', async () => { await new Promise((done) => setTimeout(done, ${ms})); gross(${ms}); });`;
        ok(await p.run(`${top}\n${waits(60)}\n${waits(10)}`));
        const { tests } = await p.repl.detail(p.repl.notes(p.at(tax))[0].id);
        assert.deepEqual(tests.map((each) => `${each.name}: ${each.text}`).sort(), [
          'wait 10: 20',
          'wait 60: 120',
        ]);
      },
    );

    playWith(kind, 'keeps no port that a test left open', {}, async (p) => {
      ok(
        await p.run(
          `${head} ${use('createServer', 'http')}\nit('a', () => new Promise((done) => {\n  const server = createServer().listen(0, '127.0.0.1', () => done(console.log(server.address().port)));\n}));`,
        ),
      );
      const port = Number(p.repl.notes(p.at()).find(({ kind }) => kind === 'log').text);
      await new Promise((done, fail) => {
        const server = net.createServer().on('error', fail);
        server.listen(port, '127.0.0.1', () => server.close(done));
      });
    });

    playWith(kind, 'names a configuration that fails, and takes its mending', {}, async (p) => {
      const config = `${kind.runner}.config.cjs`;
      const text = `${head}\nit('a', () => {});`;
      p.write({ [config]: 'throw new Error("no such luck")' });
      assert.match(
        (await p.run(text)).error.text,
        new RegExp(`${name} \\d.* did not start: .*no such luck.*Mend`),
      );
      p.write({
        [config]:
          'module.exports = { testMatch: ["**/other.js"], test: { include: ["other.js"] } }',
      });
      assert.match((await p.run(text)).error.text, /does not take tax.test.\w+ for a test/);
      p.write({ [config]: 'module.exports = {}' });
      ok(await p.run(text));
      p.write({ [`new.test.${extension}`]: '' });
      ok(await p.run(text, `new.test.${extension}`));
    });

    playWith(
      kind,
      'says that a test has ended its process, or that a hook has failed',
      {},
      async (p) => {
        const killed = await p.run(
          `${head}\nit('a', () => { process.kill(process.pid, 'SIGKILL'); });`,
        );
        assert.match(killed.error.text, /killed|[Ww]orker/);
        const { error } = await p.run(
          `${head} ${name === 'Jest' ? '' : use('afterAll', 'vitest')}\nit('a', () => {});\nafterAll(() => { throw new Error('late'); });`,
        );
        assert.match(error.text, /late/);
        assert.match(p.margin()[3], /late/);
      },
    );
  });

describe('the runner of a file', () => {
  playWith(
    VITEST,
    'is that of its package, in a monorepo with projects',
    {
      files: {
        'vitest.config.js': 'export default { test: { projects: ["packages/*"] } }',
        'packages/web/package.json': { name: 'web', type: 'module' },
        'packages/web/vite.config.js':
          'export default { define: { SIDE: "1" }, test: { globals: true, pool: "vmThreads" } }',
        'packages/web/a.test.js': '',
        'packages/api/package.json': { type: 'module', scripts: { test: 'MODE=api node --test' } },
        'packages/api/a.test.js': '',
      },
    },
    async ({ run, margin }) => {
      for (const n of [1, 2]) {
        ok(
          await run(`it('a', () => {\n  const side = SIDE * ${n};\n});`, 'packages/web/a.test.js'),
        );
        assert.equal(margin('packages/web/a.test.js')[2], String(n));
      }
      ok(
        await run(
          "import test from 'node:test';\ntest('a', () => {\n  const mode = process.env.MODE;\n});",
          'packages/api/a.test.js',
        ),
      );
      assert.equal(margin('packages/api/a.test.js')[3], "'api'");
    },
  );

  playWith(
    RUNNERS['Vitest 5'],
    'gives values in a component, unsaved, under the project’s DOM',
    {
      files: {
        'vite.config.js':
          'import vue from "@vitejs/plugin-vue"; export default { plugins: [vue()], test: { environment: "jsdom" } }',
        'Card.vue': '<template><p>{{ twice }}</p></template>',
      },
    },
    async ({ run, repl, at, margin, root }) => {
      const card =
        '<template><p>{{ twice }}</p></template>\n<script setup lang="ts">\nconst props = defineProps<{ n: number }>();\nconst twice: number = props.n * 2;\n</script>';
      repl.setText({ file: at('Card.vue'), text: card });
      ok(
        await run(
          "import { it } from 'vitest'; import { createApp } from 'vue'; import Card from './Card.vue';\nit('a', () => {\n  createApp(Card, { n: 4 }).mount(document.body);\n  const html = document.body.innerHTML;\n});",
        ),
      );
      assert.equal(margin()[4], "'<p>8</p>'");
      assert.equal(margin('Card.vue')[4], '8');
      assert.deepEqual(
        filesIn(root).filter((file) => file.includes('node_modules')),
        [],
      );
    },
  );

  playWith(
    RUNNERS['ts-jest'],
    'checks types against unsaved text',
    { files: { 'tax.ts': 'export const a = 1;' } },
    async (p) => {
      const text = (name) =>
        `import { ${name} } from './tax';\nit('a', () => {\n  const n: number = ${name};\n});`;
      ok(await p.run(text('a')));
      assert.match((await p.run(text('b'))).error.text, /no exported member 'b'/);
      p.repl.setText({ file: p.at('tax.ts'), text: 'export const b = 2;' });
      ok(await p.run(text('b')));
      assert.equal(p.margin()[3], '2');
    },
  );

  playWith(
    {
      ...RUNNERS['ts-jest'],
      files: {
        'tsconfig.json': {
          compilerOptions: { target: 'es5', lib: ['es2020'], types: ['jest'], skipLibCheck: true },
        },
      },
    },
    'shows no value of the machinery that an old target gets',
    {
      files: {
        'tax.ts':
          'export async function pair(n: number) {\n  const { a, b } = await { a: n, b: 2 };\n  return a + b;\n}\nexport const one = async () => {\n  return [1];\n};',
      },
    },
    async ({ run, margin }) => {
      ok(
        await run(
          "import { one, pair } from './tax';\nit('a', async () => { await pair(1); await one(); });",
        ),
      );
      const right = { 2: 'a = 1, b = 2', 3: '3', 6: '[ 1 ]' };
      for (const [line, text] of Object.entries(margin('tax.ts'))) assert.equal(text, right[line]);
    },
  );

  playWith(
    {
      ...JEST,
      type: 'module',
      manifest: {
        scripts: { test: 'NODE_OPTIONS=--experimental-vm-modules jest' },
        jest: { transform: {}, testEnvironment: 'jsdom' },
      },
    },
    'has the flags of its script',
    { files: { 'tax.js': 'export function tag() {\n  return document.body.tagName;\n}' } },
    async ({ run, margin }) => {
      ok(await run("import { tag } from './tax.js';\nit('a', () => { tag(); });"));
      assert.deepEqual(margin('tax.js'), { 2: "'BODY'" });
    },
  );

  playWith(
    {
      ...MOCHA,
      type: undefined,
      extension: 'ts',
      manifest: {
        scripts: { test: 'mocha -r ts-node/register/transpile-only --grep x "test/*.ts"' },
      },
    },
    'runs Mocha’s set-up files, and no other tests',
    {
      file: 'test/a.ts',
      files: {
        'tsconfig.json': { compilerOptions: { module: 'commonjs', target: 'es2022' } },
        'test/a.ts': '',
        'test/other.ts': 'it("other", () => { throw new Error("other"); });',
        'test/setup.ts': 'before(() => { (globalThis as any).READY = 1; });',
      },
    },
    async ({ run, margin }) => {
      ok(await run("it('a', () => {\n  const ready: number = (globalThis as any).READY;\n});"));
      assert.equal(margin()[2], '1');
    },
  );

  playWith(NODE, 'has subtests, in a file that was never saved', {}, async ({ run, margin }) => {
    const text =
      "import test from 'node:test';\ntest('a', async (t) => {\n  await t.test('b', () => { const n = 1; });\n  await t.test('c', () => { throw new Error('c'); });\n});";
    assert.equal((await run(text, 'new.mjs')).error.text, 'Error: c');
    assert.deepEqual(untimed(margin('new.mjs')), {
      2: 'failed',
      3: '1 | passed',
      4: 'Error: c | failed',
    });
  });
});

describe('the runner of a file that has lost its host', () => {
  playWith(VITEST, 'ends, with the process of its endless test', {}, async (p) => {
    p.write({
      'tax.test.ts': `${VITEST.head} import fs from 'node:fs';
it('a', () => { fs.writeFileSync('pids', JSON.stringify([process.pid, process.ppid])); for (;;); });`,
    });
    const host = spawn(process.execPath, [CLI, 'run', 'tax.test.ts'], { cwd: p.root });
    const pids = await eventually(() => JSON.parse(p.read('pids')).slice(), { timeout: 60_000 });
    host.kill('SIGKILL');
    await eventually(() => assert.deepEqual(pids.filter(isAlive), []));
  });
});

describe('typing in a test file', () => {
  const head = `${NODE.head} import fs from 'node:fs'; import http from 'node:http'; import os from 'node:os'; import cp from 'node:child_process';`;
  const inTest = (body) => `${head}\nit('a', async () => {\n${body}\n});`;

  playWith(
    NODE,
    'holds what leaves the process, and lets the rest through',
    { liveEffects: 'hold', files: { 'kept.txt': 'a' } },
    async (p) => {
      const methods = [];
      const server = createServer((request, response) =>
        response.end(methods.push(request.method) && ''),
      );
      await new Promise((done) => server.listen(0, '127.0.0.1', done));
      const address = `http://127.0.0.1:${server.address().port}/`;
      try {
        ok(await p.type(inTest('')));
        for (const [body, action] of [
          ["await fs.promises.rm('kept.txt');", /remove/],
          ["fs.createWriteStream('kept.txt');", /write/],
          ["cp.execSync('node -v');", /run node -v/],
          [`await fetch('${address}', { method: 'DELETE' });`, /send DELETE/],
        ]) {
          assert.equal((await p.type(inTest(body))).status, 'interrupted');
          assert.match(JSON.stringify(p.margin()), action);
        }
        ok(
          await p.type(
            inTest(`await fetch('${address}');
const folder = fs.mkdtempSync(os.tmpdir() + '/gloss-'); fs.writeFileSync(folder + '/a', ''); fs.rmSync(folder, { recursive: true });
const own = http.createServer((_, response) => response.end()).listen(0, '127.0.0.1'); await new Promise((done) => own.on('listening', done));
await fetch('http://127.0.0.1:' + own.address().port, { method: 'POST' }); own.close(); own.closeAllConnections();`),
          ),
        );
        assert.deepEqual([methods, p.read('kept.txt')], [['GET'], 'a']);
        await p.type(inTest("fs.rmSync('kept.txt');"));
        ok(await p.save(inTest("fs.rmSync('kept.txt');")));
        assert.equal(p.read('kept.txt'), null);
      } finally {
        server.close();
      }
    },
  );

  playWith(
    NODE,
    'runs all tests where one may leave something for the next',
    { files: { 'store.js': 'const all = [];\nexport const add = (n) => all.push(n);' } },
    async ({ type, margin }) => {
      for (const [top, add] of [
        ['const list = [];', 'list.push'],
        ["import { add } from './store.js';", 'add'],
      ])
        for (const n of [1, 2]) {
          ok(
            await type(
              `${head} ${top}\nit('a', () => { ${add}(0); });\nit('b', () => {\n  const count = ${add}(${n});\n});`,
            ),
          );
          assert.equal(margin()[4], '2');
        }
    },
  );

  playWith(
    NODE,
    'follows a file that the tests read',
    { files: { 'n.json': '1' } },
    async ({ type, write, margin }) => {
      const text = inTest("const n = fs.readFileSync('n.json', 'utf8');");
      await type(text);
      write({ 'n.json': '22' });
      await type(text);
      assert.equal(margin()[3], "'22'");
    },
  );

  for (const [name, kind] of Object.entries({ Vitest: VITEST, Jest: JEST, 'node:test': NODE }))
    playWith(
      kind,
      `ends with the last text’s notes, however quick (${name})`,
      {},
      async ({ type, margin }) => {
        const text = (n) =>
          `${kind.head}\nit('a', () => {\n  const n = ${n};${n === 3 ? 'for (;;);' : ''}\n});`;
        const runs = [];
        for (let n = 0; n < 12; n++) {
          runs.push(type(text(n)));
          await (n ? new Promise((done) => setTimeout(done, n * 40)) : runs[0]);
        }
        ok((await Promise.all(runs)).at(-1));
        assert.deepEqual(untimed(margin()), { 2: 'passed', 3: '11' });
      },
    );
});
