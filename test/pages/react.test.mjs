// A React application under Vite, in a real browser.
import assert from 'node:assert/strict';
import { describeOnPosix, useDevRun, VITE } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { viteFiles } from '../support/real-projects.mjs';

const files = {
  ...viteFiles('plugins: [react()]'),
  'index.html': '<div id="root"></div><script type="module" src="/src/main.tsx"></script>',
  'src/main.tsx': `import { createRoot } from 'react-dom/client';
import { App } from './app';
import { cart } from './price';
createRoot(document.getElementById('root')!).render(<App />);
document.addEventListener('ping', () => console.log('old ping', cart.total()));`,
  'src/app.tsx': `import { useState } from 'react';
import { fail, price } from './price';
export function App() {
  const [count, setCount] = useState(1);
  function pay() {
    const next = count + 1;
    console.log('paid %d', price(count) + 0.5, { next });
    setCount(next);
  }
  return (
    <main>
      <button id="pay" onClick={pay}>pay {count}</button>
      <button id="fail" onClick={() => fail(null)} />
      <button id="reject" onClick={async () => { await 0; throw new RangeError('late'); }} />
    </main>
  ); //?
}`,
  'src/price.ts': `import type { Named } from './named';
const rate: number = 3;
export function price(n: number) {
  return n * rate; //?
}
export const fail = (given: Named | null) => {
  return given!.name;
};
class Cart { items = [1, 2]; total() { return this.items.length; } }
export const cart = new Cart();
export function flood(count: number) {
  for (let i = 1; i <= count; i++) console.debug(i);
}`,
  'src/named.ts': 'export interface Named { name: string }\nexport const extra = 7;',
};

