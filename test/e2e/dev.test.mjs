import assert from 'node:assert/strict';
import fs from 'node:fs';
import { inCheckout } from '../../scripts/checkout.mjs';
import { linkPackages } from '../support/real-projects.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, isAlive, keys } from './gloss-page.mjs';

const SERVER = `import express from 'express';
import fs from 'node:fs';
const app = express();
app.get('/:n', (req, res) => {
  const price = { net: Number(req.params.n) * 2 }; //?
  console.log('asked', req.params.n);
  res.send('old ' + price.net);
});
const server = app.listen(0, '127.0.0.1', () => {
  fs.writeFileSync('up.json', JSON.stringify([server.address().port, process.pid]));
});
`;

describe('the dev script', function () {
  this.timeout(300_000);
  const workbench = useWorkbench({
    files: {
      'package.json': { type: 'module', scripts: { dev: 'node --watch server.js' } },
      'server.js': SERVER,
    },
  });
  const gloss = glossPage(workbench);
  before(() => linkPackages(workbench.folder, 'servers'));

  async function life(before) {
    const [port, pid] = await eventually(() => {
      const found = JSON.parse(fs.readFileSync(workbench.path('up.json'), 'utf8'));
      assert.notEqual(found[1], before?.pid);
      return found;
    });
    await gloss.status(new RegExp(`attached to server\\.js \\(${pid}\\)`));
    return { pid, get: async (n) => (await fetch(`http://127.0.0.1:${port}/${n}`)).text() };
  }

  it('shows what requests leave, takes an edited handler, says what ended it, and is joined again', async () => {
    await workbench.openFile('server.js');
    await gloss.statusItem().waitFor();
    await workbench.runCommand('Gloss: Run Dev Script');
    const first = await life();
    assert.deepEqual([await first.get(21), await first.get(4)], ['old 42', 'old 8']);
    await gloss.note(5, /×2: \{ net: 42 \}, \{ net: 8 \}/);
    await gloss.note(6, /asked 21, asked 4/);
    await workbench.openFile('server.js');
    assert.match(await workbench.hoverDecoration(5), /net: 8/);
    await workbench.screenshot(inCheckout('.cache/pictures/dev.png'));

    await workbench.select([7, 13], [7, 16]);
    await workbench.type('new');
    await workbench.press(...keys.evaluate);
    await gloss.note(8, /Replaced the running handler/);
    assert.equal(await first.get(1), 'new 2');
    await gloss.note(6, /asked 1$/);
    await workbench.screenshot(inCheckout('.cache/pictures/dev-replaced.png'));

    await workbench.runCommand('File: Save');
    const second = await life(first);
    assert.equal(await second.get(5), 'new 10');
    await gloss.note(6, /asked 5$/);

    await workbench.goTo(7, 3);
    await workbench.type('if (price.net > 50) setImmediate(() => null.late);\n');
    await workbench.runCommand('File: Save');
    const doomed = await life(second);
    await doomed.get(99).catch(() => {});
    await gloss.note(7, /server\.js ended: TypeError: Cannot read/);
    assert.match(await workbench.hoverDecoration(7), /server\.js:7/);
    await workbench.screenshot(inCheckout('.cache/pictures/dev-crashed.png'));
    await workbench.goTo(13);
    await workbench.type('// again');
    await workbench.runCommand('File: Save');
    const last = await life(doomed);

    await gloss.statusItem().click();
    await workbench.pick('Detach');
    await gloss.status(/Gloss: (idle|stopped)/);
    await gloss.notes({});
    assert.equal(await last.get(6), 'new 12');
    await workbench.runCommand('Terminal: Kill All Terminals');
    await eventually(() => assert.ok(!isAlive(last.pid)));
  });
});
