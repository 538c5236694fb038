import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

describe('values', () => {
  const workbench = useWorkbench({
    files: { 'lib.js': '\n\nexport function far() {}\n' },
    settings: { 'javascript.validate.enable': false },
  });
  const gloss = glossPage(workbench);
  afterEach(() => gloss.reset());

  const { row } = gloss;
  const onValue = async (line, command) => {
    await workbench.goTo(line, 1);
    await workbench.runCommand(`Gloss: ${command}`);
  };

  it('opens a value from its hover, runs a getter only when asked, and keeps text as text', async () => {
    await gloss.evaluateFile('tree.js', [
      'let reads = 0;',
      'class User { #pin = 7; "$(bug)" = "<b>x</b>"; tags = new Map([["a", 1]]); get costly() { return ++reads + 40; } }',
      'const user = new User();',
    ]);
    await gloss.note(3, /User/);
    await workbench.hoverDecoration(3);
    await workbench.clickHoverLink('Inspect');
    await row(/#pin\s*7/).waitFor();
    await row('<b>x</b>').waitFor();
    assert.equal(await gloss.locate('.part.sidebar .codicon-bug').count(), 0);
    await row(/reads\s*0/).waitFor();
    await row('click to run the getter').click();
    await row(/costly\s*41/).waitFor();
    await row(/reads\s*1/).waitFor();
    await workbench.screenshot(inCheckout('.cache/pictures/values-view.png'));
    await workbench.setTheme('Dark Modern');
    await workbench.screenshot(inCheckout('.cache/pictures/values-view-dark.png'));
  });

  it("shows an error's properties and cause in its hover, and opens it", async () => {
    await gloss.evaluateFile('thrown.js', [
      ...Array(14).fill(''),
      "console.table([{ name: 'tea', price: 3 }]);",
      "const cause = Object.assign(new Error('refused'), { errno: -111 });",
      "throw Object.assign(new Error('No', { cause }), { status: 404, body: { why: 'gone' } });",
    ]);
    await gloss.note(15, /name: 'tea', price: 3/);
    assert.match(await workbench.hoverDecoration(15), /│\s'tea'\s│/);
    await workbench.press('Escape');
    assert.match(await workbench.hoverDecoration(17), /status:\s404[^]*Caused by[^]*errno:\s-111/);
    await workbench.screenshot(inCheckout('.cache/pictures/error-hover.png'));
    await workbench.clickHoverLink('Inspect');
    await row(/^body\s*\{ why: 'gone' \}/).waitFor();
  });

  it('catches up when it is shown again', async () => {
    await workbench.runCommand('View: Show Explorer');
    await gloss.evaluateFile('again.js', ['const later = { inner: 5 }, other = 6;', 'later;']);
    await gloss.note(2, /inner/);
    await onValue(2, 'Inspect Value');
    await row(/^inner\s*5/).waitFor();
    await row(/^other\s*6/).waitFor();
  });

  it('finds a member deep in a value, and opens it', async () => {
    await gloss.evaluateFile('find.js', [
      'const rows = Array.from({ length: 5000 }, (_, id) => ({ id, owner: { mail: `u${id}@x` } }));',
    ]);
    await gloss.note(1, /id: 0/);
    await onValue(1, 'Search in Value');
    await gloss.locate('.quick-input-title', { hasText: 'Search in' }).waitFor();
    await workbench.page.keyboard.type('u4321@');
    await gloss
      .locate('.quick-input-list .monaco-list-row', { hasText: '[4321].owner.mail' })
      .click();
    await row(/u4321@x/).waitFor();
  });

  it('keeps a search open that a hover’s link has begun', async () => {
    await gloss.evaluateFile('linked.js', ['({ deep: { needle: 1 } });']);
    await gloss.note(1, /needle/);
    await workbench.hoverDecoration(1);
    await workbench.clickHoverLink('Search');
    await gloss
      .locate('.quick-input-widget .monaco-list-row', { hasText: 'needle' })
      .last()
      .waitFor();
    await workbench.type('needle');
    await gloss
      .locate('.quick-input-widget .monaco-list-row', { hasText: 'deep.needle' })
      .waitFor();
  });

  it('keeps a watch current, and refuses one that would change something', async () => {
    await gloss.evaluateFile('watch.js', ['const list = [1, 2];']);
    await gloss.note(1, /1, 2/);
    for (const expression of ['list.length * 100', 'list.pop()']) {
      await workbench.runCommand('Gloss: Add Watch');
      await gloss.locate('.quick-input-message', { hasText: 'keep an eye on' }).waitFor();
      await workbench.page.keyboard.type(`${expression}\n`);
      await row(expression).waitFor();
    }
    await row(/list.length \* 100\s*200/).waitFor();
    assert.match(await row('list.pop()').innerText(), /side effect|change/i);
    await gloss.evaluateFile('watch.js', ['const list = [1, 2, 3];']);
    await row(/list.length \* 100\s*300/).waitFor();
  });

  it("pages a long array, and has a row's actions in its menu", async () => {
    const choose = async (text, action) => {
      await row(text).click({ button: 'right' });
      const item = workbench.page.getByRole('menuitem', { name: action, exact: true });
      // A menu ignores a click that comes at once.
      await item.hover();
      await workbench.press('Enter');
    };
    const copied = (text) =>
      eventually(async () => assert.equal(await workbench.clipboard(), text));
    await gloss.evaluateFile('menu.js', [
      'const long = Array.from({ length: 250 }, (_, n) => ({ n }));',
    ]);
    await gloss.note(1, /n: 0/);
    await onValue(1, 'Inspect Value');
    await row(/200.*249/).click();
    await choose(/^201/, 'Copy Path');
    await copied('long[201]');
    await choose(/^201/, 'Copy Value as JSON');
    await copied('{\n  "n": 201\n}');
    await choose(/^201/, 'Pin as Watch');
    await row(/200.*249/).click();
    await choose('long[201]', 'Remove Watch');
    await row('long[201]').waitFor({ state: 'hidden' });
    await choose(/^long/, 'Delete Name');
    await row(/^long/).waitFor({ state: 'hidden' });
  });

  it('compares a value with its last run', async () => {
    await gloss.evaluateFile('again.js', [
      "({ turn: gloss.storage.set('turn', (gloss.storage.get('turn') ?? 40) + 1).get('turn') });",
    ]);
    await gloss.note(1, /turn: 41/);
    await workbench.press(...keys.file);
    await gloss.note(1, /turn: 42/);
    await onValue(1, 'Compare Value with Last Run');
    await gloss.locate('.monaco-diff-editor .view-line', { hasText: '41' }).first().waitFor();
    await gloss
      .locate('.monaco-diff-editor .modified .view-line', { hasText: '42' })
      .first()
      .waitFor();
  });

  it('compares two values in the diff editor', async () => {
    await gloss.evaluateFile('diff.js', ['({ same: 1, size: 20 });', '({ same: 1, size: 30 });']);
    await gloss.note(2, /30/);
    await onValue(1, 'Select Value for Compare');
    await onValue(2, 'Compare Value with Selected');
    await gloss
      .locate('.monaco-diff-editor .modified .view-line', { hasText: '30' })
      .first()
      .waitFor();
    await gloss.locate('.monaco-diff-editor .view-line', { hasText: '20' }).first().waitFor();
  });

  it("goes to a function's definition in another file", async () => {
    await gloss.evaluateFile('go.js', ["import { far } from './lib.js';", '[far][0];']);
    await gloss.note(2, /far/);
    await workbench.hoverDecoration(2);
    await workbench.clickHoverLink('Go to definition');
    await gloss.locate('.tab.active', { hasText: 'lib.js' }).waitFor();
    await eventually(async () =>
      assert.match(await gloss.locate('[id="status.editor.selection"]').innerText(), /Ln 3,/),
    );
  });
});
