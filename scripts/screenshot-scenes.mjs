// What each picture shows. Every value in them is one that Gloss has computed.
import { readFileSync } from 'node:fs';
import { glossPage, keys } from '../test/e2e/gloss-page.mjs';
import { writeFiles } from '../test/support/folders.mjs';
import { linkPackages } from '../test/support/real-projects.mjs';
import { SHOP } from '../test/support/shop-project.mjs';
import { eventually } from '../test/support/workbench.mjs';
import { freePort } from '../test/support/dev-run.mjs';
import { inCheckout } from './checkout.mjs';

const FIRST = `const prices = [3, 12];
Math.max(...prices);

console.log('tea', prices[0]);

throw Error('Sold out');
`;

const SERVER = `import express from 'express';

const stock = new Map([['tea', 3], ['jam', 1]]);
const app = express();

app.get('/buy/:name', (request, response) => {
  const { name } = request.params;
  const left = stock.get(name) - 1; //?
  console.log('sold', name);
  stock.set(name, left);
  response.json({ name, left });
});

app.listen(process.env.PORT, '127.0.0.1');
`;

const LEDGER = `const cart = { items: [], total: 0 };
function add(name, price) {
  cart.items.push(name);
  cart.total += price;
  return cart;
}
add('tea', 4);
add('jam', '3');
add('pie', 5);
`;

const hideSideBar = (workbench) => workbench.runCommand('View: Toggle Primary Side Bar Visibility');

export const SCENES = {
  walkthrough: {
    files: { 'first.js': FIRST },
    viewport: { width: 500, height: 600 },
    settings: {
      'editor.padding.top': 12,
      'editor.folding': false,
      'editor.glyphMargin': false,
      'javascript.validate.enable': false,
    },
    async play(workbench, shoot) {
      await workbench.openFile('first.js');
      await hideSideBar(workbench);
      await workbench.runCommand('Gloss: Evaluate File');
      await glossPage(workbench).note(6, /Error/);
      await shoot('walkthrough/evaluate-dark.png', '.editor-instance', 150);
      await workbench.setTheme('Light Modern');
      await shoot('walkthrough/evaluate-light.png', '.editor-instance', 150);
    },
  },
  tour: {
    files: { 'tour.ts': readFileSync(inCheckout('examples', 'tour.ts'), 'utf8') },
    viewport: { width: 1100, height: 710 },
    async play(workbench, shoot) {
      await workbench.openFile('tour.ts');
      await hideSideBar(workbench);
      await workbench.press(...keys.file);
      await glossPage(workbench).note(25, /RangeError/);
      await shoot('screenshot.png', '.part.editor');
    },
  },
  tests: {
    files: SHOP,
    viewport: { width: 1160, height: 600 },
    async play(workbench, shoot) {
      await linkPackages(workbench.folder, 'shop');
      await workbench.openFile('src/cart.test.ts');
      await hideSideBar(workbench);
      await workbench.goTo(8);
      await workbench.press(...keys.evaluate);
      await eventually(() => glossPage(workbench).note(9, /AssertionError/), { timeout: 60_000 });
      await workbench.runCommand('View: New Editor Group Below');
      await workbench.openFile('src/cart.ts');
      await workbench.goTo(16);
      await glossPage(workbench).note(15, /6/);
      await shoot('tests.png', '.part.editor');
    },
  },
  application: {
    files: { 'server.js': SERVER },
    viewport: { width: 1100, height: 430 },
    async play(workbench, shoot) {
      const port = await freePort();
      const scripts = { dev: `PORT=${port} node server.js` };
      writeFiles(workbench.folder, { 'package.json': { type: 'module', scripts } });
      await linkPackages(workbench.folder, 'shop');
      await workbench.openFile('server.js');
      await hideSideBar(workbench);
      await workbench.runCommand('Gloss: Run Dev Script');
      await glossPage(workbench).status(/attached/);
      for (const name of ['tea', 'jam', 'pie'])
        await eventually(() => fetch(`http://127.0.0.1:${port}/buy/${name}`));
      await workbench.runCommand('View: Toggle Panel Visibility');
      await glossPage(workbench).note(8, /NaN/);
      await shoot('application.png', '.part.editor');
    },
  },
  'time-travel': {
    files: { 'cart.js': LEDGER },
    viewport: { width: 1100, height: 400 },
    async play(workbench, shoot) {
      const gloss = glossPage(workbench);
      await workbench.openFile('cart.js');
      await gloss.statusItem().waitFor();
      await workbench.press(...keys.record);
      await gloss.row("add('jam'").click();
      await gloss.note(4, /43/);
      await shoot('time-travel.png', '.monaco-workbench');
    },
  },
};
