import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { launchBrowser } from '../support/browser.mjs';
import { freePort } from '../support/dev-run.mjs';
import { writeFiles } from '../support/folders.mjs';
import { linkPackages, viteFiles } from '../support/real-projects.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

const APP = `import { useState } from 'react';
const rate = 3;
export function App() {
  const [count, setCount] = useState(1);
  const pay = () => {
    const order = { total: count * rate }; //?
    console.log('paid', order);
    setCount(count + 1);
  };
  return <button onClick={pay}>pay {count}</button>;
}
location.pathname;
`;
const PRICES = `import { createRoot } from 'react-dom/client';
function Price({ name, net }) {
  const gross = net * 2;
  return (
    <li>
      <b>{name}: {gross}</b>
    </li>
  );
}
createRoot(root).render(<ul><Price name="tea" net={3} /><Price name="jam" net={4} /></ul>);
`;

describe('pages', function () {
  this.timeout(300_000);
  const files = {
    ...viteFiles('plugins: [react()]'),
    'index.html': '<div id="root"></div><script type="module" src="/main.jsx"></script>',
    'main.jsx': `import { createRoot } from 'react-dom/client';\nimport { App } from './app';\ncreateRoot(root).render(<App />);`,
    'app.jsx': APP,
    'alone.js': 'typeof process.pid\n',
  };
  const workbench = useWorkbench({ files });
  const gloss = glossPage(workbench);
  const look = (name) => workbench.screenshot(inCheckout(`.cache/pictures/${name}.png`));
  let browser, port;
  before(async () => {
    await linkPackages(workbench.folder, 'vite5');
    port = await freePort();
    const dev = `node node_modules/vite/bin/vite.js --host 127.0.0.1 --port ${port}`;
    writeFiles(workbench.folder, { 'package.json': { type: 'module', scripts: { dev } } });
    browser = await launchBrowser();
  });
  after(() => browser?.close());

  it('shows a click’s notes, takes a logpoint and a component, and asks once where to evaluate', async () => {
    await workbench.openFile('app.jsx');
    await gloss.statusItem().waitFor();
    await workbench.runCommand('Terminal: Create New Terminal');
    await gloss.locate('.terminal-command-decoration').first().waitFor();
    await workbench.type('npm run dev\n');
    await gloss.status(/started without Gloss/);
    await workbench.runCommand('Terminal: Kill All Terminals');
    await eventually(() => assert.rejects(fetch(`http://127.0.0.1:${port}`)));

    await workbench.runCommand('Gloss: Run Dev Script');
    await gloss.status(/no page is open/);
    const page = await browser.newPage();
    await eventually(() => page.goto(`http://127.0.0.1:${port}/`));
    await workbench.openFile('app.jsx');
    await gloss.status(/attached to page \/$/);
    await page.getByText('pay 1').click();
    await gloss.note(6, /\[page \/\] \{ total: 3 \}/);
    await gloss.note(7, /\[page \/\] paid \{ total: 3 \}/);
    assert.match(await workbench.hoverDecoration(6), /From page \//);
    await workbench.clickHoverLink('Inspect as it is now');
    await gloss.row(/total\s*3/).waitFor();

    await workbench.openFile('app.jsx');
    await workbench.goTo(8);
    await workbench.runCommand('Debug: Add Logpoint...');
    await gloss.locate('.breakpoint-widget .monaco-editor.focused').waitFor();
    await workbench.page.keyboard.insertText('next is {count + 1}');
    await workbench.press('Enter');
    await eventually(async () => {
      await page.click('button');
      assert.match((await workbench.decorations())[8] ?? '', /next is \d+/);
    });
    await look('page');

    const before = await page.textContent('button');
    await workbench.select([10, 32], [10, 35]);
    await workbench.type('buy');
    await workbench.press('Escape');
    await workbench.press(...keys.evaluate);
    await page.getByText(before.replace('pay', 'buy')).waitFor();
    await gloss.note(3, /Replaced by hot reloading/);

    // A file that no page runs stays with the worker.
    await workbench.openFile('alone.js');
    await workbench.press(...keys.evaluate);
    await gloss.note(1, /⇒ 'number'/);
    await gloss.status(/idle.*page \/ connected/);

    const other = await browser.newPage();
    await other.goto(`http://127.0.0.1:${port}/other`);
    await workbench.openFile('app.jsx');
    await gloss.status(/attached to page \/other · page \/ connected/);
    await workbench.goTo(12);
    await workbench.press(...keys.evaluate);
    await gloss.locate('.quick-input-widget', { hasText: 'own worker' }).waitFor();
    await look('page-pick');
    await workbench.press('ArrowDown', 'Enter');
    await gloss.note(12, /\[page \/\] '\/'/);
    await other.close();
    await page.reload();
    await page.click('button');
    await gloss.note(8, /\[page \/\] next is 2$/);
    await page.close();

    await workbench.runCommand('Gloss: Open Application');
    await gloss.status(/attached to page \/$/);
    await look('page-beside');
    await workbench.runCommand('Terminal: Kill All Terminals');
    await gloss.status(/Gloss: idle · Node [\d.]+$/);
  });

  it('goes from an element to the JSX that made it, in that render', async () => {
    writeFiles(workbench.folder, {
      'prices.html': '<div id="root"></div><script type="module" src="/prices.jsx"></script>',
      'prices.jsx': PRICES,
    });
    await gloss.reset();
    await workbench.openFile('alone.js');
    await workbench.runCommand('Gloss: Run Dev Script');
    await gloss.status(/no page is open/);
    const page = await browser.newPage();
    await eventually(() => page.goto(`http://127.0.0.1:${port}/prices.html`));
    await gloss.status(/page \/prices.html/);
    async function pick(text) {
      await workbench.runCommand('Gloss: Pick Element in Page');
      await page.locator('html > div').waitFor({ state: 'attached' });
      await page.getByText(text).hover();
      await page.screenshot({ path: inCheckout('.cache/pictures/picking.png') });
      await page.getByText(text).click();
    }
    await pick('jam: 8');
    await gloss.toast('That render was not recorded').waitFor();
    assert.equal((await workbench.cursor()).line, 6);
    await gloss.answer('That render was not recorded', 'Record the Page');
    await gloss.row(/^Price\(.*'jam'/).waitFor();
    await pick('jam: 8');
    await gloss.note(2, /name: 'jam', net: 4/);
    await gloss.note(3, /gross = 8/);
    assert.deepEqual(await workbench.cursor(), { line: 6, column: 7 });
    await look('picked');
    await page.close();
    await workbench.runCommand('Terminal: Kill All Terminals');
  });
});
