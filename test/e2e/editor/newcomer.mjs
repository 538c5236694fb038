import assert from 'node:assert/strict';
import { inCheckout } from '../../../scripts/checkout.mjs';
import { eventually } from '../../support/workbench.mjs';
import { keys } from '../gloss-page.mjs';

export function describeNewcomer(workbench, gloss) {
  describe('a newcomer', () => {
    it('goes from the walkthrough to a first result', async () => {
      await workbench.runCommand('Gloss: Get Started');
      const link = gloss
        .locate('.gettingStartedContainer')
        .getByRole('button', { name: 'Open an Example' });
      await link.waitFor();
      await workbench.screenshot(inCheckout('.cache/pictures/walkthrough.png'));
      await link.click();
      await gloss
        .locate('.editor-instance .monaco-editor.focused[data-uri^="untitled:"]')
        .waitFor();
      await workbench.press(...keys.file);
      await eventually(async () =>
        assert.match(Object.values(await workbench.decorations()).join(), /RangeError/),
      );
    });

    it('reaches notes by keyboard, and has them read out', async () => {
      await gloss.evaluateFile('spoken.js', [
        '// nothing here',
        'for (const n of [1, 2]) console.log(n);',
        '',
        '[6 * 7];',
      ]);
      await gloss.note(4, /42/);
      await workbench.press('ControlOrMeta+;', ']');
      await eventually(async () => assert.equal((await workbench.cursor()).line, 2));
      await workbench.press('ControlOrMeta+;', 'Space');
      // This is the region that screen readers listen to.
      await gloss
        .locate('.monaco-aria-container', { hasText: 'Line 2, log, 2 times: 1, 2' })
        .waitFor({ state: 'attached' });
      await workbench.press('ControlOrMeta+;', '[');
      await eventually(async () => assert.equal((await workbench.cursor()).line, 4));
      await workbench.press('ControlOrMeta+K', 'ControlOrMeta+I');
      await gloss.locate('.monaco-hover:visible', { hasText: 'Copy as JSON' }).waitFor();
    });
  });
}
