// Runs test/extension-host/*.test.cjs inside real VS Code, on an empty temporary workspace folder.
//
//     node scripts/test-extension-host.mjs [FILE...] [--grep TEXT] [--no-build]
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { chooseLauncher } from '../test/support/extension-host-launchers.mjs';
import { extensionLog } from '../test/support/extension-log.mjs';
import { build } from './build.mjs';
import { createProfile } from './editor-profile.mjs';
import { stageExtension } from './stage-extension.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { testFiles } from './test-files.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { grep: { type: 'string' }, 'no-build': { type: 'boolean' } },
});
const files = positionals.length > 0 ? positionals : testFiles('extension-host');

const launch = await chooseLauncher();
if (!values['no-build']) await build();
const home = temporaryFolder('host');
const workspace = path.join(home, 'project');
await mkdir(workspace);
const profile = await createProfile(home);
const plan = { files: files.map((file) => path.resolve(file)), grep: values.grep };
try {
  await launch({
    extension: await stageExtension(),
    workspace,
    profile,
    env: { GLOSS_TEST_PLAN: JSON.stringify(plan) },
  });
} catch (error) {
  console.error(`${extensionLog(profile)}\n${error.message}`);
  process.exitCode = 1;
}
