import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describeOnPosix, useDevRun, VITE } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { viteFiles } from '../support/real-projects.mjs';

for (const set of ['vite5', 'vite6', 'vite7', 'vite8'])
  describeOnPosix(set, function () {
    this.timeout(120_000);
    const run = useDevRun({
      set,
      node: '24',
      files: { ...viteFiles(), 'index.html': '', 'main.js': '' },
    });
    const hash = () => JSON.parse(run.read('node_modules/.vite/deps/_metadata.json')).configHash;

    it('does not bundle the packages again for Gloss', async () => {
      const args = VITE.replace('PORT', run.port).split(' ');
      const plain = spawn(run.node, args, {
        cwd: run.root,
        env: run.env,
        stdio: ['pipe', 'ignore', 'inherit'],
      });
      const before = await eventually(async () => (await run.get('/main.js'), hash())).finally(() =>
        plain.kill(),
      );
      await once(plain, 'exit');
      await run.launch(VITE);
      assert.match(await run.get('/'), /@gloss\/page/);
      assert.doesNotMatch(run.output, /Re-optimizing/);
      assert.equal(hash(), before);
    });
  });
