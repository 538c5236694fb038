// What Gloss adds to a served module, or for logpoints, leaves real code doing what it did.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { makeFolder, writeFiles } from '../support/folders.mjs';
import { CLI, cliEnv } from '../support/gloss-command.mjs';
import { loadSource } from '../support/load-source.mjs';

const { instrumentServed } = loadSource('src/compiler/served/instrument.ts');

const MAIN = `import { parse } from './acorn.mjs';
import fs from 'node:fs';
const tree = parse(fs.readFileSync('sample.txt', 'utf8'), { ecmaVersion: 2022, sourceType: 'module' });
console.log(JSON.stringify(tree).length);`;

/** Every line has a logpoint. */
const RUNTIME = `let hits = 0;
const served = { on: new Proxy({}, { get: () => true }), at: () => hits++ };
globalThis.__gloss_served = (table) => {
  const { probes, forwarded } = JSON.parse(table);
  return [served, ...probes.map(() => ({ watch: (_, value) => value })), ...forwarded.map(() => ({}))];
};
process.on('exit', () => console.log(hits > 100_000));`;

describe('acorn, parsing itself', function () {
  this.timeout(300_000);
  let root, source, wanted;
  const node = (...args) =>
    execFileSync(process.execPath, args, { cwd: root, env: cliEnv, encoding: 'utf8' });
  before(async () => {
    const installed = await cachedPackages('acorn', { acorn: '8.15.0' });
    source = fs.readFileSync(path.join(installed, 'node_modules/acorn/dist/acorn.mjs'), 'utf8');
    writeFiles((root = makeFolder()), {
      'acorn.mjs': source,
      'sample.txt': source,
      'main.mjs': MAIN,
      'runtime.cjs': RUNTIME,
    });
    wanted = node('main.mjs');
  });
  after(() => fs.rmSync(root, { recursive: true, force: true }));

  it('gives the same under gloss start', () =>
    assert.equal(node(CLI, 'start', 'main.mjs'), wanted));

  it('gives the same when it is served ready to be recorded, where there is no runtime', () => {
    const request = { chunk: 1, version: 1, file: 'acorn.mjs', code: source, source };
    const { code } = instrumentServed({
      ...request,
      isRecordable: true,
      dialect: { language: 'js' },
    });
    assert.match(code, /recorder\.enter/);
    writeFiles(root, { 'acorn.mjs': code });
    assert.equal(node('main.mjs'), wanted);
  });

  for (const isBuilt of [true, false])
    it(`gives the same when it is served ${isBuilt ? 'after' : 'before'} a build, with a runtime and without`, () => {
      const request = { chunk: 1, version: 1, file: 'acorn.mjs', code: source, source, isBuilt };
      const { code, stops } = instrumentServed({ ...request, dialect: { language: 'js' } });
      assert.ok(stops.length > 2000);
      writeFiles(root, { 'acorn.mjs': code });
      assert.equal(node('main.mjs'), wanted);
      assert.equal(node('-r', './runtime.cjs', 'main.mjs'), `${wanted}true\n`);
    });
});
