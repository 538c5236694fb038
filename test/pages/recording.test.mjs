// Recording running servers and pages, and going from an element to its code.
import assert from 'node:assert/strict';
import { describeOnPosix, useDevRun, VITE } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { viteFiles } from '../support/real-projects.mjs';
import { marginAt, rowText, treeOf, variablesAt } from '../support/recordings.mjs';

const SLOW = { timeout: 60_000 };

/** The first recording loads the page anew, which makes it another target. */
async function recordPage(run, page, ready) {
  // Vite may still be bundling packages, and a page that loads meanwhile can stay blank.
  await page.getByText(ready).waitFor(SLOW);
  const { repl } = await run.join('page');
  await repl.recording.start();
  await repl.ended;
  return eventually(async () => {
    await page.getByText(ready).waitFor(SLOW);
    const { repl: again } = await run.join('page');
    assert.ok((await again.recording.state()).calls > 0);
    return again;
  }, SLOW);
}

async function pick({ recording }, locator) {
  await recording.pick('begin');
  await locator.click();
  return eventually(async () => {
    const picked = await recording.pick('ask');
    assert.ok(picked.isDone);
    return picked;
  });
}

const placeOf = (run, { location }) =>
  `${location.file.slice(run.root.length + 1)}:${location.line}`;

async function rootNamed({ recording }, pattern) {
  const rows = await recording.rows({ parent: 'own' });
  const row = rows.findLast((each) => pattern.test(rowText(each)));
  assert.ok(row, rows.map(rowText).join('\n'));
  return recording.rows(row.group);
}

const SHOP = `import { useEffect, useState } from 'react';
const cart = { total: 0 };
function Item({ name, price, onBuy }) {
  const label = name.toUpperCase();
  return (
    <li>
      <button onClick={() => onBuy(price)}>{label}</button>
    </li>
  );
}
export default function Shop() {
  const [total, setTotal] = useState('…');
  useEffect(() => setTotal(0), []);
  function buy(price) {
    cart.total += price;
    console.log('bought', price, process.env.NODE_ENV);
    if (typeof window === 'undefined') require('node:fs');
    setTotal(cart.total);
  }
  return <ul>total {total}{['tea', 'jam'].map((name, at) => <Item key={name} name={name} price={at + 3} onBuy={buy} />)}</ul>;
}`;

