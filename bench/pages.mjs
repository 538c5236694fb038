// A React application under Vite, with `gloss dev` and without: its start, a hot update, and a render.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { inCheckout } from '../scripts/checkout.mjs';
import { launchBrowser } from '../test/support/browser.mjs';
import { freePort } from '../test/support/dev-run.mjs';
import { linkPackages, viteFiles } from '../test/support/real-projects.mjs';
import { inFolder, inTurns } from './measure.mjs';

const PARTS = 30;
const parts = Array.from({ length: PARTS }, (_, at) => at);

const part = (at, label = 'part') => `import { useMemo, useState } from 'react';
interface Item { id: number; price: number }
const items: Item[] = Array.from({ length: 5 }, (_, id) => ({ id, price: id * ${at} }));
function total(list: Item[], rate: number): number {
  let sum = 0;
  for (const { price } of list) sum += price * rate;
  return sum;
}
export function Part${at}() {
  const [rate, setRate] = useState(1);
  const sum = useMemo(() => total(items, rate), [rate]);
  const raise = () => {
    console.log('raised', rate);
    setRate(rate + 1);
  };
  return <p id="part${at}" onClick={raise}>${label} {sum}</p>;
}`;

const FILES = {
  ...viteFiles('plugins: [react()]'),
  'index.html':
    '<div id="root"></div><div id="rows"></div><script type="module" src="/main.tsx"></script>',
  ...Object.fromEntries(parts.map((at) => [`part${at}.tsx`, part(at)])),
  'rows.tsx': `function Row({ id, turn }: { id: number; turn: number }) {
  const price = id * turn; //?
  return <tr><td>{id}</td><td>{price.toFixed(2)}</td></tr>;
}
export const Rows = ({ turn }: { turn: number }) => (
  <table><tbody>{Array.from({ length: 1000 }, (_, id) => <Row key={id} id={id} turn={turn} />)}</tbody></table>
);`,
  'main.tsx': `import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { Rows } from './rows';
${parts.map((at) => `import { Part${at} } from './part${at}';`).join('\n')}
createRoot(document.getElementById('root')!).render(<>${parts.map((at) => `<Part${at} />`).join('')}</>);
const rows = createRoot(document.getElementById('rows')!);
let turn = 0;
(window as any).render = () => {
  const start = performance.now();
  flushSync(() => rows.render(<Rows key={++turn} turn={turn} />));
  return performance.now() - start;
};`,
};

/** Both go through npm, as a dev script does. `ready` is the time until it listens. */
async function start(root, hasGloss) {
  const port = await freePort();
  const dev = `node node_modules/vite/bin/vite.js --host 127.0.0.1 --port ${port}`;
  fs.writeFileSync(
    path.join(root, 'package.json'),
    JSON.stringify({ type: 'module', scripts: { dev } }),
  );
  const [command, ...args] = hasGloss
    ? [process.execPath, inCheckout('dist/cli.js'), 'dev']
    : ['npm', 'run', 'dev'];
  const began = performance.now();
  const env = { ...process.env, GLOSS_HOME: path.join(root, '.state') };
  const child = spawn(command, args, {
    cwd: root,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  await new Promise((ready) => child.stdout.on('data', (data) => /Local/.test(data) && ready()));
  const stop = () => (process.kill(-child.pid), once(child, 'exit'));
  return { began, ready: performance.now() - began, url: `http://127.0.0.1:${port}/`, stop };
}

async function open(browser, { url }) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.waitForSelector('#part0');
  return page;
}

async function firstPage(root, browser, hasGloss) {
  const server = await start(root, hasGloss);
  const page = await open(browser, server);
  const time = performance.now() - server.began;
  await page.close();
  await server.stop();
  return time;
}

async function ready(root, hasGloss) {
  const server = await start(root, hasGloss);
  await server.stop();
  return server.ready;
}

let updates = 0;

async function update(root, page) {
  const label = `update${++updates}`;
  await page.evaluate((wanted) => {
    const shown = document.querySelector('#part0');
    window.updated = new Promise((done) =>
      new MutationObserver(() => shown.textContent.startsWith(wanted) && done()).observe(shown, {
        subtree: true,
        characterData: true,
        childList: true,
      }),
    );
  }, label);
  const began = performance.now();
  fs.writeFileSync(path.join(root, 'part0.tsx'), part(0, label));
  await page.evaluate(() => window.updated);
  const time = performance.now() - began;
  // The watcher takes two writes in a row for one.
  await page.waitForTimeout(150);
  return time;
}

const inProject = (use) =>
  inFolder(FILES, async (root) => (await linkPackages(root, 'vite8'), use(root)));

export default () =>
  inProject((plain) =>
    inProject(async (glossed) => {
      const browser = await launchBrowser();
      const both = (count, measure) =>
        inTurns(count, { gloss: () => measure(glossed, true), peer: () => measure(plain, false) });
      const row = (figure, times) => ({ figure, against: '`npm run dev`', target: 1.2, ...times });
      const servers = [];
      try {
        await both(1, (root, hasGloss) => firstPage(root, browser, hasGloss));
        const rows = [
          row('Vite’s start under `gloss dev`', await both(11, ready)),
          {
            ...row(
              'that, and a first page of 32 modules',
              await both(7, (root, hasGloss) => firstPage(root, browser, hasGloss)),
            ),
            target: undefined,
          },
        ];
        const pages = new Map();
        for (const root of [plain, glossed]) {
          servers.push(await start(root, root === glossed));
          pages.set(root, await open(browser, servers.at(-1)));
        }
        const render = (root) => pages.get(root).evaluate(() => window.render());
        rows.push(row('a hot update', await both(31, (root) => update(root, pages.get(root)))));
        await both(5, render);
        return [...rows, row('rendering 1,000 rows, with a `//?` in each', await both(31, render))];
      } finally {
        await browser.close();
        for (const server of servers) await server.stop();
      }
    }),
  );
