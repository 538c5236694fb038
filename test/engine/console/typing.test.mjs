import assert from 'node:assert/strict';
import fs from 'node:fs';
import { play } from '../../support/play.mjs';

const prints = { form: 'value', depth: 2, showsHidden: false, hasColours: false, width: 80 };

const files = {
  'config.ts': 'export const load = () => ({ port: 80, host: "h" });',
  'data/rows.json': '[]',
  'legacy.cjs': `exports.reads = 0;
    Object.defineProperty(exports, 'counted', { enumerable: true, get: () => ({ n: ++exports.reads }) });`,
  'node_modules/@my/tools/package.json': { type: 'module', main: 'main.js' },
  'node_modules/@my/tools/main.js': 'export const tool = { size: 2 };',
};
const SETUP = `
  import { load } from './config';
  import * as config from './config';
  import legacy, { counted } from './legacy.cjs';
  import { tool } from '@my/tools';
  import * as tools from '@my/tools';
  import paths, { join } from 'node:path';
  let ran = 0;
  const f = (n: number) => n * 2, list = [3, 1, 2], obj = { x: { deep: 1 }, get risky() { return { n: ++ran } } };
  function getConfig() { return { retries: 3 } }
  function bump() { ran++; return { bumped: 1 } }
  const grid = (size: number) => new Array(size).fill(0);
  const thenable = { then: bump }, arrayLike = { get splice() { return ran++ } };
  const error = Object.defineProperty(new Error(), 'message', { get: bump });
  const holder = { get list() { return arrayLike }, get error() { throw error } };
  const trapped = new Proxy({ held: 1 }, { get: () => ({ n: ++ran }) });
  Object.defineProperty(globalThis, 'lazy', { get: () => ({ n: ++ran }) });
  ran = 0;`;

async function consoleOf({ repl, at }) {
  const input = (text) => ({ file: at(), text, isStrict: false });
  const enter = async (text) => (await repl.console.enter({ ...input(text), prints })).value;
  await enter(SETUP);
  return {
    enter,
    preview: (text) => repl.console.preview(input(text), 60),
    names: async (text) =>
      (await repl.console.complete(at(), text)).completions.map(({ name }) => name),
  };
}

const WITH_EFFECTS = [
  'bump()',
  'obj.risky',
  "obj['ris' + 'ky']",
  'trapped.any',
  'lazy',
  'counted',
  '(lazy)',
  '(ran = 5)',
  '(ran++)',
  '(made = 1)',
  'list.sort()',
  '[1].map(bump)',
  "fs.writeFileSync('written', '')",
  'process.exit(1)',
  '(await bump())',
  '(async () => thenable)()',
  '(() => { throw arrayLike })()',
  '(() => { throw error })()',
];