function recordsShop(run, file) {
  let page;
  it('goes from an element to its JSX before anything is recorded', async () => {
    page = await run.browse();
    await page.getByText('total 0').waitFor(SLOW);
    const picked = await pick((await run.join('page')).repl, page.getByText('JAM'));
    assert.deepEqual(
      [placeOf(run, picked), picked.moment, picked.isRecordable],
      [`${file}:7`, undefined, true],
    );
    assert.match(await page.textContent('ul'), /total 0/);
  });

  it('has a click as a root, with its objects as they were, and an element’s render', async () => {
    const repl = await recordPage(run, page, 'total 0');
    await page.getByText('TEA').click();
    await page.getByText('JAM').click();
    await page.getByText('total 7').waitFor();
    const [handler] = await rootNamed(repl, /^click on <button> TEA/);
    const [buy] = await repl.recording.rows({ parent: handler.call });
    assert.equal(rowText(buy), 'buy(3) → undefined');
    const [log] = await repl.recording.rows({ parent: buy.call });
    assert.equal(rowText(log), '» bought 3 development');
    assert.equal((await variablesAt(repl, log.call)).cart, '{ total: 3 }');
    assert.equal((await repl.recording.evaluate(log.call, 'cart.total * price')).preview, '9');
    const text = run.read(file);
    const start = text.indexOf('cart.total);');
    const selection = { start, end: start + 'cart.total'.length };
    const asked = { file: run.at(file), text, selection, moment: log.call };
    assert.equal((await repl.evaluateInCall(asked)).value, '3');

    const picked = await pick(repl, page.getByText('JAM'));
    assert.equal(placeOf(run, picked), `${file}:7`);
    const margin = await marginAt(repl, picked.moment);
    assert.match(margin.join('\n'), /^3 \{ name: 'jam', price: 4.*\n4 label = 'JAM'/);

    await repl.recording.stop();
    const { calls } = await repl.recording.state();
    await page.getByText('TEA').click();
    await page.getByText('total 10').waitFor();
    assert.equal((await repl.recording.state()).calls, calls);
    assert.equal((await pick(repl, page.getByText('JAM'))).moment, undefined);
    assert.deepEqual(page.errors, []);
  });
}

for (const [set, node] of [['vite8', '24'], ['vite5']])
  describeOnPosix(`recording React under ${set}`, function () {
    this.timeout(120_000);
    const files = {
      ...viteFiles('plugins: [react()]'),
      'index.html': '<div id="root"></div><script type="module" src="/main.jsx"></script>',
      'main.jsx': `import { createRoot } from 'react-dom/client';\nimport Shop from './shop';\ncreateRoot(root).render(<Shop />);`,
      'shop.tsx': SHOP,
    };
    recordsShop(useDevRun({ set, node, files, command: VITE }), 'shop.tsx');
  });

for (const bundler of ['turbopack', 'webpack'])
  describeOnPosix(`recording Next with ${bundler}`, function () {
    this.timeout(300_000);
    const files = {
      'package.json': {},
      'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
      'app/page.js': SHOP.replace('import', "'use client'; import"),
      'app/api/route.js': `const twice = (n) => n * 2;
export async function GET(request) { return new Response(String(twice(request.url.length))) }`,
    };
    const command = `node_modules/next/dist/bin/next dev --${bundler} -H 127.0.0.1 -p PORT`;
    const run = useDevRun({ set: 'next', copies: true, files, command });
    recordsShop(run, 'app/page.js');

    it('has a request as a root on the server', async () => {
      const { repl } = await run.join('server');
      await repl.recording.start();
      const answer = await run.get('/api');
      const [handler] = await rootNamed(repl, /^GET \/api/);
      assert.deepEqual(await treeOf(repl, handler.call), [`twice(${answer / 2}) → ${answer}`]);
    });
  });

describeOnPosix('picking in Vue and Svelte', function () {
  this.timeout(120_000);
  const files = {
    ...viteFiles('plugins: [vue(), svelte()]'),
    'index.html': '<div id="a"></div><script type="module" src="/main.js"></script>',
    'main.js': `import { createApp } from 'vue'; import { mount } from 'svelte';
import Count from './Count.vue'; import Plain from './Plain.svelte';
createApp(Count).mount('#a'); mount(Plain, { target: document.body });`,
    'Count.vue': `<script setup>
import { reactive } from 'vue';
const state = reactive({ count: 0 });
function add(step) { state.count += step; return state }
const first = () => 0; first();
</script>
<template><button @click="add(2)">has {{ state.count }}</button></template>`,
    'Plain.svelte': '<p>\n  <b>plain</b>\n</p>',
  };
  const run = useDevRun({ set: 'vite8', node: '24', files, command: VITE });

  it('lands on the component, and records a Vue component’s functions', async () => {
    const page = await run.browse();
    const repl = await recordPage(run, page, 'has 0');
    assert.equal(placeOf(run, await pick(repl, page.getByText('has 0'))), 'Count.vue:1');
    assert.equal(placeOf(run, await pick(repl, page.getByText('plain'))), 'Plain.svelte:2');
    await page.getByText('has 0').click();
    await page.getByText('has 2').click();
    const calls = (await treeOf(repl)).filter((line) => line.startsWith('add'));
    assert.deepEqual(
      calls.map((line) => /count: (\d)/.exec(line)[1]),
      ['2', '4'],
    );
    assert.deepEqual(page.errors, []);
  });
});

describeOnPosix('recording an Express server', function () {
  this.timeout(120_000);
  const files = {
    'server.js': `const express = require('express');
const seen = [];
function note(name) { seen.push(name); console.log('saw', name); return seen }
express()
  .use((req, res, next) => next())
  .get('/:name', async (req, res) => { await null; res.send(note(req.params.name).join()) })
  .listen(process.argv[2], '127.0.0.1');`,
  };
  const run = useDevRun({ set: 'servers', files, command: 'server.js PORT' });

  it('starts and stops while it runs, with each request as a root', async () => {
    const { repl } = await run.join(undefined);
    await repl.recording.start();
    await run.get('/a');
    await run.get('/b');
    await repl.recording.stop();
    assert.equal(await run.get('/c'), 'favicon.ico,a,b,c');
    const rows = await repl.recording.rows({ parent: 'own' });
    assert.deepEqual(
      rows.map(({ label }) => label),
      ['GET /a', 'GET /b'],
    );
    const [{ call }] = (await repl.recording.search('note')).calls;
    assert.deepEqual((await repl.recording.rows({ parent: call })).map(rowText), ['» saw a']);
    assert.match((await treeOf(repl)).join('\n'), /note\('a'\) → \[ 'favicon.ico', 'a' \]/);
  });
});