for (const [set, node] of [['vite8', '24'], ['vite5']])
  describeOnPosix(`React under ${set}${node ? ` on Node ${node}` : ''}`, function () {
    this.timeout(120_000);
    const run = useDevRun({ set, files, node, command: VITE });
    let page;
    beforeEach(async () => {
      page = await run.browse();
      await page.waitForSelector('#pay');
    });
    afterEach(async () => {
      await page.close();
      await eventually(() => assert.deepEqual(run.endpoints(), []));
      for (const file of ['src/app.tsx', 'src/price.ts'])
        if (this.ctx.currentTest.title.includes('hot')) run.save(file, files[file]);
    });
    const ping = () => page.evaluate(() => document.dispatchEvent(new Event('ping')));

    it('shows logs, live comments, errors and rejections, each with its page', async () => {
      for (const id of ['pay', 'pay', 'fail', 'fail', 'reject']) await page.click(`#${id}`);
      await run.notes(
        'src/app.tsx',
        /^7 page \/: paid 3 \{ next: 2 \}, paid 6 \{ next: 3 \} ×2/,
        /^15 page \/: .*<main><button id="pay" onClick=\{\[Function: pay\]\}>pay 3</,
        /^14 page \/: RangeError: late ×1/,
      );
      await run.notes('src/price.ts', /^4 page \/: 3, 6 ×2/, /^7 .*TypeError.*'name'.* ×2/);
      // The browser's console still names the line that has logged.
      assert.match(
        page.logs.find((each) => each.text().startsWith('paid')).location().url,
        /app\.tsx/,
      );
      const { repl } = await run.join('page');
      const { error } = await eventually(
        () => repl.notes(run.at('src/price.ts'))[1] ?? assert.fail(),
      );
      assert.deepEqual(
        error.frames.map(({ file, line }) => [file, line]),
        [
          [run.at('src/price.ts'), 7],
          [run.at('src/app.tsx'), 13],
        ],
      );
      const log = await eventually(() => repl.notes(run.at('src/app.tsx'))[0] ?? assert.fail());
      assert.match((await repl.detail(log.id)).text, /paid 6 \{ next: 3 \}/);
    });

    it('evaluates with private names and imports, and takes definitions anew', async () => {
      assert.equal(
        await run.ask('src/price.ts', 'rate + document.querySelectorAll("button").length'),
        '6',
      );
      assert.match(
        await run.ask('src/price.ts', 'import { extra } from "./named"\nextra * rate'),
        /21$/,
      );
      assert.equal(
        await run.ask('src/app.tsx', '<App key="k">{1}<b title="t" /></App>'),
        '<App key="k">1<b title="t" /></App>',
      );
      assert.equal(await run.ask('src/app.tsx', 'import.meta.env.MODE'), "'development'");
      assert.match(await run.ask('src/price.ts', 'fail(null)'), /TypeError[^]*price\.ts:7/);
      const editor = await run.join('page');
      editor.edit('src/price.ts', '= 3', '= 10');
      await editor.evaluate('src/price.ts', 'const rate');
      await page.click('#pay');
      await run.notes('src/app.tsx', /paid 10 /);
      editor.edit('src/price.ts', 'n * rate', 'n + rate');
      await editor.evaluate('src/price.ts', 'export function price');
      await page.click('#pay');
      await run.notes('src/app.tsx', /paid 12 /);
      await run.notes('src/price.ts', /^4 page \/: 12 ×1/);
      editor.edit('src/price.ts', 'items.length', 'items.length * 50');
      await editor.evaluate('src/price.ts', 'class Cart');
      editor.edit('src/main.tsx', 'old ping', 'new ping');
      await editor.evaluate('src/main.tsx', 'document.add');
      await ping();
      await run.notes('src/main.tsx', /new ping 100 ×1/, /Replaced the running handler/);
      assert.deepEqual(
        page.logs.map((each) => each.text()).filter((each) => /ping/.test(each)),
        ['new ping 100'],
      );
    });

    it('replaces a component by hot reloading, with its state, until the file is saved', async () => {
      await page.click('#pay');
      await run.ask('src/price.ts', 'import { App } from "./app"');
      const editor = await run.join('page');
      editor.edit('src/app.tsx', 'pay {count}', 'buy {count}');
      await editor.evaluate('src/app.tsx', 'export function App');
      await page.getByText('buy 2').click();
      await run.notes('src/app.tsx', /Replaced by hot reloading/, /^7 page \/: paid 6 .* ×1/);
      assert.equal(run.read('src/app.tsx'), files['src/app.tsx']);
      run.save('src/app.tsx', files['src/app.tsx'].replace('pay {count}', 'saved {count}'));
      await page.getByText('saved 3').waitFor();
    });

    it('takes logpoints and gives them up, with no save and no reload', async () => {
      const editor = await run.join('page');
      editor.logpoints(
        'src/app.tsx',
        { line: 8, message: 'from {count} to {next}{nothing}', condition: 'next > 2' },
        { line: 4, message: 'render' },
        { line: 7, message: 'beside a log' },
        { line: 9, message: 'x' },
      );
      await run.notes('src/app.tsx', /^9 .*No logpoint here/);
      for (let click = 0; click < 2; click++) await page.click('#pay');
      await run.notes(
        'src/app.tsx',
        /^8 page \/: from 2 to 3\[ReferenceError: nothing is not defined\] ×1/,
        /^4 .*render.* ×2/,
        /^7 page \/: beside a log, beside a log ×2/,
      );
      editor.logpoints('src/app.tsx', { line: 4, message: 'render' });
      await eventually(async () =>
        assert.ok(!(await run.notes('src/app.tsx')).some((each) => /^[89] /.test(each))),
      );
      // The first render of a page that is loaded again comes before its engine.
      await page.reload();
      await run.notes('src/app.tsx', /^4 .*: render ×1/);
    });

    if (set === 'vite5') return;

    it('runs no getter and no trap for a preview', async () => {
      const shown = await run.ask(
        'src/price.ts',
        `globalThis.ran = 0; customElements.define('x-y', class extends HTMLElement { get localName() { ran++ } })
const traps = new Proxy({}, { get: () => () => { ran++; throw 1 } })
;[new Proxy({ a: 1 }, traps), { get b() { return ran++ } }, Object.create(new Proxy({}, traps))]
;[document.createElement('x-y'), document.querySelector('#pay'), new URL('http://a.b/c'), new Map([[1, "it's\\n"]])]
ran`,
      );
      assert.match(
        shown.replace(/\s+/g, ' '),
        /\[ \{ a: 1 \}, \{ b: \[Getter\] \}, \{\} \] \[ <x-y><\/x-y>, <button id="pay">pay 1<\/button>, URL \{ href: 'http:\/\/a.b\/c' \}, Map\(1\) \{ 1 => "it's\\n" \} \] 0$/,
      );
    });

    it('counts a million logs, and holds no more for them', async () => {
      const session = await page.context().newCDPSession(page);
      const heap = async () => {
        await session.send('HeapProfiler.collectGarbage');
        return (await session.send('Runtime.getHeapUsage')).usedSize;
      };
      const flood = (count) =>
        page.evaluate(async (n) => {
          console.debug = () => {};
          (await import('/src/price.ts')).flood(n);
        }, count);
      await flood(1000);
      const before = await heap();
      await flood(1e6);
      await run.notes('src/price.ts', /^12 .*1000000 ×1001000$/);
      assert.ok((await heap()) - before < 1e6);
    });
  });
