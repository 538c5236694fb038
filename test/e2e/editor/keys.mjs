import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';
import { keys } from '../gloss-page.mjs';

export function describeKeys(workbench, gloss) {
  describe('keys and menus', () => {
    it('evaluate a selection, and the declarations that it needs', async () => {
      await workbench.openFile('selection.js', 'const a = 2;\nconst b = 3;\na * 10 + b;\n');
      await workbench.select([3, 1], [3, 7]);
      await workbench.press(...keys.evaluate);
      await gloss.notes({ 1: '⇒ 2', 3: '⇒ 20' });
    });

    it('evaluate and advance', async () => {
      await workbench.openFile('advance.js', '1;\n\n[\n  2,\n];\n3;\n');
      await workbench.press(...keys.advance, ...keys.advance);
      await gloss.notes({ 1: '⇒ 1', 5: '⇒ [ 2 ]' });
      await eventually(async () => assert.equal((await workbench.cursor()).line, 6));
    });

    it('have a prefix of letters alone', async () => {
      await workbench.openFile('letters.js', '6 * 7;\n');
      await workbench.press('Alt+j', 'Enter');
      await gloss.notes({ 1: '⇒ 42' });
      await workbench.press('Alt+j', 'x');
      await gloss.notes({});
    });

    it('evaluate a cell, and clear', async () => {
      await workbench.openFile('cell.js', '1;\n// %%\n2;\n3;\n// %%\n4;\n');
      await workbench.goTo(3);
      await workbench.press(...keys.cell);
      await gloss.notes({ 3: '⇒ 2', 4: '⇒ 3' });
      await workbench.press(...keys.clear);
      await gloss.notes({});
    });

    it('evaluate at several cursors of an untitled file', async () => {
      await workbench.newUntitled('TypeScript');
      await workbench.type('1 as number;\n2;\n3;');
      await workbench.runCommand('Add Cursor Above');
      await workbench.press(...keys.evaluate);
      await gloss.notes({ 2: '⇒ 2', 3: '⇒ 3' });
    });

    it('are in the editor’s menu', async () => {
      await workbench.openFile('menu.js', '6 * 7;\n');
      // After a right click, the editor shows no hover until it is clicked again.
      await workbench.press('Shift+F10');
      await workbench.page.getByRole('menuitem', { name: 'Gloss' }).hover();
      // A menu ignores a click that comes as soon as it opens.
      await workbench.page.getByRole('menuitem', { name: 'Evaluate File' }).click({ delay: 300 });
      await gloss.notes({ 1: '⇒ 42' });
    });

    it('leave Alt+Enter to the find widget', async () => {
      await workbench.openFile('find.js', 'Math;\nMath;\n');
      await workbench.press('ControlOrMeta+F');
      await gloss.locate('.find-widget.visible').waitFor();
      await gloss.locate('.editor-instance .view-line').nth(2).click();
      await eventually(async () => {
        await workbench.press(...keys.evaluate);
        assert.match(
          await gloss.locate('[id="status.editor.selection"]').innerText(),
          /2 selections/,
        );
      });
      await gloss.locate('.find-widget .codicon-widget-close').click();
      await gloss.notes({});
    });

    it('clear on Escape', async () => {
      await gloss.evaluateFile('clear.js', ['6 * 7;']);
      await gloss.notes({ 1: '⇒ 42' });
      // Until the cursor moves, VS Code believes in the selection of the file that was here before.
      await workbench.press('End', 'Escape');
      await gloss.notes({});
    });

    it('leave Escape to whatever is open', async () => {
      await gloss.evaluateFile('escape.js', ['Math.max(1, 2);']);
      const selection = (text) => gloss.locate('[id="status.editor.selection"]', { hasText: text });
      const claims = [
        [() => workbench.press('Shift+End'), selection('selected')],
        [() => workbench.runCommand('Add Cursor Below'), selection('selections')],
        [() => workbench.press('ControlOrMeta+F'), gloss.locate('.find-widget.visible')],
        [() => workbench.runCommand('Trigger Suggest'), gloss.locate('.suggest-widget.visible')],
        [
          () => workbench.hoverDecoration(1),
          gloss.locate('.editor-instance .monaco-hover:visible'),
        ],
      ];
      for (const [claim, sign] of claims) {
        await gloss.notes({ 1: '⇒ 2' });
        await eventually(async () => {
          await workbench.goTo(1);
          await claim();
          await sign.waitFor({ timeout: 10_000 });
        });
        await workbench.press('Escape');
        await sign.waitFor({ state: 'hidden' });
        // The hover comes from the extension, so by then it has had any command of that key.
        assert.match(await workbench.hoverDecoration(1), /Copy/);
        await workbench.page.mouse.move(0, 0);
      }
    });

    it('leave Escape to Vim and Neovim, outside their normal modes', async () => {
      // Those extensions tell their modes by these context keys, which Alt+7 to Alt+9 set here.
      const modes = [
        { 'vim.active': true, 'vim.mode': 'Insert' },
        { 'vim.mode': 'Normal', 'neovim.init': true, 'neovim.mode': 'visual' },
        { 'neovim.mode': 'normal' },
      ];
      const bindings = modes.map((context, index) => ({
        key: `alt+${index + 7}`,
        command: 'runCommands',
        args: {
          commands: [
            ...Object.entries(context).map((args) => ({ command: '_setContext', args })),
            'cursorDown',
          ],
        },
      }));
      await workbench.runCommand('Preferences: Open Keyboard Shortcuts (JSON)');
      await gloss.locate('.monaco-editor.focused[data-uri$="keybindings.json"]').waitFor();
      await workbench.setText(JSON.stringify(bindings));
      await gloss.locate('.tab.active.dirty').waitFor();
      await workbench.press('ControlOrMeta+S');
      await gloss.locate('.tab.active:not(.dirty)').waitFor();
      await gloss.evaluateFile('vim.js', ['6 * 7;']);
      for (const index of modes.keys()) {
        await gloss.notes({ 1: '⇒ 42' });
        assert.match(await workbench.hoverDecoration(1), /Copy/);
        await workbench.goTo(1);
        await eventually(async () => {
          await workbench.press(`Alt+${index + 7}`);
          assert.equal((await workbench.cursor()).line, 2);
        });
        await workbench.press('Escape', 'Escape');
      }
      await gloss.notes({});
    });
  });
}
