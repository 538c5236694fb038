// Gloss's own parts of the window, on top of the workbench's page object.
import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { eventually } from '../support/workbench.mjs';

export const keys = {
  evaluate: ['Alt+Enter'],
  advance: ['Shift+Alt+Enter'],
  cell: ['ControlOrMeta+;', 'Enter'],
  file: ['ControlOrMeta+Shift+Alt+Enter'],
  interrupt: ['ControlOrMeta+;', 'i'],
  restart: ['ControlOrMeta+;', 'r'],
  live: ['ControlOrMeta+;', 'v'],
  record: ['ControlOrMeta+;', 'm'],
  debug: ['ControlOrMeta+;', 'd'],
  nextCall: ['ControlOrMeta+;', 'ArrowDown'],
  nextIteration: ['ControlOrMeta+;', 'ArrowRight'],
  console: ['ControlOrMeta+;', 'n'],
  clear: ['ControlOrMeta+;', 'x'],
  output: ['ControlOrMeta+;', 'o'],
};

export function glossPage(workbench) {
  const locate = (selector, options) => workbench.page.locator(selector, options);
  const statusItem = () => locate('[id="gloss.gloss-repl.status"]');
  const toast = (text) => locate('.notification-toast', { hasText: text });
  return {
    locate,
    statusItem,
    toast,
    /** Keeps a screenshot, to be looked at. */
    look: (name) => workbench.screenshot(inCheckout(`.cache/pictures/${name}.png`)),
    inPanel: (selector, options) =>
      workbench.page
        .frameLocator('iframe.webview')
        .frameLocator('#active-frame')
        .locator(selector, options),
    /** The first row of the side bar's trees that has this text. */
    row: (text) => locate('.part.sidebar .monaco-list-row', { hasText: text }).first(),
    /** Waits until the active editor's notes are exactly these, as `{ [line]: text }`. */
    notes: (expected) =>
      eventually(async () => assert.deepEqual(await workbench.decorations(), expected)),
    /** Waits until a line's notes match, and gives their text. */
    note: (line, pattern) =>
      eventually(async () => {
        const text = (await workbench.decorations())[line] ?? '';
        assert.match(text, pattern);
        return text;
      }),
    status: (pattern) =>
      eventually(async () => assert.match(await statusItem().innerText(), pattern)),
    answer: (text, button) =>
      toast(text).getByRole('button', { name: button, exact: true }).click(),
    /** VS Code drops its search for fixes when any diagnostics arrive, as TypeScript's do at any time. */
    async quickFix(title) {
      await eventually(
        async () => {
          await workbench.press('ControlOrMeta+.');
          await locate('.action-widget', { hasText: title }).waitFor({ timeout: 6000 });
        },
        { timeout: 40_000 },
      );
      await workbench.press('Enter');
    },
    /** TypeScript's errors in the Problems view. */
    async problems() {
      if (!(await locate('.markers-panel').isVisible()))
        await workbench.runCommand('Problems: Focus on Problems View');
      const rows = locate('.markers-panel .monaco-list-row', { hasText: /ts\W*\d{4}/ });
      return rows
        .filter({ has: locate('.codicon-error') })
        .locator('.marker-message')
        .allInnerTexts();
    },
    async evaluateFile(name, lines) {
      await workbench.openFile(name, `${lines.join('\n')}\n`);
      await workbench.press(...keys.file);
    },
    /** Puts the window back as it was, for the next test. */
    async reset() {
      await workbench.page.mouse.move(0, 0);
      await workbench.press('Escape');
      if (await toast('').count())
        await workbench.runCommand('Notifications: Clear All Notifications');
      if (await locate('.part.panel').isVisible())
        await workbench.runCommand('View: Toggle Panel Visibility');
      await workbench.closeEditors();
    },
  };
}

export { isAlive } from '../support/is-alive.mjs';
