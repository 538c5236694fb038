import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';
import { keys } from '../gloss-page.mjs';

export function describeNotes(workbench, gloss) {
  describe('notes', () => {
    const hover = () => gloss.locate('.editor-group-container.active .monaco-hover:visible');

    it('have private fields, and leave out imports and functions unless asked', async () => {
      await gloss.evaluateFile('cart.mjs', [
        "import path from 'node:path';",
        'class Cart { #items = [path.sep]; }',
        'function make() { return new Cart(); }',
        'const twice = (n) => n * 2;',
        'const cart = make();',
      ]);
      const cart = "⇒ Cart { #items: [ '/' ] }";
      await gloss.notes({ 5: cart });
      await workbench.goTo(3);
      await workbench.press(...keys.evaluate);
      await gloss.notes({ 3: '⇒ [Function: make]', 5: cart });
      assert.match(await workbench.hoverDecoration(5), /#items: \[ '\/' \]/);
      await workbench.clickHoverLink('Inspect');
      await gloss.row(/cart\s*Cart \{ #items/).waitFor();
      await gloss.look('private-fields');
      await workbench.runCommand('View: Show Explorer');
    });

    it('come to the cursor from past the right edge, and only from there', async () => {
      const line = (length) => `'${'x'.repeat(length)}'.length * 1000;`;
      await workbench.openFile('long.js', [line(200), line(55), line(3)].join('\n'));
      const evaluate = async (at, shown) => {
        await workbench.goTo(at);
        await workbench.press(...keys.evaluate);
        await gloss.note(at, shown);
      };
      await evaluate(1, /200000/);
      await hover().getByText('200000').waitFor();
      await gloss.look('far-result');
      await evaluate(2, /55000/);
      await evaluate(3, /3000/);
      await workbench.page.waitForTimeout(1000);
      assert.equal(await hover().count(), 0);
      await workbench.runCommand('View: Split Editor Right');
      await evaluate(2, /55000/);
      await hover().getByText('55000').waitFor();
      await gloss.look('far-result-narrow');
    });

    it('compare by their hovers, show only what differs, and open there', async () => {
      await gloss.evaluateFile('compare.js', [
        'const list = () => Array.from({ length: 5000 }, (_, at) => at);',
        'const a = { name: "n", list: list() };',
        'const b = { list: list().with(4321, -7e9), name: "n" };',
        'const c = { list: list(), name: "n" };',
      ]);
      await gloss.note(4, /list/);
      const compare = async (line) => {
        await eventually(async () =>
          assert.match(await workbench.hover(line, `const ${' _abc'[line]}`), /Compare/),
        );
        await workbench.clickHoverLink('Compare');
      };
      const waiting = gloss.locate('.statusbar-item', { hasText: 'Compare a with…' });
      await compare(2);
      await waiting.waitFor();
      await compare(4);
      await gloss.toast('a and c show no difference').waitFor();
      await compare(2);
      await waiting.waitFor();
      await compare(3);
      await gloss
        .locate('.monaco-diff-editor .modified .view-line', { hasText: '-7000000000' })
        .waitFor();
      await eventually(async () =>
        assert.equal(await gloss.locate('.monaco-diff-editor .modified .line-insert').count(), 1),
      );
      await gloss.look('compare');
    });
  });
}
