import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

const files = {
  'node_modules/p/index.js': `let calls = 0;
const shows = (hook) => ({ n: 1, [Symbol.for('nodejs.util.inspect.custom')]: hook });
const sometimes = function () { if (this.n) throw new Error('no'); return 'zero' };
const endless = () => shows(endless);
module.exports = {
  counting: shows(() => (calls++, 'counted')),
  hanging: shows(() => { for (;;); }),
  throwing: (n) => Object.assign(shows(sometimes), { n }),
  endless: endless(),
  deep: shows((depth, options, inspect) => depth + ' ' + inspect({ a: { b: 1 } }, { ...options, depth })),
};`,
};

for (const restricted of [false, true])
  describe(`a package's inspect hook${restricted ? ', in restricted mode' : ''}`, () => {
    play(
      'is called as Node calls it, and within limits',
      { files, restricted },
      async ({ value, select }) => {
        await value(`const p = require('p'); p.counting`, 'counted');
        await value('[[p.deep]]', '[ [ 0 { a: [Object] } ] ]');
        await value('p.hanging', /^\{ n: 1, /);
        await value('p.throwing(1)', /^\{ n: 1, /);
        await value('p.throwing(0)', 'zero');
        assert.equal((await select('p.endless')).status, 'ok');
      },
    );
  });

describe('a watch', () => {
  const counter =
    'exports.reads = 0; Object.defineProperty(exports, "next", { get: () => ++exports.reads }); exports.size = 4';
  play(
    "runs no getter of an import's",
    { files: { 'c.cjs': counter } },
    async ({ select, value, repl, at }) => {
      await select(
        `import { next, size } from './c.cjs';\nconst before = require('./c.cjs').reads; 0`,
      );
      assert.equal((await repl.values.watch(at(), 'size + 1')).preview, '5');
      await value(`require('./c.cjs').reads - before`, '0');
    },
  );
});
