// No call is missing or wrong, and the tree can be read.
import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';
import { find, momentAt, rowText, treeOf, variablesAt } from '../../support/recordings.mjs';

const JSX_RUNTIME = {
  'tsconfig.json': { compilerOptions: { jsx: 'react', jsxFactory: 'h' } },
};

describe('a recorded call', () => {
  play('shows the JSX that it returns', { file: 'main.tsx', files: JSX_RUNTIME }, async (p) => {
    await p.record(`const h = Array.of.bind(Array);
      function Row({ n }) { return (<li id={n}>row</li>) }
      const Cell = () => <td />;
      Row({ n: 1 }); Cell();`);
    assert.deepEqual(await treeOf(p.repl), [
      "Row({ n: 1 }) → [ 'li', { id: 1 }, 'row' ]",
      "Cell() → [ 'td', null ]",
    ]);
  });

  for (const experimentalDecorators of [true, false])
    play(
      `is there for a method with ${experimentalDecorators ? 'legacy' : 'standard'} decorators`,
      { files: { 'tsconfig.json': { compilerOptions: { experimentalDecorators } } } },
      async ({ repl, record }) => {
        await record(`const mark = Object.bind(null, undefined).call.bind(Function.prototype);
          @mark class Till { @mark add(n: number) { return n + 1 } }
          new Till().add(2);`);
        assert.deepEqual(await treeOf(repl), ['add(2) → 3']);
      },
    );

  play('is there in a file with using', async ({ repl, record }) => {
    await record(`function close() { return 'closed' }
      function work(n: number) { using held = { [Symbol.dispose]: close }; const m = n * 2; return m }
      work(4);`);
    assert.deepEqual(await treeOf(repl), ['work(4) → 8', "  close() → 'closed'"]);
  });

  play('shows what a promise that it hands on came to, and a constructor’s object', async (p) => {
    await p.record(`class Point { constructor(x) { this.x = x } }
      class Spot extends Point { y = 2; constructor() { super(1); this.z = 3 } }
      const load = () => new Promise((resolve) => setTimeout(resolve, 1, 7));
      async function handOn() { return load() }
      new Spot().x = 9; await handOn();`);
    const tree = (await treeOf(p.repl)).filter((line) => !line.includes('anonymous'));
    assert.deepEqual(tree, [
      'Spot() → Spot { x: 1, y: 2, z: 3 }',
      '  Point(1) → Spot { x: 1 }',
      'handOn() → 7',
      '  load() → Promise { 7 }',
    ]);
  });

  play('has `this`, and what a closure has written', async ({ repl, record, at }) => {
    await record(`class Tally {
        #secret = 1; sum = 0;
        add(list) {
          let count = 0;
          list.forEach((n) => { count++; this.sum += n; this.#secret++ });
          return list.length;
        }
      }
      const tally = new Tally(); tally.add([5, 6]); tally.add([1]);`);
    const moment = await momentAt(repl, at(), 6);
    const { count, this: self } = await variablesAt(repl, moment);
    assert.equal(count, '2');
    assert.match(self, /^Tally \{ sum: 11/);
    const members = await repl.values.children((await repl.recording.evaluate(moment, 'this')).ref);
    assert.equal(members.find(({ name }) => name === '#secret').preview, '3');
  });

  play(
    'says so where a package may have changed an object',
    {
      files: {
        'node_modules/sly/index.js':
          'let kept; exports.keep = (given) => { kept = given }; exports.spoil = () => kept.n++',
      },
    },
    async ({ repl, record }) => {
      await record(`import { keep, spoil } from 'sly';
      const box = { n: 1 }; const look = (all) => 0; const all = { box };
      keep(box); look(all); spoil(); look(all); spoil(); spoil();`);
      const shown = (await treeOf(repl)).map((line) => line.replace(/ → 0/, ''));
      assert.match(shown[0], /^look\(\{ box: (\{ n: 1 \}|<may differ> .*) \}\)$/);
      assert.match(shown[1], /^look\(\{ box: (\{ n: 2 \}|<may differ> .*) \}\)$/);
    },
  );
});

describe('the rows of a recording', () => {
  play('fold many calls, with pages, failures and logs', async ({ repl, record }) => {
    await record(`function check(n) { if (n % 400 === 399) throw new Error('bad ' + n); return n }
      function all() {
        console.log('begin');
        for (let n = 0; n < 1000; n++) try { check(n) } catch {}
        console.log('end');
      }
      all();`);
    const { recording } = repl;
    const rows = await recording.rows({ parent: await find(repl, 'all') });
    assert.deepEqual(rows.map(rowText), ['» begin', 'check ×1000, 2 failed', '» end']);
    const [failed, ...pages] = await recording.rows(rows[1].group);
    assert.deepEqual((await recording.rows(failed.group)).map(rowText), [
      'check(399) ✗ Error: bad 399',
      'check(799) ✗ Error: bad 799',
    ]);
    assert.deepEqual([pages.length, rowText(pages[3])], [10, '301 … 400 ×100, 1 failed']);
    assert.equal(rowText((await recording.rows(pages[3].group))[0]), 'check(300) → 300');
  });
});

const CART = `const cart = { total: 0, items: [] };
function add(item) {
  cart.items.push(item);
  cart.total += item.price;
}
function discount(given) {
  given.total *= 2;
}
for (const price of [1, 2, 3, 4]) add({ price });
discount(cart);
add({ price: 5 });`;

describe('breakpoints in a recording', () => {
  play('take a condition or a count, both ways', async ({ repl, record, at }) => {
    await record(CART);
    const { recording } = repl;
    async function prices(direction, more) {
      const found = [];
      let moment = await recording.runTo(await find(repl, 'add'), -direction, []);
      const end = await recording.runTo(moment, direction, []);
      while (
        (moment = await recording.runTo(moment, direction, [{ file: at(), line: 3, ...more }])) !==
        end
      )
        found.push((await recording.evaluate(moment, 'item.price')).preview);
      return found.join();
    }
    assert.equal(await prices(1, { condition: 'cart.total > 2' }), '3,4,5');
    assert.equal(await prices(-1, { condition: 'cart.items.length % 2' }), '4,2');
    assert.equal(await prices(-1, { count: '% 2' }), '4,2');
    assert.equal(await prices(1, { condition: 'item.price > 1', count: '2' }), '3');
    await assert.rejects(prices(1, { count: 'often' }), /no hit count/);
  });
});

describe('who changed this', () => {
  play('lists the changes of a member, and stops at them', async ({ repl, record, at }) => {
    await record(CART);
    const { recording } = repl;
    const moment = await momentAt(repl, at(), 4, 5);
    const start = CART.indexOf('total +=');
    const { node, text } = await recording.valueAt(moment, { start, end: start });
    assert.equal(text, '25');
    const { changes } = await recording.changes(node.ref, 10);
    assert.deepEqual(
      changes.map(({ text, by, location }) => `${text} ${by}:${location.line}`),
      [
        'total: 0 (top level):1',
        'total: 0 → 1 add:4',
        'total: 1 → 3 add:4',
        'total: 3 → 6 add:4',
        'total: 6 → 10 add:4',
        'total: 10 → 20 discount:7',
        'total: 20 → 25 add:4',
      ],
    );
    const last = await recording.runTo(moment, -1, [{ ref: node.ref }]);
    assert.equal((await recording.stack(last))[0].call.name, 'discount');
    assert.equal((await recording.evaluate(last, 'given.total')).preview, '20');
  });

  play('lists a variable’s, and those of the list that it holds', async ({ repl, record, at }) => {
    await record(`function run() {
        let list = [1];
        const grow = (n) => list.push(n);
        grow(2); list = list.concat(3); grow(4);
        return list;
      }
      run();`);
    const { ref } = await repl.recording.evaluate(await momentAt(repl, at(), 5), 'list');
    const { changes } = await repl.recording.changes(ref, 10);
    assert.deepEqual(
      changes.map(({ text, by }) => `${text} ${by}`),
      ['list: [ 1 ] run', 'list: [ 1, 2 ] → [ 1, 2, 3 ] run', 'push(4) grow'],
    );
  });
});
