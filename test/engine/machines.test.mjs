// Machines that differ from a developer's usual one.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { startApplication, underGloss } from '../support/application.mjs';
import { eventually } from '../support/eventually.mjs';
import { CLI } from '../support/gloss-command.mjs';
import { isAlive } from '../support/is-alive.mjs';
import { play } from '../support/play.mjs';

const onPosix = process.platform === 'win32' ? describe.skip : describe;

onPosix('a machine', () => {
  play(
    'with no ps has a shell’s child ended when its statement runs again',
    { env: { PATH: '/nowhere' } },
    async (p) => {
      const text = `const shell = require('child_process').exec('/bin/sleep 60 & echo $!; wait');
Number(await new Promise((resolve) => shell.stdout.once('data', resolve)))`;
      const pid = Number((await p.run(text)).value);
      assert.ok(isAlive(pid));
      await p.run('1');
      await eventually(() => assert.ok(!isAlive(pid)));
    },
  );

  it('whose name has changed finds its application, and leaves another machine’s file alone', async () => {
    const application = startApplication(underGloss('app.js'), {
      'app.js': "console.log('up'); setInterval(() => {}, 1000);",
    });
    try {
      await application.prints(/(up)/);
      const endpoint = await application.endpoint();
      const [file] = application.endpoints();
      const elsewhere = file.replace('.json', '-other.json');
      fs.writeFileSync(file, JSON.stringify({ ...endpoint, host: 'at-the-cafe' }));
      fs.writeFileSync(
        elsewhere,
        JSON.stringify({ ...endpoint, host: 'other', socket: `${endpoint.socket}-not-here` }),
      );
      const { root: cwd, env } = application;
      const printed = execFileSync(process.execPath, [CLI, 'attach'], {
        cwd,
        env,
        input: '6 * 7\n',
      });
      assert.deepEqual([`${printed}`.trim(), fs.existsSync(elsewhere)], ['42', true]);
      fs.rmSync(elsewhere);
    } finally {
      await application.stop();
    }
  });
});

describe('ELECTRON_RUN_AS_NODE', () => {
  const env = { ELECTRON_RUN_AS_NODE: '1' };
  const ASKED = '«process.env.ELECTRON_RUN_AS_NODE»';
  play('is removed under a plain Node', { env }, (p) => p.value(ASKED, 'undefined'));

  // Electron itself cannot be had from npm without a download, so Node only claims to be it.
  const files = { 'claim.cjs': "process.versions.electron = '1'" };
  play(
    'stays for children under the editor’s own',
    { env, files, nodeArgs: ['-r', './claim.cjs'] },
    (p) => p.value(ASKED, "'1'"),
  );
});

describe('a first start, with nothing cached', () => {
  const files = {
    'node_modules/mapped/index.js':
      'exports.stack = new Error().stack;\n//# sourceMappingURL=none.map',
  };
  const env = { GLOSS_HOME: temporaryFolder('state') };
  play(
    'holds no write of Gloss’s own while typing',
    { files, env, liveEffects: 'hold' },
    async (p) => {
      await p.type('1');
      assert.equal((await p.type("require('mapped').stack.slice(0, 5)")).value, "'Error'");
    },
  );
});
