import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';
import { keys } from '../gloss-page.mjs';

export function describeFinding(workbench, gloss) {
  describe('finding one’s way', () => {
    const inGuide = (selector, options) =>
      gloss.locate('.gettingStartedContainer').locator(selector, options);

    it('goes from the walkthrough to a first result, with no error of TypeScript’s', async () => {
      await workbench.runCommand('Gloss: Get Started');
      await eventually(async () =>
        assert.ok(
          await inGuide('.getting-started-media img').evaluate((image) => image.naturalWidth),
        ),
      );
      await gloss.look('walkthrough');
      await inGuide('*').getByRole('button', { name: 'Open an Example' }).first().click();
      await gloss
        .locate('.editor-instance .monaco-editor.focused[data-uri^="untitled:"]')
        .waitFor();
      await workbench.press(...keys.evaluate);
      await gloss.note(10, /Earth/);
      await workbench.press(...keys.file);
      await gloss.note(25, /RangeError/);
      await eventually(
        async () => assert.match(await workbench.hover(3, 'createHash'), /algorithm: string/),
        { timeout: 90_000 },
      );
      await workbench.press('Escape', 'Escape', 'ControlOrMeta+End');
      // Its checks have run once they find this.
      await workbench.type('const wrong: string = 1;');
      await eventually(async () =>
        assert.deepEqual(await gloss.problems(), [
          "Type 'number' is not assignable to type 'string'.",
        ]),
      );
      await gloss.look('first-example');
    });

    it('has a step for each feature, and no sample that is cut off', async () => {
      await workbench.runCommand('Gloss: Get Started');
      for (const [step, text] of Object.entries({
        'as you type': 'Held',
        'your project': 'toolchain',
        'Run a test': 'verdict',
        'Watch your application': 'gloss dev',
        'who changed it': 'Who Changed This',
        'your agent': 'gloss mcp',
      })) {
        await inGuide('.getting-started-step', { hasText: step }).first().click();
        await gloss.inPanel('body', { hasText: text }).waitFor();
        const isCut = (all) => all.some((each) => each.scrollWidth > each.clientWidth + 1);
        assert.equal(await gloss.inPanel('pre, pre > code, html').evaluateAll(isCut), false, step);
        await gloss.look(`walkthrough-${step.replaceAll(' ', '-')}`);
      }
    });

    it('leads from the status bar to tests, the application, recording and the toolchain', async () => {
      await workbench.openFile('src/order.ts');
      await workbench.press(...keys.file);
      await gloss.note(4, /ZodError/);
      await workbench.openFile('src/cart.test.ts');
      await gloss.statusItem().click();
      const menu = gloss.locate('.quick-input-list');
      await eventually(async () =>
        assert.match(
          await menu.innerText(),
          /Run Tests[^]*Record File[^]*Run Dev Script[^]*Toolchain\s*Vite[^]*Held Effects/,
        ),
      );
      await gloss.look('menu');
      await workbench.pick('Run Tests');
      await gloss.note(7, /✗ failed/);
      await workbench.runCommand('Gloss: Clear Notes in All Files');
    });
  });
}
