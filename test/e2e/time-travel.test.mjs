import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

const PRICES = `export async function priceOf(item: { name: string; price?: number }) {
  await new Promise((resolve) => setTimeout(resolve, 1));
  if (item.price === undefined) {
    throw new Error('no price for ' + item.name);
  }
  return item.price * 2;
}
`;
const CART = `import { priceOf } from './prices';
async function total(items: { name: string; price?: number }[]) {
  let sum = 0;
  for (const item of items) {
    sum += await priceOf(item);
  }
  return sum;
}
await total([{ name: 'tea', price: 3 }, { name: 'jam', price: 4 }, { name: 'egg' }]);
`;
const SIZES = `function size(n) {
  const half = n / 2 + 1;
  if (n > 10) return 'large';
  return half;
}
[4, 20, 6].map((n) => size(n));
`;
const ORDER = `const order = { total: 0, lines: [] };
function add(line) {
  order.lines.push(line);
  order.total += line.price;
}
function applyCoupon(given, percent) {
  given.total *= percent / 100;
}
function receipt(paid) {
  return 'You owe ' + paid.total;
}
for (let price = 1; price <= 40; price++) add({ price });
applyCoupon(order, 10);
add({ price: 18 });
receipt(order);
order.total = 0;
`;

describe('time travel', () => {
  const workbench = useWorkbench({
    files: { 'prices.ts': PRICES },
    settings: { 'typescript.validate.enable': false, 'javascript.validate.enable': false },
  });
  const gloss = glossPage(workbench);
  const { row } = gloss;
  afterEach(async () => {
    if (await gloss.locate('.debug-toolbar').isVisible()) await workbench.press('Shift+F5');
    await gloss.locate('.debug-toolbar').waitFor({ state: 'hidden' });
    await gloss.reset();
  });

  const look = (name) => workbench.screenshot(inCheckout(`.cache/pictures/${name}.png`));
  const stoppedAt = (file, line) =>
    gloss
      .locate('.debug-call-stack .monaco-list-row[data-index="0"]', {
        hasText: new RegExp(`${file}\\s*${line}:`),
      })
      .waitFor();
  // The view may still show the recording before.
  const chooseReceipt = () =>
    eventually(async () => {
      await row(/^receipt\(\{/).click();
      assert.match((await workbench.decorations())[10] ?? '', /You owe 100/);
    });
  async function record(name, text) {
    await workbench.openFile(name, text);
    await gloss.statusItem().waitFor();
    await workbench.press(...keys.record);
  }

  it('goes from an error back to the call that caused it, and backwards through a loop', async () => {
    await record('cart.ts', CART);
    await gloss.note(9, /no price for egg/);
    await row(/total\(.*✗ Error: no price for egg/).waitFor();
    await workbench.hoverDecoration(9);
    await workbench.clickHoverLink('Go to this moment');
    await stoppedAt('prices.ts', 4);
    await gloss.note(1, /item = { name: 'egg' }/);
    await workbench.press('ControlOrMeta+;', 'Shift+F11');
    await stoppedAt('cart.ts', 5);
    await gloss.note(4, /iteration 3 of 3.*egg/);
    await row(/sum\s*=?\s*14/).waitFor();
    await look('debugger');
    await gloss.locate('.debug-toolbar [aria-label^="Step Back"]').click();
    await gloss.note(4, /iteration 2 of 3.*jam/);
    await row(/sum\s*=?\s*6/).waitFor();
    await workbench.press('ControlOrMeta+;', 'F10');
    await gloss.note(4, /iteration 1 of 3.*tea/);
    await workbench.press('ControlOrMeta+;', 'F10');
    await stoppedAt('cart.ts', 4);
    await workbench.press('F10');
    await stoppedAt('cart.ts', 5);
    await workbench.press('F11');
    await stoppedAt('prices.ts', 2);
    await gloss.note(6, /⇒ 6/);
  });

  it('finds the cause of a wrong total among its changes, and compares two moments', async () => {
    await record('order.js', ORDER);
    await row(/add\s*× 41/).waitFor();
    await chooseReceipt();
    assert.match(await workbench.hover(10, 'total'), /In the call[^]*paid.total\s*100/);
    await look('past-hover');
    await workbench.clickHoverLink('Who changed this?');
    await gloss.locate('.quick-input-title', { hasText: '44 changes of paid.total' }).waitFor();
    await look('changes');
    await workbench.pick('total: 820 → 82');
    await gloss.note(6, /percent = 10/);
    assert.equal((await workbench.cursor()).line, 7);

    await workbench.hover(7, 'given');
    await workbench.clickHoverLink('Compare');
    await gloss.locate('.statusbar-item', { hasText: 'Compare given in applyCoupon:7' }).waitFor();
    await workbench.goTo(7, 11);
    await workbench.runCommand('Gloss: Go to Last Change');
    await gloss.note(2, /price: 40/);
    await workbench.hover(3, 'order');
    await workbench.clickHoverLink('Inspect');
    await row(/total\s*780/).waitFor();
    await workbench.hover(3, 'order');
    await workbench.clickHoverLink('Compare');
    await gloss
      .locate('.monaco-diff-editor .view-line', { hasText: 'total: 780' })
      .first()
      .waitFor();
    await look('moments');
  });

  it('opens objects in the debugger, and runs back to a change of a member', async () => {
    await workbench.runCommand('Remove All Breakpoints');
    await record('watched.js', ORDER);
    await chooseReceipt();
    await workbench.press(...keys.debug);
    await stoppedAt('watched.js', 10);
    await row(/^paid/).click();
    await row(/^total\s*=?\s*100/).click({ button: 'right' });
    const item = gloss.locate('.monaco-menu .action-label', { hasText: 'Break on Value Change' });
    await item.hover();
    await look('variables-menu');
    await workbench.press('Enter');
    await gloss.locate('.debug-breakpoints .monaco-list-row', { hasText: 'paid.total' }).waitFor();
    const reverse = () => gloss.locate('.debug-toolbar [aria-label^="Reverse"]').click();
    await reverse();
    await stoppedAt('watched.js', 4);
    await reverse();
    await stoppedAt('watched.js', 7);
    await gloss.locate('.pane-header', { hasText: 'Watch' }).hover();
    await gloss.locate('[aria-label^="Add Expression"]').click();
    await workbench.page.keyboard.type('given.lines.map((each) => each.price).length\n');
    await row(/length\s*=?\s*40/).waitFor();
    await row(/^given\s*=/).click({ button: 'right' });
    await gloss.locate('.monaco-menu .action-label', { hasText: 'Who Changed This?' }).hover();
    await workbench.press('Enter');
    await gloss.locate('.quick-input-title', { hasText: 'changes of given' }).waitFor();
    await workbench.press('Escape');
    await look('data-breakpoint');
    await workbench.runCommand('Remove All Breakpoints');
  });

  it("shows one call's values, dims what it skipped, and evaluates in it", async () => {
    await record('sizes.js', SIZES);
    await gloss.note(6, /large/);
    await row(/\(4\)/).waitFor();
    await workbench.goTo(2, 4);
    await gloss.note(2, /half = 3/);
    const dimmed = (text) =>
      eventually(async () => {
        const parts = await gloss
          .locate('.editor-instance .view-line span span')
          .evaluateAll((all) =>
            all
              .filter((each) => getComputedStyle(each).opacity === '0.4')
              .map((each) => each.textContent),
          );
        assert.equal(parts.join('').replaceAll('\u00a0', ' '), text);
      });
    await dimmed("return 'large';");
    await workbench.press(...keys.nextCall);
    await gloss.note(2, /half = 11/);
    await dimmed('return half;');
    await look('calls');
    assert.match(await workbench.hover(2, '/'), /In the call size\(20\)[^]*10/);
    await workbench.press('Escape');
    await workbench.select([2, 16], [2, 21]);
    await workbench.press(...keys.evaluate);
    await gloss.note(2, /half = 11.*⇒ 10/);
  });

  it('finds a call by its value, and moves through the iterations of its loop', async () => {
    await record(
      'search.js',
      'function sum(list) {\n  let all = 0;\n  for (const n of list) {\n    all += n;\n  }\n  return all;\n}\nsum([1]);\nsum([50, 27]);\n',
    );
    await row('sum([ 1 ])').waitFor();
    await workbench.runCommand('Gloss: Search Calls');
    await gloss.locate('.quick-input-message', { hasText: 'part of an argument' }).waitFor();
    await workbench.page.keyboard.type('77\n');
    await row('sum([ 1 ])').waitFor({ state: 'hidden' });
    await row('sum([ 50, 27 ])').click();
    await gloss.note(4, /all = 50, 77/);
    await workbench.press(...keys.nextIteration);
    await gloss.note(3, /iteration 1 of 2/);
    await workbench.press(...keys.nextIteration);
    await gloss.note(4, /all = 77/);
  });

  it('goes from a log to its moment, and back to a breakpoint', async () => {
    // F9 toggles, so a second try must not meet the first one's breakpoint.
    await workbench.runCommand('Remove All Breakpoints');
    await record(
      'log.js',
      'function tell(n) {\n  const twice = n * 2;\n  console.log(twice);\n}\ntell(1);\ntell(4);\n',
    );
    await gloss.note(3, /2, 8/);
    await workbench.hoverDecoration(3);
    await workbench.clickHoverLink('Go to this moment');
    await stoppedAt('log.js', 3);
    await gloss.note(2, /twice = 8/);
    await workbench.goTo(2);
    await workbench.press('F9');
    await gloss.locate('.codicon-debug-breakpoint').first().waitFor();
    const reverse = () => gloss.locate('.debug-toolbar [aria-label^="Reverse"]').click();
    await reverse();
    await stoppedAt('log.js', 2);
    await reverse();
    await gloss.note(2, /twice = 2/);
    await workbench.runCommand('Remove All Breakpoints');
  });

  it('keeps the chosen call while its function is edited in live mode', async () => {
    await workbench.openFile('live.js', SIZES);
    await workbench.runCommand('Gloss: Toggle Recording in Live Mode');
    await gloss.note(6, /large/);
    await row(/\(20\)/).waitFor();
    await workbench.goTo(2, 25);
    await gloss.note(2, /half = 3/);
    await workbench.press(...keys.nextCall);
    await gloss.note(2, /half = 11/);
    await workbench.type('00');
    await gloss.note(2, /half = 110$/);
  });
});
