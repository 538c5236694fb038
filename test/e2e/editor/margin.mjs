import assert from 'node:assert/strict';
import { writeFile } from 'node:fs/promises';
import { eventually } from '../../support/workbench.mjs';
import { keys } from '../gloss-page.mjs';

export function describeMargin(workbench, gloss) {
  describe('the margin', () => {
    it('shows values, logs, counts and errors, each kind in its colour', async () => {
      await gloss.evaluateFile('kinds.js', [
        "console.log('a  b'), 'it\\'s';",
        'for (const n of [1, 2, 3]) console.log(n);',
        "throw Object.assign(new Error('two\\nlines'), { code: 'E_X' });",
      ]);
      await gloss.note(3, /^✗ Error \[E_X\]: two/);
      await gloss.note(1, /^› a {2}b ⇒ "it's"$/);
      await gloss.note(2, /^› ×3: 1, 2, 3$/);
      const styles = Object.values(await workbench.decorationStyles()).flat();
      assert.equal(new Set(styles.map(({ color }) => color)).size, 3);
    });

    it('tints code pending, then done, and failed code otherwise', async () => {
      const gate = workbench.path('gate');
      await gloss.evaluateFile('tints.js', [
        "while (!fs.existsSync('gate')) await new Promise((wake) => setTimeout(wake, 20));",
      ]);
      const tintOtherThan = (...seen) =>
        eventually(async () => {
          const [tint] = (await workbench.tints())[1];
          assert.ok(!seen.includes(tint));
          return tint;
        });
      const pending = await tintOtherThan();
      await gloss.status(/Gloss: running/);
      await writeFile(gate, '');
      const done = await tintOtherThan(pending);
      await workbench.setText('null.a;');
      await eventually(async () => assert.deepEqual(await workbench.tints(), {}));
      await workbench.press(...keys.evaluate);
      await gloss.note(1, /TypeError/);
      await tintOtherThan(pending, done);
    });

    it('follows code through edits, and dims when it changes', async () => {
      await gloss.evaluateFile('edits.js', ['10 + 1;', '20 + 2;']);
      await gloss.notes({ 1: '⇒ 11', 2: '⇒ 22' });
      await workbench.type('// above\n');
      await gloss.notes({ 2: '⇒ 11', 3: '⇒ 22' });
      await workbench.goTo(3, 2);
      await workbench.type('5');
      await eventually(async () => {
        const {
          2: [current],
          3: [stale],
        } = await workbench.decorationStyles();
        assert.deepEqual([current.fontStyle, stale.fontStyle], ['normal', 'italic']);
        assert.notEqual(stale.color, current.color);
      });
    });

    it('survives a switch of tabs, and shows in both halves of a split', async () => {
      await gloss.evaluateFile('tabs.js', ['6 * 7;']);
      await gloss.notes({ 1: '⇒ 42' });
      await workbench.openFile('other.js', '0;\n');
      await gloss.notes({});
      await workbench.openFile('tabs.js');
      await gloss.notes({ 1: '⇒ 42' });
      await workbench.runCommand('View: Split Editor Right');
      await gloss.locate('.editor-group-container').nth(1).waitFor();
      await gloss.notes({ 1: '⇒ 42' });
      await workbench.runCommand('View: Focus First Editor Group');
      await gloss.notes({ 1: '⇒ 42' });
    });

    it('paints the lines that scroll into view', async () => {
      await gloss.evaluateFile(
        'long.js',
        Array.from({ length: 1000 }, (_, n) => `${n + 1};`),
      );
      await gloss.note(1, /^⇒ 1$/);
      await workbench.goTo(1000);
      await gloss.note(1000, /^⇒ 1000$/);
    });

    it('settles a promise in place, and puts a late log on its line', async () => {
      await gloss.evaluateFile('late.js', [
        'new Promise((resolve) => (globalThis.settle = resolve));',
        "void setTimeout(() => console.log('late'), 50);",
      ]);
      await gloss.note(1, /pending/);
      await gloss.note(2, /› late/);
      await workbench.goTo(3);
      await workbench.type('settle(42);');
      await workbench.press(...keys.evaluate);
      await gloss.note(1, /42/);
    });
  });
}
