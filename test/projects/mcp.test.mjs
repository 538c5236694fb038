// Every tool of `gloss mcp`, driven by the official client in a real project.
import assert from 'node:assert/strict';
import { startAgent } from '../support/agent.mjs';
import { describeOnPosix, useDevRun } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { writeFiles } from '../support/folders.mjs';
import { SHOP } from '../support/shop-project.mjs';

const told = (notes) => notes.map(({ at, text }) => `${at} ${text.replace(/ in .* ms/, '')}`);
const JAM = "Cart { total: 10, #items: [ { name: 'jam', price: 8 } ] }";

describeOnPosix('an agent in a project of Vite, Vitest, Zod and Express', function () {
  this.timeout(180_000);
  const run = useDevRun({ set: 'shop', files: SHOP, command: 'server.js PORT' });
  let agent;
  const ask = (...args) => agent.ask(...args);
  before(async () => (agent = await startAgent(run.root, ['--allow-application'], run.env)));
  after(() => agent?.close());

  it('calls a private function, built by the project’s Vite, as it is on the disk now', async () => {
    const asked = { file: 'src/cart.ts', code: 'withTax(8)', timeoutMs: 60_000 };
    assert.deepEqual(await ask('evaluate', asked), { status: 'ok', value: '10' });
    writeFiles(run.root, { 'src/cart.ts': SHOP['src/cart.ts'].replace('1 + VAT', '2 + VAT') });
    assert.equal((await ask('evaluate', asked)).value, '18');
    writeFiles(run.root, { 'src/cart.ts': SHOP['src/cart.ts'] });
    assert.equal((await ask('evaluate', asked)).value, '10');
  });

  it('has the names that a file set before it threw', async () => {
    const { value, loadError } = await ask('evaluate', {
      file: 'src/order.ts',
      code: 'cart.total',
    });
    assert.equal(value, '4');
    assert.match(loadError.message, /^ZodError[^]*too_small/);
    assert.deepEqual(loadError.stack, [
      'src/item.ts:3 parseItem',
      'src/cart.ts:7 Cart.add',
      'src/order.ts:4',
    ]);
  });

  it('runs a file, and opens a note’s value', async () => {
    const { status, notes } = await ask('run', { file: 'src/order.ts' });
    assert.equal(status, 'error');
    assert.deepEqual(told(notes), [
      'src/order.ts:4 ZodError: price: Too small: expected number to be >0',
      'src/item.ts:3 ZodError: price: Too small: expected number to be >0',
      "src/order.ts:2 Cart { total: 5, #items: [ { name: 'tea', price: 4 } ] }",
      'src/order.ts:3 due 3',
    ]);
    const { members } = await ask('inspect', { file: 'src/order.ts', line: 2, path: '#items[0]' });
    assert.deepEqual(members, [
      { path: '.name', value: "'tea'" },
      { path: '.price', value: '4' },
    ]);
  });

  it('runs the tests, or one, with the values of the code that it calls', async () => {
    const file = 'src/cart.test.ts';
    assert.deepEqual((await ask('run', { file, timeoutMs: 100_000 })).tests, {
      passed: 1,
      failed: 1,
    });
    const { tests, error, notes } = await ask('run', { file, test: 'a cart > takes' });
    assert.deepEqual([tests, error.expected, error.actual], [{ failed: 1 }, '8', '6']);
    assert.equal(told(notes)[0], `${file}:7 failed`);
    for (const note of [`${file}:8 ${JAM}`, 'src/cart.ts:14 8', 'src/cart.ts:15 6'])
      assert.ok(told(notes).includes(note), told(notes).join('\n'));
    assert.equal((await ask('inspect', { file, line: 8, path: '#items[0].price' })).value, '8');
    assert.deepEqual((await ask('run', { file, line: 5 })).tests, { passed: 1 });
    assert.match(await agent.refusal('run', { file, test: 'nope' }), /a cart > adds tax/);
  });

  it('records a test, and finds who changed its total', async () => {
    await ask('record', { file: 'src/cart.test.ts', test: 'takes a discount' });
    const { calls } = await ask('search_calls', { text: 'discount' });
    const { moment, call } = calls.find(({ at }) => at === 'src/cart.ts:13');
    assert.equal(call, `discount(${JAM}, 2)`);
    const { returned, callers, lastMoment } = await ask('search_calls', { moment });
    assert.deepEqual([returned, callers[0].at], ['6', 'src/cart.test.ts:9']);
    const totalAt = async (when) =>
      (await ask('inspect', { moment: when, path: 'cart.total' })).value;
    assert.deepEqual([await totalAt(moment), await totalAt(lastMoment)], ['10', '8']);
    assert.equal(
      (await ask('inspect', { moment: lastMoment, path: 'cart.total * amount' })).value,
      '16',
    );
    const { changes } = await ask('who_changed', { moment: lastMoment, path: 'cart.total' });
    assert.deepEqual(
      changes.slice(1).map(({ at, by, change }) => `${at} ${by} ${change}`),
      ['src/cart.ts:9 add total: 0 → 10', 'src/cart.ts:14 discount total: 10 → 8'],
    );
  });

  it('records a file, and finds who threw', async () => {
    const { threw } = await ask('record', { file: 'src/order.ts' });
    assert.deepEqual(
      threw.map(({ at }) => at),
      ['src/cart.ts:6', 'src/item.ts:3'],
    );
    const { calls } = await ask('search_calls', { threw: true, text: 'too_small' });
    assert.equal(calls.at(-1).call, "parseItem({ name: 'gift', price: 0 })");
    const { changes } = await ask('who_changed', { file: 'src/order.ts', path: 'cart.#items' });
    assert.equal(changes.at(-1).change, "push({ name: 'tea', price: 4 })");
  });

  it('reads the notes and the state of the running server and page', async () => {
    await run.get('/take/tea');
    const page = await run.browse();
    await page.getByText('buy').click();
    await eventually(async () =>
      assert.deepEqual(told((await ask('read_notes')).notes), [
        'server.js:6 2',
        'src/page.ts:4 bought 1',
      ]),
    );
    const target = 'application';
    assert.equal(
      (await ask('evaluate', { file: 'server.js', code: 'stock', target })).value,
      '{ tea: 2 }',
    );
    assert.equal(
      (await ask('inspect', { file: 'src/page.ts', path: 'bought[0]', target })).value,
      'tea',
    );
    assert.match(
      await agent.refusal('evaluate', { file: 'src/order.ts', code: '1', target }),
      /has not loaded/,
    );
  });

  it('records a request of the running server', async () => {
    await ask('record', { application: 'start' });
    await run.get('/take/jam');
    const { recordings } = await ask('record', { application: 'stop' });
    assert.equal(
      recordings.find((each) => each.in === 'server.js').outermost[0].group,
      'GET /take/jam',
    );
    const { calls } = await ask('search_calls', { text: 'NaN', target: 'server' });
    assert.deepEqual([calls[0].at, calls[0].call], ['server.js:4', "take('jam')"]);
    const { changes } = await ask('who_changed', { moment: calls[0].moment, path: 'stock' });
    assert.deepEqual([changes[0].at, changes[0].change], ['server.js:5', 'jam = NaN']);
  });

  it('restarts its own worker, and not the application', async () => {
    await ask('evaluate', { code: 'const kept = 1' });
    await ask('restart');
    assert.equal((await ask('evaluate', { code: 'typeof kept' })).value, "'undefined'");
    assert.equal(await run.get('/take/tea'), '1');
  });
});
