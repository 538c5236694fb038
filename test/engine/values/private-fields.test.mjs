import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

const CART =
  'class Cart { name = 1; #items = [2]; get #size() { throw 1 } #add() {} static #made = 0; add(n) { this.#items.push(n) } }';
const AS_EDITOR = { showsPrivates: true };

describe('private fields', () => {
  play('are left out as Node leaves them out', ({ value }) =>
    value(`${CART}\n«new Cart()»`, 'Cart { name: 1 }'),
  );

  play(
    'show for an editor: a base’s too, but no method, accessor or static',
    AS_EDITOR,
    async (p) => {
      await p.run(`${CART}\nclass Big extends Cart { #self = this }\n[new Big()]`);
      assert.equal(
        p.margin()[3],
        '[ <ref *1> Big { name: 1, #items: [ 2 ], #self: [Circular *1] } ]',
      );
    },
  );

  play('give way to a hook, and to a string that is slow to look at', AS_EDITOR, async (p) => {
    await p.run(`class A { #n = 1; [Symbol.for('nodejs.util.inspect.custom')]() { return 'a' } }
class B { #text = 'x'.repeat(1e6) }
[new A(), new B(), new URLSearchParams('a=1')]`);
    assert.equal(p.margin()[3], "[ a, B { #… }, URLSearchParams { 'a' => '1' } ]");
  });

  play(
    'are no part of an example, which the command line has to meet too',
    AS_EDITOR,
    async (p) => {
      await p.run(`${CART}\nnew Cart();`);
      const source = { file: p.at(), text: `${CART}\nnew Cart(); //=> Cart { name: 1 }` };
      assert.equal((await p.repl.examples(source))[0].isMet, true);
      await p.repl.evaluate(source);
      assert.equal((await p.repl.examples(source))[0].isMet, true);
    },
  );

  play('are as they were in a recording', AS_EDITOR, async (p) => {
    await p.record(
      `${CART}\nconst see = (cart) => 0;\nconst cart = new Cart();\nsee(cart); cart.add(3); see(cart); cart.add(4);`,
    );
    const { calls } = await p.repl.recording.search('see');
    assert.deepEqual(
      calls.map(({ args }) => args[0]),
      ['Cart { name: 1, #items: [ 2 ] }', 'Cart { name: 1, #items: [ 2, 3 ] }'],
    );
  });
});

describe('notes that say nothing', () => {
  const TEXT = `import path from 'node:path';
const os = require('node:os');
async function load() {}
class Shop extends Map {}
const twice = (n) => n * 2;
const alias = twice;
const made = ((by) => (n) => n * by)(3);
[twice, path][0];`;
  const obvious = (p) =>
    p.repl.notes(p.at()).flatMap(({ line, isObvious }) => (isObvious ? line : []));

  play('are marked in a run and in live mode, but not where one was asked for', async (p) => {
    await p.run(TEXT);
    assert.deepEqual(obvious(p), [1, 2, 3, 4, 5]);
    await p.select(TEXT.replace('async', '‸async'));
    assert.deepEqual(obvious(p), [1, 2, 4, 5]);
    await p.type(TEXT);
    assert.deepEqual(obvious(p), [1, 2, 3, 4, 5]);
  });
});

play(
  'a value’s text for a diff has no order of keys or entries, and one item to a line',
  async (p) => {
    await p.run(`({ b: new Set([2, 1]), a: new Map([['y', 1], ['x', 2]]), list: [...Array(500).keys()] });
({ list: [...Array(500).keys()], a: new Map([['x', 2], ['y', 1]]), b: new Set([1, 2]) });`);
    const nodes = await p.repl.values.results(p.at());
    const [first, second] = await Promise.all(
      nodes.map(({ ref }) => p.repl.values.text(ref, 'full')),
    );
    assert.equal(first, second);
    assert.match(first, /^ +250,$/m);
  },
);
