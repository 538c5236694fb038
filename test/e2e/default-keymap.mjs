import assert from 'node:assert/strict';
import { eventually } from '../support/workbench.mjs';

/** The browser's workbench takes its platform, and so its keymap, from the user agent. */
export const platforms = {
  Linux: 'X11; Linux x86_64',
  Windows: 'Windows NT 10.0; Win64; x64',
  macOS: 'Macintosh; Intel Mac OS X 10_15_7',
};

/** Reloads the window as on `platform`, and gives its default keybindings, extensions' included. */
export async function defaultKeymap(workbench, platform) {
  const { page } = workbench;
  const current = await page.evaluate(() => navigator.userAgent);
  const session = await page.context().newCDPSession(page);
  await session.send('Emulation.setUserAgentOverride', {
    userAgent: current.replace(/\(.*?\)/, `(${platforms[platform]})`),
  });
  await page.evaluate(() => navigator.clipboard.writeText(''));
  await page.reload({ timeout: 120_000 });
  const platformClass = { Linux: 'linux', Windows: 'windows', macOS: 'mac' }[platform];
  await page.locator(`.monaco-workbench.${platformClass}`).waitFor({ timeout: 120_000 });
  const text = await eventually(
    async () => {
      await workbench.closeEditors();
      await workbench.runCommand('Preferences: Open Default Keyboard Shortcuts (JSON)');
      await page.locator('.editor-instance .monaco-editor.focused').waitFor();
      await workbench.runCommand('Select All');
      await workbench.press('ControlOrMeta+C');
      const copied = await workbench.clipboard();
      assert.ok(copied.includes('"gloss.evaluate"'), 'Extensions have added their keys');
      return copied;
    },
    { timeout: 120_000 },
  );
  await workbench.closeEditors();
  await session.detach();
  return JSON.parse(text.replace(/^\s*\/\/.*$/gm, ''));
}
