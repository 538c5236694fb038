import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { eventually } from '../../support/workbench.mjs';
import { writeFiles } from '../../support/folders.mjs';
import { keys } from '../gloss-page.mjs';

export function describeInstalling(workbench, gloss) {
  const evaluateOnceInstalled = async (name) => {
    await gloss
      .locate('.statusbar-item', { hasText: `Installed ${name}` })
      .waitFor({ timeout: 90_000 });
    await workbench.runCommand('Gloss: Evaluate File');
    await gloss.note(1, /^⇒ 42$/);
  };

  describe('a missing package', () => {
    it('is installed into the nearest package by a quick fix', async () => {
      writeFiles(workbench.folder, { 'app/package.json': '{}' });
      await gloss.evaluateFile('app/main.js', ["require('@gloss-test/first');"]);
      await gloss.note(1, /✗.*@gloss-test\/first/);
      await gloss.quickFix('Install @gloss-test/first with npm');
      await gloss.locate('.part.panel .terminal').first().waitFor();
      await evaluateOnceInstalled('@gloss-test/first');
      const manifest = JSON.parse(await readFile(workbench.path('app/package.json'), 'utf8'));
      assert.deepEqual(Object.keys(manifest.dependencies), ['@gloss-test/first']);
    });

    it('is installed outside the project for an untitled file, from the hover', async () => {
      await workbench.newUntitled('JavaScript');
      await workbench.type("require('@gloss-test/second');");
      await workbench.press(...keys.evaluate);
      await eventually(async () => assert.match(await workbench.hoverDecoration(1), /Install/));
      await workbench.clickHoverLink('Install @gloss-test/second');
      await evaluateOnceInstalled('@gloss-test/second');
      assert.equal(await readFile(workbench.path('package.json'), 'utf8'), '{}');
    });

    // This one leaves the window without its folder, so it comes last of all.
    it('is installed in a window that has no folder', async () => {
      await workbench.runCommand('Workspaces: Close Workspace');
      await workbench.page.waitForURL(/ew=true/);
      await workbench.newUntitled('JavaScript');
      await gloss.statusItem().waitFor({ timeout: 90_000 });
      await workbench.type("require('@gloss-test/third');");
      await workbench.press(...keys.evaluate);
      await eventually(async () => assert.match(await workbench.hoverDecoration(1), /Install/));
      await workbench.clickHoverLink('Install @gloss-test/third');
      await evaluateOnceInstalled('@gloss-test/third');
    });
  });
}
