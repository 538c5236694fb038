// An Express server under `gloss start`: the notes that its requests leave, and what can be replaced in it.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { startApplication, underGloss } from '../support/application.mjs';
import { makeFolder } from '../support/folders.mjs';
import { CLI } from '../support/gloss-command.mjs';
import { loadSource } from '../support/load-source.mjs';
import { readMarks, soon } from '../support/play.mjs';
import { linkPackages } from '../support/real-projects.mjs';

const { attachTo } = loadSource('src/engine/attach/remote-repl.ts');

const TOP = "import express from 'express'; const app = express();";
const LISTEN =
  "const server = app.listen(0, '127.0.0.1', () => process.stdout.write(`port ${server.address().port}\\n`));";

describe('an Express server under gloss start', function () {
  this.timeout(300_000);
  let app, repl, port, text;
  afterEach(async () => {
    await repl?.close();
    await app.stop();
  });

  const file = (name = 'server.ts') => path.join(app.root, name);
  const get = async (address) => (await fetch(`http://127.0.0.1:${port}${address}`)).text();
  const margin = (name) =>
    repl
      .notes(file(name))
      .map(
        ({ line, text: shown, count, stale }) =>
          `${line}: ${shown}${count > 1 ? ` ×${count}` : ''}${stale ? ' ~' : ''}`,
      );
  const shows = (wanted, name) => soon(() => assert.deepEqual(margin(name), wanted));
  const gloss = (args, input) =>
    spawnSync(process.execPath, [CLI, ...args], {
      cwd: app.root,
      env: app.env,
      input,
      encoding: 'utf8',
    });

  async function start(body, files) {
    const root = makeFolder();
    await linkPackages(root, 'libraries');
    text = `${TOP}\n${body}\n${LISTEN}\n`;
    const tsconfig = { compilerOptions: { experimentalDecorators: true } };
    app = startApplication(
      underGloss('server.ts'),
      {
        'package.json': { type: 'module' },
        'tsconfig.json': tsconfig,
        'server.ts': text,
        ...files,
      },
      { root },
    );
    port = await app.prints(/port (\d+)/);
    repl = await attachTo(await app.endpoint());
  }

  /** Edits the text, and evaluates at the `‸` of the new words. Gives Gloss's remarks there. */
  async function edit(before, after) {
    assert.ok(text.includes(before), before);
    const marked = readMarks(text.replace(before, () => after));
    ({ text } = marked);
    const known = repl.notes(file()).map(({ id }) => id);
    const run = await repl.evaluate({ file: file(), isDirty: true, ...marked });
    assert.equal(run.status, 'ok', run.error?.text);
    return repl.notes(file()).find(({ id, kind }) => kind === 'info' && !known.includes(id))?.text;
  }

  async function value(code) {
    const run = await repl.evaluate({
      file: file(),
      isDirty: true,
      ...readMarks(`${text}«${code}»`),
    });
    return run.error?.text ?? run.value;
  }

  it('leaves the logs and live comments of its requests, in each module', async () => {
    await start(
      `import { twice } from './twice';
const base: number = 6 * 7; //?
app.get('/:n', (req, res) => {
  console.log('asked', req.params);
  console.warn(...['spread']);
  res.send(String(twice(Number(req.params.n))));
});`,
      { 'twice.ts': 'export function twice(n: number) {\n  return n * 2; //? $ + 0.5\n}' },
    );
    assert.equal(await get('/21'), '42');
    await shows(['3: 42', "5: asked [Object: null prototype] { n: '21' }", '6: spread']);
    await shows(['2: 42.5'], 'twice.ts');
    const log = repl.notes(file())[1];
    const [, params] = await repl.values.children(await repl.values.ofNote(log.id));
    assert.match(params.preview, /n: '21'/);
    for (let n = 0; n < 60; n++) await get(`/${n}`);
    await soon(() => assert.match(margin('twice.ts')[0], /^2: …, .*118\.5 ×61$/));
    assert.equal(app.seen.stdout.match(/^asked/gm).length, 61);
    assert.equal(gloss(['attach'], 'base\n').stdout, '42\n');
  });

  it('takes logpoints in functions that are running, and gives them up', async () => {
    await start(`const base: number = 10;
function routes(prefix: string) {
  app.get('/:n', (req, res) => {
    const n = Number(req.params.n);
    res.send(new Till().add(n));
  });
}
class Till { sum = 1; add(n: number) {
  return String(this.sum + n);
} }
routes('a');`);
    const logpoints = [
      { line: 6, message: '{n + base} {prefix}', hitCondition: '>= 2' },
      { line: 10, message: '{{ sum: this.sum }} {', condition: 'n > 1' },
      { line: 5, message: '{n +}' },
    ];
    repl.setLogpoints(file(), logpoints);
    await shows(['5: The logpoint has an expression that Gloss cannot run']);
    repl.setLogpoints(file(), logpoints.slice(0, 2));
    await shows([]);
    assert.deepEqual([await get('/1'), await get('/2')], ['2', '3']);
    await shows(['6: 12 [ReferenceError: prefix is not available here]', '10: { sum: 1 } {']);
    // It stays on its code, in a text that has moved and in a class that is defined again.
    await edit('class Till { sum = 1', '\n‸class Till { sum = 5');
    await soon(async () => (await get('/3'), assert.match(margin().join(), /11: \{ sum: 5 \}/)));
    repl.setLogpoints(file(), []);
    await soon(() => assert.doesNotMatch(margin().join(), /sum: |prefix/));
  });

  it('keeps its notes on their lines through edits, and after an editor has closed the file', async () => {
    await start("app.get('/', (req, res) => {\n  console.log('a');\n  res.end();\n});");
    await get('/');
    await shows(['3: a']);
    repl.setText({ file: file(), text: `\n${text}`, isDirty: true });
    await shows(['4: a']);
    repl.setText({ file: file(), text: `\n${text.replace("'a'", "'b'")}`, isDirty: true });
    await get('/');
    await shows(['4: a, a ×2 ~']);
    repl.releaseText(file());
    await get('/');
    await shows(['3: a, a, a ×3']);
  });

  it('shows the errors that it survives', async () => {
    await start(`process.on('uncaughtException', () => {}).on('unhandledRejection', () => {});
app.get('/', (req, res) => {
  setTimeout(() => (null as any).late);
  Promise.reject(new RangeError('no'));
  res.end();
});`);
    await get('/');
    await get('/');
    await shows([
      "4: TypeError: Cannot read properties of null (reading 'late') ×2",
      '5: RangeError: no ×2',
    ]);
  });

  it('tells of the error that ends it', async () => {
    await start("app.get('/', (req, res) => {\n  Promise.reject(new RangeError('no'));\n});");
    await assert.rejects(get('/'));
    await repl.ended;
    assert.deepEqual([repl.crash.note.line, repl.crash.note.text], [3, 'RangeError: no']);
    assert.deepEqual(await app.ended, [1, null]);
  });

  it('counts a million hits, and holds no more for them', async () => {
    await start(`app.get('/', (req, res) => {
  for (let n = 0; n < 100_000; n++) {
    const row = { n, name: 'row ' + n }; //?
  }
  res.end();
});`);
    const heap = async () =>
      Number(
        await value(
          "(require('v8').setFlagsFromString('--expose-gc'), require('vm').runInNewContext('gc')(), process.memoryUsage().heapUsed)",
        ),
      );
    await get('/');
    const before = await heap();
    for (let n = 0; n < 9; n++) await get('/');
    await soon(() => assert.equal(repl.notes(file())[0].count, 1_000_000));
    assert.ok((await heap()) - before < 2e6);
  });

  it('prints its notes in a terminal', async () => {
    await start(
      "app.get('/', (req, res) => {\n  res.send('a' + 1); console.log('hit\\x07');\n});",
      { 'quiet.js': '1;\n' },
    );
    assert.match(gloss(['notes']).stderr, /no notes yet/);
    await get('/');
    await soon(() =>
      assert.match(gloss(['notes', 'server.ts']).stdout, /^import .*\n.*\n.*; {2}> hit�\n/),
    );
    assert.match(gloss(['notes']).stdout, /^\/\/ server.ts\nimport /);
    assert.equal(gloss(['notes', 'quiet.js']).stdout, '1;\n');
    fs.writeFileSync(file(), `// saved\n${text.replace('hit', 'other')}`);
    assert.deepEqual(JSON.parse(gloss(['notes', '--json']).stdout).notes, [
      {
        file: fs.realpathSync(file()),
        line: 4,
        kind: 'log',
        text: 'hit\x07',
        count: 1,
        stale: true,
        target: 'server.ts',
      },
    ]);
    assert.match(gloss(['notes', 'server.ts']).stdout, /hit� \(stale\)/);
    assert.deepEqual(
      [gloss(['notes', 'none.js']).status, gloss(['notes', '--watch']).status],
      [2, 2],
    );
    app.child.kill();
    await app.ended;
    assert.match(gloss(['notes']).stderr, /No application of this project/);
  });

  it('takes a class anew, in its instances, its subclasses and the methods that were handed out', async () => {
    await start(`class Prices { made = 1; of(n: number) { return n * 2 } get unit() { return 'p' } gone() {} static version() { return 1 }
  list(req, res) { res.send('old') } }
class Sale extends Prices { of(n: number) { return super.of(n) - 1 } }
Object.assign(Prices.prototype, { mixed: 'in' });
const [prices, sale, Held] = [new Prices(), new Sale(), Prices];
app.get('/', prices.list);`);
    for (const n of [2, 3]) {
      const old = /class Prices[^]*?\} \}(?=\nclass)/.exec(text)[0];
      await edit(
        old,
        `‸class Prices { made = ${n}; of(n: number) { return n * ${n}0 } get unit() { return 'c' } static version() { return ${n} }
  list(req, res) { res.send('new ${n}') } }`,
      );
      assert.equal(await get('/'), `new ${n}`);
      assert.equal(
        await value(
          '[prices.of(1), sale.of(1), prices.unit, prices.gone, prices.mixed, prices instanceof Prices, sale instanceof Sale, prices.made, new Sale().made, Held.version()].join()',
        ),
        `'${n}0,${n * 10 - 1},c,,in,true,true,1,${n},${n}'`,
      );
    }
  });

  it('takes a class with decorators, and says which it cannot give to the instances', async () => {
    await start(`const marked = (type) => type;
@marked class A { of() { return A.name } }
class B { #n = 1; of() { return this.#n } }
class C { of() { return 1 } }
const [a, b, c, Old] = [new A(), new B(), new C(), C];`);
    assert.equal(await edit('return A.name', '‸return A.name + 2'), undefined);
    assert.match(await edit('return this.#n', '‸return -this.#n'), /keep the old B: .*private/);
    assert.match(
      await edit('C { of() { return 1', 'C extends Old { of() { ‸return super.of() + 1'),
      /keep the old C/,
    );
    assert.equal(
      await value('[a.of(), b.of(), new B().of(), c.of(), new C().of()].join()'),
      "'A2,1,-1,1,2'",
    );
  });

  it('replaces an inline handler that is edited, and no other', async () => {
    await start(`const wrap = (handler) => (req, res, next) => handler(req, res, next).catch(next);
app.use((req, res, next) => {
  res.locals.trail = 'a';
  next();
});
app.use((req, res, next) => {
  res.locals.trail += 'b';
  next();
});
app.get('/one', (req, res) => res.send(res.locals.trail + 1));
app.route('/two').get(express.json(), wrap(async (req, res) => { res.send('two' + req.query.n) }));
app.get('/three', (req, res) => res.send('three'));`);
    const layers = await value('app.router.stack.length');
    assert.equal(await edit('trail + 1', '‸trail + 2'), 'Replaced the running handler');
    await edit("+= 'b'", "‸+= 'B'");
    assert.equal(await get('/one'), 'aB2');
    await edit("= 'a'", "‸= 'A'");
    await edit("= 'A'", "‸= 'A'");
    await edit('trail + 2', '‸trail + 3');
    assert.equal(await get('/one'), 'AB3');
    assert.equal(await value('app.router.stack.length'), layers);
    await edit("'two' +", "‸'TWO' +");
    assert.equal(await get('/two?n=1'), 'TWO1');

    const added = "app.use((req, res, next) => {\n  ‸res.send('last');\n});\n";
    assert.equal(
      await edit(
        'app.use((req, res, next) => {\n  res.locals.trail +=',
        `${added}app.use((req, res, next) => {\n  res.locals.trail +=`,
      ),
      undefined,
    );
    assert.deepEqual([await get('/one'), await get('/none')], ['AB3', 'last']);
    assert.match(await edit("'/three', (req", "'/three', express.json(), ‸(req"), /^Added beside/);
    gloss(['attach'], "app.get('/one', (req, res) => res.send('typed'))\n");
    assert.equal(await get('/one'), 'typed');
  });

  it('replaces an edited listener, and runs a callback that is no handler', async () => {
    await start(`import { EventEmitter } from 'node:events'; import http from 'node:http';
const [bus, seen] = [new EventEmitter(), []];
const tool = { use: (plugin) => plugin(seen) };
tool.use((list) => list.unshift('plugin'));
bus.on('n', (n) => seen.push(n));
[1].forEach((n) => seen.push('each' + n));
const other = http.createServer((req, res) => res.end('old')).listen(0, '127.0.0.1');`);
    await edit('seen.push(n)', '‸seen.push(-n)');
    await edit("'plugin'", "‸'second'");
    await edit("'each' + n", "‸'again' + n");
    assert.equal(
      await value("(bus.emit('n', 5), bus.removeAllListeners(), seen)"),
      "[ 'second', 'plugin', 'each1', 'again1', -5 ]",
    );
    await edit('seen.push(-n)', '‸seen.push(-n)');
    assert.equal(await value("bus.listenerCount('n')"), '1');
    port = await value('other.address().port');
    await edit("end('old')", "‸end('new')");
    assert.deepEqual([await get('/'), await value('other.address().port')], ['new', port]);
  });
});
