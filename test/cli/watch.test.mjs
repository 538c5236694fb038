import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { makeFolder, writeFiles } from '../support/folders.mjs';
import { CLI, cliEnv } from '../support/gloss-command.mjs';
import { soon } from '../support/play.mjs';

describe('gloss run --watch', () => {
  it('prints again after the file or an import changes, running only what it must', async () => {
    const cwd = makeFolder();
    const text = 'import { k } from "./lib/k";\nconst a = 1;\na + k\n';
    writeFiles(cwd, {
      'a.ts': text,
      'lib/k.ts': 'export const k = 10; console.log(process.argv[2])',
    });
    const child = spawn(process.execPath, [CLI, 'run', '--watch', 'a.ts', '--', 'given'], {
      cwd,
      env: cliEnv,
    });
    let printed = '';
    child.stdout.on('data', (data) => (printed += data));
    const ends = (pattern) => soon(() => assert.match(printed, pattern));
    try {
      await ends(/=> 11\n-- ran lines 1, 2, 3; .*\n$/);
      assert.match(printed, /^given\nimport/);
      writeFiles(cwd, { 'a.ts': text.replace('a = 1', 'a = 2') });
      await ends(/=> 12\n-- ran lines 2, 3; .*\n$/);
      writeFiles(cwd, { 'lib/k.ts': 'export const k = 20' });
      await ends(/=> 22\n-- ran lines 1, 3; .*\n$/);
    } finally {
      child.kill('SIGINT');
      await once(child, 'close');
      fs.rmSync(cwd, { recursive: true });
    }
  });
});
