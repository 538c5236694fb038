// The Windows package on Node for Windows, under Wine. Each case's function runs there.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { viteFiles } from '../support/real-projects.mjs';
import { canRunWine, Wine } from './wine/wine.mjs';

const SERVER = `const http = require('node:http');
let count = 0;
const server = http.createServer((request, response) => {
  const turn = ++count; //?
  response.end(String(turn));
}).listen(0, '127.0.0.1', () => require('node:fs').writeFileSync('port', String(server.address().port)));`;

(canRunWine ? describe : describe.skip)('on Windows', function () {
  this.timeout(180_000);
  let wine;
  before(async function () {
    this.timeout(900_000);
    await (wine = new Wine()).start();
  });
  after(() => wine?.stop());

  it('gives a path one spelling, whatever its case', async () => {
    const files = { 'Lib.ts': 'export const made: object = {};' };
    const seen = await wine.play({ files }, async ({ open }) => {
      const { run } = await open();
      const text = `import { made } from './Lib'; import { made as same } from './LIB';
[made === same, process.cwd() === __dirname]`;
      return [(await run(text)).value, (await run('\nnull.x')).error.frames[0]];
    });
    assert.equal(seen[0], '[ true, true ]');
    assert.match(`${seen[1].file}:${seen[1].line}`, /^c:\\Project\d+\\main\.ts:2$/);
  });

  it('starts in restricted mode, and refuses a write', async () => {
    const printed = await wine.play(
      {
        files: {
          'a.ts': "import './b';\nrequire('fs').writeFileSync('x', '');",
          'b.ts': 'console.log("read")',
        },
      },
      ({ gloss }) => gloss(['run', 'a.ts', '--restricted']),
    );
    assert.match(printed, /read[^]*Restricted mode refused writing/);
  });

  it('interrupts a loop, and tells an exit code as it was written', async () => {
    const seen = await wine.play({}, async ({ open }) => {
      const { repl, run, notes } = await open();
      await run('1');
      setTimeout(() => repl.interrupt(), 1000);
      const { status } = await run('for (;;);');
      await run('process.exit(-1)');
      return [status, notes()];
    });
    assert.deepEqual(seen, ['interrupted', ['1 The program exited with code -1. State was lost.']]);
  });

  it('restarts and closes where taskkill fails', async () => {
    const alive = await wine.play({ env: { WINEPATH: 'C:\\node' } }, async ({ open, isAlive }) => {
      const { repl, run } = await open();
      const pids = [(await run('process.pid')).value];
      await repl.restart();
      pids.push((await run('process.pid')).value);
      await repl.close();
      return pids.map(Number).map(isAlive);
    });
    assert.deepEqual(alive, [false, false]);
  });

  it('ends a shell’s child when the worker closes, and when it exits', async () => {
    const files = {
      'child.js':
        'require("fs").writeFileSync(process.argv[2], `${process.pid}`); setInterval(() => {}, 1000)',
    };
    const alive = await wine.play({ files }, async ({ open, until, read, isAlive }) => {
      const { repl, run } = await open();
      const pids = [];
      for (const name of ['exits', 'closes']) {
        await run(`void require('child_process').exec('node child.js ${name}')`, `${name}.js`);
        pids.push(Number(await until(() => read(name))));
        await (name === 'exits' ? run('process.exit()') : repl.close());
      }
      await new Promise((resolve) => setTimeout(resolve, 2000));
      return pids.map(isAlive);
    });
    assert.deepEqual(alive, [false, false]);
  });

  it('keeps a live file true', async () => {
    const notes = await wine.play({ files: { 'data.txt': 'a' } }, async ({ open, root }) => {
      const opened = await open();
      const source = {
        file: `${root}\\main.ts`,
        text: "require('fs').readFileSync('DATA.txt', 'utf8');\r\n1 + 1",
      };
      await opened.repl.update(source);
      require('node:fs').writeFileSync('data.txt', 'changed');
      await opened.repl.update({ ...source, text: `${source.text}0` });
      return opened.notes();
    });
    assert.deepEqual(notes, ["1 'changed'", '2 11']);
  });

  it('builds a file with the project’s Vite', async () => {
    const files = {
      ...viteFiles(
        'define: { RATE: 2 }, resolve: { alias: { "~": import.meta.dirname + "/src" } }',
        { vite: '*' },
      ),
      'src/price.ts': 'export const price = (n: number) => n * RATE;',
      'src/main.ts': "import { price } from '~/price';\n[price(4), import.meta.env.MODE];",
    };
    const printed = await wine.play({ files, packages: { vite: '8.4.4' } }, ({ gloss }) =>
      gloss(['run', 'src\\main.ts']),
    );
    assert.match(printed, /=> \[ 8, 'development' \]/);
  });

  it('runs a test under Mocha, with values in the code that it calls', async () => {
    const files = {
      'package.json': { devDependencies: { mocha: '*' } },
      'tax.js': 'exports.gross = (net) => {\n  return net * 2;\n};',
      'tax.test.js':
        "it('adds', () => {\n  require('assert').equal(require('./tax').gross(2), 5);\n});",
    };
    const [test, code] = await wine.play(
      { files, packages: { mocha: '12.0.3' } },
      async ({ open, read }) => {
        const { run, notes } = await open();
        await run(read('tax.test.js'), 'tax.test.js');
        return [notes('tax.test.js').join('\n'), notes('tax.js')];
      },
    );
    assert.match(test, /^1 failed[^]*^2 AssertionError.*4 == 5/m);
    assert.ok(code.includes('2 4'), code.join());
  });

  it('has one scope for an application that was started in another case', async () => {
    const answer = await wine.play(
      { files: { 'Server.js': SERVER } },
      async ({ startGloss, gloss, until, read, get }) => {
        startGloss(['start', 'SERVER.js']);
        await until(() => get(read('port')));
        return gloss(['attach'], '.scope ./server.js\ncount\n');
      },
    );
    assert.equal(answer.trim(), '1');
  });

  it('shows a server’s notes under gloss dev', async () => {
    const printed = await wine.play(
      { files: { 'server.js': SERVER } },
      async ({ startGloss, gloss, until, read, get }) => {
        startGloss(['dev', '--', 'node', 'server.js']);
        await until(() => get(read('port')));
        return until(() => /.*\/\/\? +=> .*/.exec(gloss(['notes']))?.[0]);
      },
    );
    assert.match(printed, /\+\+count; \/\/\? +=> 1/);
  });

  it('finds the workspace’s modules where no native binding loads', async () => {
    for (const name of fs.readdirSync(wine.at('gloss/dist/bindings')))
      if (name.endsWith('.node')) fs.writeFileSync(wine.at('gloss/dist/bindings', name), 'broken');
    const files = {
      'a.ts': "import { n } from './lib/b.js';\nn + 1;",
      'lib/b.ts': 'export const n: number = 1;',
    };
    assert.match(
      await wine.play({ files }, ({ gloss }) => gloss(['run', 'a.ts'])),
      /n \+ 1; +=> 2/,
    );
  });
});
