import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { applied, offersFor } from '../../support/editing.mjs';
import { sharedPlayer } from '../../support/play.mjs';

describe('editing a value', () => {
  const player = sharedPlayer({
    files: {
      'rates.ts':
        'import os from "node:os";\nconst RATE = 0.2;\nexport const home = os.homedir();\nexport default (n: number) => n * (1 + RATE);\nexport const unused = () => 100;',
      'index.ts': 'export { default as taxed } from "./rates";',
      'old.cjs': 'exports.base = 40;',
      'data.json': '{ "n": 5 }',
    },
  });
  const offers = (text, wanted, options) =>
    offersFor(player, text, wanted, { file: player.fresh(options?.extension), ...options });

  // The program, the wanted value, and pieces that the offers must have among them.
  const CASES = [
    ['const who = "world"; `Hello ${who}`', "'Hello earth'", ['"earth"']],
    ['const f = (x) => x + 1; f(2)', '2', ['f(1)', 'x + 0']],
    ["const who = 'world'; const line = 'Hello ' + who; line + '!'", '"Bye world!"', ["'Bye '"]],
    ['const n: number = 2; `${n * 3} items`', "'12 items'", ['n * 6', '= 4;']],
    ['const n = 2; `${n} it’s`', '"2 `${a}`"', ['`${n} \\`\\${a}\\``']],
    [
      'const shop = { tea: { price: 3 }, jam: [1, 7] }; shop.tea.price * shop.jam[1]',
      '42',
      ['[1, 14]', 'price: 6'],
    ],
    [
      'const size = 4; size > 10 ? "large" : "small"',
      '"large"',
      ['size > 3', 'size = 11', ': "large"'],
    ],
    ['const on = true; on ? 1 : 2', '2', ['? 2', 'false']],
    ['const by = { a: 1, b: 2 }; const key = "a"; by[key]', '2', ['"b"', 'a: 2']],
    ['[1, 2, 3].map((n) => n * 2)', '[2, 10, 6]', ['[1, 5, 3]']],
    ['[1, 2].map((n) => n * 2)', '[3, 6]', ['n * 3', '[1.5, 3]']],
    ['[1, 2].map((n) => ({ n: n * 2 }))', '[{ n: 2 }, { n: 4 }, { n: 18 }]', ['[1, 2, 9]']],
    ['const l = [\n  1, // one\n  2, // two\n];\nl', '[1, 2, 3]', ['2, // two\n  3,\n]']],
    ['const l = [1, 2, 3]; l.map(String)', "['1', '3']", ['[1, 3]']],
    [
      'const o = { a: 1 /* kept */ }; o',
      '{ a: 1, "b c": null }',
      ["{ a: 1, 'b c': null /* kept */ }"],
    ],
    ['const x = 3; 5 -x', '7', ['x = -2', '10 -x']],
    ['const x = 5 -3', '6', ['9 -3', '5 -(-1)']],
    ['"abc".toUpperCase()', '"XYZ"', ['"xyz"']],
    [
      'let sum = 0; for (const n of [1, 2]) sum += n; const add = () => { sum += 10 }; add(); sum',
      '14',
      ['[1, 3]', '[2, 2]', 'sum = 1', '+= 11'],
    ],
    ['const a = [1]; const b = a; b.push(2); a', '[1, 3]', ['push(3)']],
    [
      'class P { constructor(public x = 1) {} get far() { return this.x * 10 } } await (async () => new P().far)()',
      '30',
      ['x = 3', '* 30'],
    ],
    ['const v = null; [v]', '[{ a: 1 }]', ['{ a: 1 }']],
  ];
  for (const [text, wanted, pieces] of CASES) {
    it(`gives ${wanted} in ${text.replace(/\s+/g, ' ')}`, async () => {
      const texts = (await offers(text, wanted)).map((edits) => applied(text, edits));
      assert.deepEqual(
        pieces.filter((piece) => !texts.some((each) => each.includes(piece))),
        [],
        texts.join('\n'),
      );
    });
  }

  it('offers the smallest first, each with its line as it is and would be', async () => {
    const found = await offers('const price = 1;\nprice + 999', '1001');
    assert.deepEqual(
      found.map(([{ line, before, after }]) => [line, before, after]),
      [
        [1, 'const price = 1;', 'const price = 2;'],
        [2, 'price + 999', 'price + 1000'],
      ],
    );
  });

  it('changes a leaf, and code in Markdown', async () => {
    const text =
      '```js\nconst n = 1;\n```\n```js\nconst n = 2;\n({ list: [new Date(0), n] })\n```\n';
    const [edits, other] = await offers(text, '5', { keys: ['list', '1'], extension: 'md' });
    assert.deepEqual([applied(text, edits), other], [text.replace('n = 2', 'n = 5'), undefined]);
  });

  it('follows calls into workspace modules', async () => {
    const lines = async (text, wanted) =>
      (await offers(text, wanted)).map(
        ([{ file, after }]) => `${path.basename(file).replace(/^case.*/, '')} ${after}`,
      );
    const found = await lines('import { taxed } from "./index";\ntaxed(100)', '150');
    assert.deepEqual(found.filter((line) => !line.includes('RATE)')).sort(), [
      ' taxed(125)',
      'rates.ts const RATE = 0.5;',
    ]);
    assert.deepEqual(
      (await lines('const { base } = require("./old.cjs");\nbase + 2', '43')).sort(),
      [' base + 3', 'old.cjs exports.base = 41;'],
    );
  });

  it('repeats no effect, and leaves the scope as it is', async () => {
    const file = player.fresh();
    const text = `import data from './data.json';
      let step = 2; const rolled = Math.floor(Math.random() * 1000);
      fs.appendFileSync('effects.txt', String(step)); console.log('once', step);
      step * data.n + rolled - rolled`;
    const found = await offers(text, '15', { file });
    assert.deepEqual(
      found.map((edits) => applied(text, edits)),
      [text.replace('step = 2', 'step = 3')],
    );
    assert.equal(fs.readFileSync(player.at('effects.txt'), 'utf8'), '2');
    assert.equal(player.output().match(/once/g).length, 1);
    await player.value('step', '2', file);
  });

  for (const [text, wanted, reason] of [
    ['path.basename("a/b")', '"c"', /needs path, which a trial must not use/],
    [
      'const name = "a/b"; const base = path.basename(name); base',
      '"c"',
      /No change .* comes from path/,
    ],
    ['Date.now() > 0 ? 1 : 2', '2', /needs the clock/],
    ['const f = (n) => n * 0; f(3) * f(4)', '"x"', /No change to the literals/],
    ['let n = 0; while (n !== 4) n += 2; n / n', '2', /No change to the literals/],
    [
      'const o = {}; o.n = 1; Reflect.set(o, "n", process.pid); o.n',
      '2',
      /does not give that value/,
    ],
    ['1', 'one two', /Write the wanted value as a JavaScript literal/],
    ['1', '1', /its value already/],
    ['new Map([[1, 2]])', '1', /Edit one of its members/],
  ]) {
    it(`says why it cannot give ${wanted} in ${text}`, () =>
      assert.rejects(offers(text, wanted), reason));
  }
});
