// `gloss dev` under the tools that start and restart Node servers.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { cachedNode } from '../../scripts/cached-node.mjs';
import { eventually } from '../support/eventually.mjs';
import { makeFolder, writeFiles } from '../support/folders.mjs';
import { CLI, cliEnv } from '../support/gloss-command.mjs';
import { isAlive } from '../support/is-alive.mjs';
import { linkPackages } from '../support/real-projects.mjs';

const onPosix = process.platform === 'win32' ? describe.skip : describe;
const TSX = 'node node_modules/tsx/dist/cli.mjs';
const NODEMON = 'node node_modules/nodemon/bin/nodemon.js';

function serverIn(extension, isModule) {
  const type = extension === 'ts' ? ': number' : '';
  const hasImports = isModule || type;
  const use = (names, from) =>
    hasImports ? `import ${names} from '${from}';` : `const ${names} = require('${from}');`;
  return {
    [`server.${extension}`]: `${use('express', 'express')} ${use('{ price }', type && !isModule ? './price' : './price.js')}
const app = express();
app.get('/:n', (req, res) => {
  console.log('asked', req.params.n);
  res.send(String(price(Number(req.params.n))));
});
const server = app.listen(0, '127.0.0.1', () => console.log('up ' + server.address().port + ' ' + process.pid));`,
    [`price.${extension}`]: `const rate${type} = 2;
function price(n${type}) {
  return n * rate; //?
}
${hasImports ? 'export { price };' : 'exports.price = price;'}`,
    'tsconfig.json': { compilerOptions: { module: 'nodenext' } },
  };
}

onPosix('gloss dev', function () {
  this.timeout(300_000);
  let root, env, child, output;
  beforeEach(async () => {
    root = makeFolder();
    await linkPackages(root, 'servers');
    env = { ...cliEnv, GLOSS_HOME: path.join(root, '.home') };
    child = undefined;
  });
  afterEach(() => {
    if (child && isAlive(child.pid)) process.kill(-child.pid, 'SIGKILL');
    fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  });

  const gloss = (args, input) =>
    spawnSync(process.execPath, [CLI, ...args], { cwd: root, env, input, encoding: 'utf8' });
  function start(...args) {
    child = spawn(process.execPath, [CLI, 'dev', ...args], { cwd: root, env, detached: true });
    output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => (output += data));
  }
  const life = (count) =>
    eventually(() => {
      const [, port, pid] =
        [...output.matchAll(/up (\d+) (\d+)/g)][count - 1] ?? assert.fail(output);
      return {
        pid: Number(pid),
        get: async (n) => (await fetch(`http://127.0.0.1:${port}/${n}`)).text(),
      };
    });

  for (const [script, extension, type, restarts, node] of [
    ['node server.js', 'js', 'module'],
    ['node --watch server.js', 'js', 'module', true],
    ['node --watch server', 'js', 'commonjs', true],
    ['node --watch server.ts', 'ts', 'module', true, 24],
    [`${NODEMON} server.js`, 'js', 'commonjs', true],
    [
      `${NODEMON} -e ts --exec "node node_modules/ts-node/dist/bin.js" server.ts`,
      'ts',
      'commonjs',
      true,
    ],
    [`${TSX} server.ts`, 'ts', 'commonjs'],
    [`${TSX} watch server.ts`, 'ts', 'module', true],
    [`${TSX} watch server.ts`, 'ts', 'commonjs', true, 24],
    [`${TSX} watch server.js`, 'js', 'module', true, 24],
  ])
    it(`has notes and private names under ${script.replace(/node node_modules\/([\w-]+)[^ "]*/g, '$1')}, as ${type}${node ? ` on Node ${node}` : ''}`, async () => {
      const files = serverIn(extension, type === 'module');
      const price = `price.${extension}`;
      writeFiles(root, { ...files, 'package.json': { type, scripts: { dev: script } } });
      if (node) env.PATH = `${path.dirname(await cachedNode(node))}${path.delimiter}${env.PATH}`;
      start();
      const first = await life(1);
      assert.equal(await first.get(21), '42');
      await eventually(() =>
        assert.match(gloss(['notes']).stdout, /\/\/\? +=> 42\n[^]*> asked 21\n/),
      );
      assert.equal(gloss(['attach'], `.scope ${price}\nrate\n`).stdout, '2\n');
      if (!restarts) return;
      writeFiles(root, { [price]: files[price].replace('= 2', '= 3') });
      assert.equal(await (await life(2)).get(5), '15');
      await eventually(() => assert.match(gloss(['notes', price]).stdout, /=> 15\n/));
      assert.ok(!isAlive(first.pid));
    });

  it('leaves a command its arguments, preloads, streams and exit code, and its children plain', () => {
    writeFiles(root, {
      'first.mjs': 'globalThis.order = "first";',
      'child.cjs': 'console.log(typeof gloss, process.env.NODE_OPTIONS);',
      'a.cjs': `console.log(order, require.main === module, process.argv.slice(2), require('fs').readFileSync(0, 'utf8'), typeof gloss);
require('child_process').fork('child.cjs', { execArgv: [] }); console.error('warned'); process.exitCode = 7;`,
    });
    env.NODE_OPTIONS = '--no-deprecation';
    const { status, stdout, stderr } = gloss(
      ['dev', '--', 'node', '--import', './first.mjs', 'a.cjs', '--help', 'b c'],
      'typed',
    );
    assert.deepEqual(
      [status, stdout, stderr],
      [7, "first true [ '--help', 'b c' ] typed object\nundefined --no-deprecation\n", 'warned\n'],
    );
  });

  it('passes a signal on, and ends by it', async () => {
    writeFiles(root, serverIn('js', false));
    start('--', 'node', 'server.js');
    const { pid } = await life(1);
    child.kill('SIGTERM');
    assert.deepEqual(await once(child, 'exit'), [null, 'SIGTERM']);
    assert.ok(!isAlive(pid));
  });

  it('stays out of tools, and out of a process that it would change', () => {
    const tells = 'console.log(typeof gloss)';
    writeFiles(root, {
      'a.js': tells,
      '.yarn/releases/yarn.cjs': tells,
      'node_modules/tool/bin.js': tells,
    });
    for (const file of ['.yarn/releases/yarn.cjs', 'node_modules/tool/bin.js'])
      assert.equal(gloss(['dev', '--', 'node', file]).stdout, 'undefined\n');
    const { stdout, stderr } = gloss(['dev', '--', 'node', '--conditions=x', 'a.js']);
    assert.deepEqual(
      [stdout, stderr],
      ['undefined\n', 'gloss: a.js runs without Gloss, because of --conditions.\n'],
    );
  });

  it('says what is wrong with its command', () => {
    const complaint = (...args) => {
      const { status, stderr } = gloss(['dev', ...args]);
      assert.equal(status, 2);
      return stderr;
    };
    assert.match(complaint(), /dev or a start script/);
    assert.match(complaint('--', 'no-such-tool'), /no command "no-such-tool"/);
    assert.match(complaint('--watch'), /after --/);
    writeFiles(root, { 'package.json': { scripts: { dev: 'gloss dev' } } });
    assert.match(complaint(), /gloss dev itself/);
  });
});