describe('what is being typed in a console', () => {
  play('is completed after any expression that has no side effect', { files }, async (player) => {
    const { names } = await consoleOf(player);
    for (const [text, name] of [
      ['[1].map(f).le', 'length'],
      ["'a'.toU", 'toUpperCase'],
      ["obj['x'].", 'deep'],
      ['obj[`x`]?.de', 'deep'],
      ['getConfig().', 'retries'],
      ['getConfig()!.ret', 'retries'],
      ['load().po', 'port'],
      ['config.load().po', 'port'],
      ['tool.si', 'size'],
      ['[tool][0].si', 'size'],
      ['instanc', 'instanceof'],
      ['(obj as any).x.de', 'deep'],
      ['({ one: 1 }).on', 'one'],
      ['1.5.toF', 'toFixed'],
      ['true.valu', 'valueOf'],
      ['/[)/]/.tes', 'test'],
      ['`a${f(1)})`.toU', 'toUpperCase'],
      ['`${getConfig().ret', 'retries'],
      ["'a,b'.split(',').fla", 'flat'],
      ['new Map<string, number>().ha', 'has'],
      ["path.parse('a.b').ex", 'ext'],
      ['const n = bump(1, 4 / f(2) + [...getConfig().ret', 'retries'],
      ['if (bump()) [1].le', 'length'],
      ['typeof (obj).x.de', 'deep'],
      ["list // it's long\n  .map(f)\n  .le", 'length'],
    ])
      assert.equal((await names(text))[0], name, text);
    for (const text of ["'obj.", '// obj.', '`obj.', '1.', 'missing().', '.'])
      assert.deepEqual(await names(text), [], text);
  });

  play('is completed with the names of modules and files', { files }, async (player) => {
    const { names } = await consoleOf(player);
    for (const [text, wanted] of [
      ["require('node:fs/p", ['promises']],
      ['await import("worker_t', ['worker_threads']],
      ["import { tool } from '@m", ['@my/']],
      ["import '@my/", ['tools']],
      ["require('./con", ['config.ts']],
      ["fs.readFileSync('da", ['data/']],
      ['fs.promises.stat(`./data/', ['rows.json']],
      ["String('./con", []],
      ["require('./none/", []],
    ])
      assert.deepEqual(await names(text), wanted, text);
  });

  play('is previewed as it would come out', { files }, async (player) => {
    const { enter, preview } = await consoleOf(player);
    for (const text of [
      'list.map(f)',
      '{ a: 1 as number }',
      'load().port + 1;',
      "path.posix.join('a', 'b')",
      "[join('a'), paths.sep, config.load().port]",
      'tools.tool.size',
      'this',
      'typeof missing',
      'grid(3)',
      '[].constructor === Array',
      "''.split",
      "['a-Z'.toUpperCase(), 'a-Z'.toLowerCase(), ',a,'.split(','), 'ab'.split('')]",
      "['aXa'.replace('a', 'b'), 'aXa'.replaceAll('a', ''), 'a'.replace('z', 'b')]",
      '[Array.from({ length: 2 }, (_, at) => at), Array.from(new Set(list))]',
      "[Array.of(7), Object.fromEntries([['a', 1]])]",
    ])
      assert.equal(await preview(text), await enter(text), text);
    await enter('21');
    assert.equal(await preview('_ * 2'), '42');
    assert.equal(await enter('_'), '21');
    for (const text of ['null.x', 'missing', '1 +', 'const z = 1'])
      assert.equal(await preview(text), undefined, text);
  });

  play('changes nothing', { files }, async (player) => {
    const { enter, preview, names } = await consoleOf(player);
    const reads = await enter('legacy.reads');
    await enter('const builtIns = [Array.from, "".split, Array]');
    for (const text of WITH_EFFECTS) {
      assert.equal(await preview(text), undefined, text);
      assert.deepEqual(await names(`${text}.`), [], text);
    }
    for (const text of ['domain', 'arrayLike', 'error']) await preview(text);
    for (const text of ['holder.list.', 'holder.error.']) await names(text);
    assert.equal(
      await enter('[ran, list, typeof made, events.usingDomains]'),
      "[ 0, [ 3, 1, 2 ], 'undefined', false ]",
    );
    const isSame = '[Array.from, "".split, Array].every((each, at) => each === builtIns[at])';
    assert.equal(await enter(isSame), 'true');
    assert.equal(await enter('legacy.reads'), reads);
    assert.ok(!fs.existsSync(player.at('written')));
  });

  play('can neither hang the worker nor fill its memory', { files }, async (player) => {
    const { enter, preview } = await consoleOf(player);
    for (const text of [
      '(() => { for (;;); })()',
      'new Array(1e9).fill(0)',
      'grid(1e9)',
      '(() => { try { return [...Array(1e9)] } catch { return 0 } })()',
      'Array.from({ length: 1e9 })',
      "'x'.repeat(2 ** 28).split('')",
      'new Uint8Array(2 ** 31)',
    ])
      assert.equal(await preview(text), undefined, text);
    assert.equal(await enter('list'), '[ 3, 1, 2 ]');
  });

  play('sees a live file’s names, and makes none of it run again', async ({ repl, at, type }) => {
    const text = 'const rows = [1, 2];\nconst total = () => rows.length;\n';
    await type(text);
    const typed = { file: at(), text: 'total() + rows[1]', isStrict: false };
    assert.equal(await repl.console.preview(typed, 60), '4');
    assert.deepEqual((await type(`${text}5;\n`)).ran, [3]);
  });
});
