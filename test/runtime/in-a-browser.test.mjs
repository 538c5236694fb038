import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';
import { inCheckout } from '../../scripts/checkout.mjs';
import { launchBrowser } from '../support/browser.mjs';
import { loadSource } from '../support/load-source.mjs';

const { compile } = loadSource('src/compiler/compile.ts');
const dialect = { language: 'ts', jsx: { runtime: 'automatic' }, defineClassFields: true };
const forBrowser = { bundle: true, platform: 'browser', write: false, outdir: 'unwritten' };

describe('the runtime, in Chromium', function () {
  this.timeout(10 * 60_000);
  let browser;
  let page;
  let lastId = 0;

  before(async () => {
    const entryPoints = [inCheckout('test/runtime/page.mjs')];
    const { outputFiles } = await build({ ...forBrowser, entryPoints });
    browser = await launchBrowser();
    page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
  });
  after(() => browser?.close());

  const call = (name, input) =>
    page.evaluate(([key, given]) => window.runtime[key](given), [name, input]);

  async function run(text, options) {
    const { chunk } = compile({ text, dialect, isStrict: true, ...options });
    const { events, error } = await call('run', { ...chunk, id: ++lastId, file: 'page.ts' });
    const sites = new Map(events.filter(({ place }) => place).map((each) => [each.site, each]));
    const value = events.find(({ type }) => type === 'finished')?.value;
    return { value, error, sites: [...sites.values()] };
  }

  it('bundles whole, from nothing but itself and the protocol', async () => {
    const folder = inCheckout('src/runtime');
    const entryPoints = readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => `${folder}/${file}`);
    const { metafile } = await build({ ...forBrowser, entryPoints, metafile: true });
    const rooms = Object.keys(metafile.inputs).map((file) => file.split('/')[1]);
    assert.deepEqual([...new Set(rooms)].sort(), ['protocol', 'runtime']);
  });

  it('runs a chunk, keeps its names for the next, and previews a value', async () => {
    await run(
      'class Cart { items = new Map<string, number>([["tea", 2]]) }\nconst cart = new Cart()',
    );
    const { value } = await run('[cart, typeof process, document.nodeName]');
    assert.equal(value, "[ Cart { items: Map(1) { 'tea' => 2 } }, 'undefined', '#document' ]");
  });

  it('shows the values that pass a probe, at its place', async () => {
    const text = 'for (const n of [1, 2, 3]) {\n  const square: number = n * n;\n}';
    const { sites } = await run(text, {
      picked: { unneededImports: [], watches: [], isLive: true },
    });
    const lineOf = ({ place }) => text.slice(0, place.offset).split('\n').length;
    assert.deepEqual(
      sites.filter((site) => lineOf(site) === 2).map(({ first }) => first),
      [['1', '4', '9']],
    );
  });

  it('places a log, and reports an error', async () => {
    const { sites, error } = await run('console.log("sum", 1 + 2);\nmissing');
    assert.deepEqual(
      sites.map(({ kind, first }) => [kind, first]),
      [['log', ['sum 3']]],
    );
    assert.equal(error.text, 'ReferenceError: missing is not defined');
  });

  it('opens a value by its path', async () => {
    await run('const order = { id: 7, lines: [1, 2] }');
    const members = await call('childrenOf', {
      root: { file: 'page.ts', name: 'order' },
      steps: [],
    });
    assert.deepEqual(
      members.slice(0, 2).map(({ name, preview }) => [name, preview]),
      [
        ['id', '7'],
        ['lines', '[ 1, 2 ]'],
      ],
    );
  });

  it('records calls', async () => {
    await call('startRecording', 2 ** 20);
    await run('function double(n: number) { return 2 * n }\ndouble(21)', { records: true });
    const { output } = await call('readRecording', {
      operation: 'search',
      input: { text: 'double' },
    });
    assert.deepEqual(
      output.calls.map(({ name, args, result }) => [name, args, result]),
      [['double', ['21'], '42']],
    );
  });
});
