import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { inCheckout } from '../../scripts/checkout.mjs';
import { environmentWithPath, run } from '../../scripts/commands.mjs';
import { descendants } from '../../scripts/process-tree.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { launchBrowser } from '../support/browser.mjs';
import { eventually } from '../support/eventually.mjs';
import { writeFiles } from '../support/folders.mjs';

const start = inCheckout('scripts/start.mjs');

/** An environment whose `code`, in a folder of this name, only records its arguments. */
function standInForCode(folderName) {
  const home = temporaryFolder('code');
  const bin = writeFiles(path.join(home, folderName), {
    'record.cjs': `require('fs').appendFileSync(__dirname + '/calls', JSON.stringify(process.argv.slice(2)) + '\\n');`,
    code: `#!/bin/sh\nexec "${process.execPath}" "$(dirname "$0")/record.cjs" "$@"\n`,
    'code.cmd': `@"${process.execPath}" "%~dp0record.cjs" %*\r\n`,
    calls: '',
  });
  chmodSync(path.join(bin, 'code'), 0o755);
  const lines = () => readFileSync(path.join(bin, 'calls'), 'utf8').split('\n').filter(Boolean);
  return {
    home,
    env: { ...environmentWithPath(bin), TMPDIR: home, TEMP: home },
    calls: () => lines().map((line) => JSON.parse(line)),
  };
}

describe('npm start', function () {
  this.timeout(15 * 60_000);

  it('has desktop VS Code install the .vsix in a throwaway profile and open the tour', async () => {
    const { home, env, calls } = standInForCode('bin');
    await run(process.execPath, [start], { env });
    const [install, open] = calls();
    const profile = install.slice(0, 4);
    assert.deepEqual([profile[0], profile[2]], ['--user-data-dir', '--extensions-dir']);
    assert.ok(profile[1].startsWith(home) && profile[3].startsWith(home));
    assert.deepEqual(install.slice(4), ['--install-extension', inCheckout('gloss.vsix')]);
    const tour = inCheckout('examples', 'tour.ts');
    assert.deepEqual(open, [...profile, '--new-window', path.dirname(tour), tour]);
    assert.ok(existsSync(tour));
  });

  it('serves the tour behind a password where there is no desktop, until Ctrl+C', async function () {
    if (process.platform === 'win32') this.skip();
    const { env, calls } = standInForCode('remote-cli');
    const browser = await launchBrowser();
    const child = spawn(process.execPath, [start], { env, stdio: ['ignore', 'pipe', 'inherit'] });
    const exited = once(child, 'exit');
    let started;
    try {
      const [, address, password] = await new Promise((resolve, reject) => {
        let printed = '';
        child.stdout.on('data', (text) => {
          const found = /Address: +(\S+)\s+Password: (\S+)\n/.exec((printed += text));
          if (found) resolve(found);
        });
        exited.then(() => reject(new Error(`It ended early.\n${printed}`)));
      });
      assert.equal(new URL(address).hostname, '127.0.0.1');
      const page = await browser.newPage();
      page.setDefaultTimeout(120_000);
      await page.goto(address);
      await page.locator('input[type=password]').fill(password);
      await page.keyboard.press('Enter');
      await page.locator('.monaco-editor[data-uri$="/examples/tour.ts"]').waitFor();
      started = descendants(child.pid).map((each) => each.pid);
    } finally {
      child.kill('SIGINT');
      await exited;
      await browser.close();
    }
    assert.deepEqual(calls(), []);
    assert.ok(started.length > 0);
    const survivors = () => descendants(0).filter((each) => started.includes(each.pid));
    await eventually(() => assert.deepEqual(survivors(), []));
  });
});
