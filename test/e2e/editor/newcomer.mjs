import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';

export function describeNewcomer(workbench, gloss) {
  describe('a newcomer', () => {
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
