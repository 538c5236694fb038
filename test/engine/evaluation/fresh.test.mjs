import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

describe('a fresh run gives the second time what it gave the first', () => {
  const twice = (title, text, value, files) =>
    play(title, { files }, async ({ runFresh }) => {
      for (let time = 0; time < 2; time++) {
        const run = await runFresh(text);
        assert.equal(run.error?.text ?? run.value, value);
      }
    });

  twice('a module', `import { list } from './list';\nlist.push(0)`, '1', {
    'list.ts': 'export const list = []',
  });
  twice('a package', `require('p').n++`, '0', { 'node_modules/p/index.js': 'exports.n = 0' });
  twice('a global', 'globalThis.n = (globalThis.n ?? 0) + 1', '1');
  twice('a built-in', 'Array.prototype.n = ([].n ?? 0) + 1', '1');
  twice(
    'a fixed property',
    `const had = 'n' in [];\nObject.defineProperty(Array.prototype, 'n', {});\nhad`,
    'false',
  );
  twice('the environment', `process.env.N = (process.env.N ?? '') + 'x'`, "'x'");
  twice('the working folder', `process.chdir('a');\nrequire('fs').readdirSync('.')`, "[ 'b' ]", {
    'a/b': '',
  });
  twice('listeners', `process.on('x', () => {}).listenerCount('x')`, '1');
  twice(
    'a pipeline into stdout',
    `await require('stream/promises').pipeline(['a'], process.stdout);\n1`,
    '1',
  );

  play('but gloss.storage lasts', async ({ runFresh }) => {
    const text = 'gloss.storage.n = (gloss.storage.n ?? 0) + 1';
    assert.deepEqual([(await runFresh(text)).value, (await runFresh(text)).value], ['1', '2']);
  });
});
