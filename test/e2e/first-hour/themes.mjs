import assert from 'node:assert/strict';
import { freePort } from '../../support/dev-run.mjs';
import { eventually } from '../../support/workbench.mjs';
import { writeFiles } from '../../support/folders.mjs';
import { keys } from '../gloss-page.mjs';

export function describeThemes(workbench, gloss) {
  describe('a running application', () => {
    it('shows a recorded Express and Vite server in a light, a dark and a high-contrast theme', async () => {
      const port = await freePort();
      const manifest = { type: 'module', scripts: { dev: `node server.js ${port}` } };
      writeFiles(workbench.folder, { 'package.json': manifest });
      await workbench.openFile('server.js');
      await gloss.statusItem().click();
      await workbench.pick('Run Dev Script');
      const take = (name) =>
        eventually(() => fetch(`http://127.0.0.1:${port}/take/${name}`), { timeout: 60_000 });
      await take('tea');
      await gloss.status(/attached/);
      await gloss.statusItem().click();
      await workbench.pick('Record Application');
      await eventually(async () => {
        await take('jam');
        await gloss.row('GET /take/jam').waitFor({ timeout: 2000 });
      });
      await workbench.openFile('server.js');
      await workbench.select([3, 7], [3, 12]);
      await workbench.press(...keys.evaluate);
      await gloss.note(3, /tea: 2, jam: NaN/);
      const colours = new Set();
      for (const theme of ['Dark High Contrast', 'Dark Modern', 'Light Modern']) {
        await workbench.setTheme(theme);
        await workbench.hoverDecoration(3);
        colours.add((await workbench.decorationStyles())[3][0].color);
        await gloss.look(`application-${theme.replaceAll(' ', '-')}`);
      }
      assert.ok(colours.size > 1);
      await workbench.runCommand('Terminal: Kill All Terminals');
    });
  });
}
