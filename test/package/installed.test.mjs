import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { inCheckout, readJson, root } from '../../scripts/checkout.mjs';
import { npm, run } from '../../scripts/commands.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { writeFiles } from '../support/folders.mjs';
import { assertRunsSample, writeSample } from './sample-project.mjs';

/** So that what is not committed yet is tested too. */
async function copyWorkingTree() {
  const folder = temporaryFolder('repository');
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of (await run('git', list, { cwd: root })).split('\0')) {
    if (file && existsSync(inCheckout(file))) cpSync(inCheckout(file), path.join(folder, file));
  }
  return folder;
}

/** In a fresh clone, which has nothing installed. */
async function packTarball() {
  const folder = temporaryFolder('pack');
  await npm(['pack', '--pack-destination', folder], { cwd: await copyWorkingTree() });
  return path.join(folder, readdirSync(folder)[0]);
}

async function commitWorkingTree() {
  const folder = await copyWorkingTree();
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgSign=false'];
  const git = (...args) =>
    run('git', [...settings.flatMap((each) => ['-c', each]), ...args], { cwd: folder });
  await git('init');
  await git('add', '.');
  await git('commit', '--no-verify', '--message', 'The working tree');
  return `git+${pathToFileURL(folder)}`;
}

const useLibrary = `
  openRepl({ root: process.cwd() }).then(async (repl) => {
    const file = path.resolve('main.ts');
    const run = await repl.evaluate({ file, text: readFileSync(file, 'utf8') });
    await repl.close();
    console.log(run.status, run.value);
  });`;

const consumers = {
  'by-require.cjs': `
    const { readFileSync } = require('node:fs');
    const path = require('node:path');
    const { openRepl } = require('gloss-repl');${useLibrary}`,
  'by-import.mjs': `
    import { readFileSync } from 'node:fs';
    import path from 'node:path';
    import { openRepl } from 'gloss-repl';${useLibrary}`,
  'listening.mjs': `
    import { expose, listen, point } from 'gloss-repl/attach';
    await listen();
    console.log(typeof expose, typeof point, typeof gloss);`,
  'typed.mts': `
    import { point } from 'gloss-repl/attach';
    point('here', (code) => eval(code));
    import { openRepl } from 'gloss-repl';
    const repl = await openRepl({ root: '/' });
    const lines: number[] = (await repl.evaluate({ file: '/a.ts', text: '' })).ran;
    // @ts-expect-error: had the types been lost, this would pass as any.
    repl.notes(lines);`,
};

const origins = { 'npm pack': packTarball, 'a git URL': commitWorkingTree };

for (const [origin, makeSpecifier] of Object.entries(origins)) {
  describe(`the package, installed from ${origin}`, () => {
    let cwd;

    before(async function () {
      this.timeout(10 * 60_000);
      cwd = writeSample(temporaryFolder('consumer'));
      writeFiles(cwd, { 'package.json': '{ "private": true }', ...consumers });
      await npm(['install', '--prefer-offline', await makeSpecifier()], { cwd });
    });

    it('runs a file with `gloss run`', async () => {
      const name = process.platform === 'win32' ? 'gloss.cmd' : 'gloss';
      await assertRunsSample([path.join(cwd, 'node_modules', '.bin', name)], { cwd });
    });

    it('gives openRepl to require', async () => {
      assert.equal(await run(process.execPath, ['by-require.cjs'], { cwd }), 'ok 49\n');
    });

    it('gives openRepl to import', async () => {
      assert.equal(await run(process.execPath, ['by-import.mjs'], { cwd }), 'ok 49\n');
    });

    it('gives gloss-repl/attach to import', async () => {
      const env = { ...process.env, GLOSS_HOME: cwd };
      assert.equal(
        await run(process.execPath, ['listening.mjs'], { cwd, env }),
        'function function object\n',
      );
    });

    it('gives types to a TypeScript project', async () => {
      const tsc = inCheckout('node_modules/typescript/bin/tsc');
      const flags = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext'];
      assert.equal(await run(process.execPath, [tsc, ...flags, 'typed.mts'], { cwd }), '');
    });

    it('holds what its exports name, and no sources', () => {
      const installed = path.join(cwd, 'node_modules', 'gloss-repl');
      const { exports } = readJson(path.join(installed, 'package.json'));
      const named = Object.values(exports).flatMap((each) =>
        typeof each === 'string' ? each : Object.values(each),
      );
      for (const file of named) assert.ok(existsSync(path.join(installed, file)), file);
      const expected = ['LICENSE', 'README.md', 'dist', 'package.json', 'types'];
      assert.deepEqual(readdirSync(installed).sort(), expected);
    });
  });
}
