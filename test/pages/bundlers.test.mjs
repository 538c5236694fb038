// webpack and rspack, with the one line that the manual gives.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { inCheckout } from '../../scripts/checkout.mjs';
import { describeOnPosix, useDevRun } from '../support/dev-run.mjs';

const [line] = /^process\.env\.GLOSS_LOADER .*/m.exec(
  fs.readFileSync(inCheckout('docs/pages.md'), 'utf8'),
);
const config = (devtool) =>
  `module.exports = { mode: 'development', devtool: ${devtool}, module: { rules: [\n${line}\n] } };`;
const files = {
  'package.json': { sideEffects: false },
  'public/index.html': '<button>pay</button><script src="/main.js"></script>',
  'src/index.js': `import price from './price';
document.querySelector('button').onclick = () => {
  console.log('paid', price(2));
  price(-1);
};`,
  'src/price.js': `const rate = 3;
function price(n) {
  if (n < 0) throw new RangeError('negative');
  return n * rate; //?
}
module.exports = price;`,
};

for (const [name, bin] of [
  ['webpack', 'webpack/bin/webpack.js'],
  ['rspack', '@rspack/cli/bin/rspack.js'],
])
  describeOnPosix(name, function () {
    this.timeout(120_000);
    const run = useDevRun({
      set: 'bundlers',
      node: '24',
      files: {
        ...files,
        [`${name}.config.js`]: config(name === 'webpack' ? "'source-map'" : undefined),
      },
      command: `node_modules/${bin} serve --host 127.0.0.1 --port PORT`,
    });

    it('has notes, private names and a function that is defined again', async () => {
      const page = await run.browse();
      await page.dispatchEvent('button', 'click');
      await run.notes('src/index.js', /^3 page \/: paid 6/);
      await run.notes('src/price.js', /^3 .*RangeError: negative/, /^4 page \/: 6/);
      await run.ask('src/price.js', 'function price(n) { return n + rate }');
      await page.dispatchEvent('button', 'click');
      await run.notes('src/index.js', /paid 6, paid 5/);
    });

    it('leaves a build alone, even one for development', async () => {
      await run.gloss(['dev', '--', 'node', `node_modules/${bin}`, 'build']);
      assert.match(run.read('dist/main.js'), /negative/);
      assert.doesNotMatch(run.read('dist/main.js'), /__gloss|º/);
    });
  });
