import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { inCheckout, readJson, root } from './checkout.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { testFiles } from './test-files.mjs';

/**
 * Runs a folder of test/ in a process of its own, and resolves to `{ passed, failed, reason }`.
 * A suite that crashes, or has no test, counts as one failure.
 */
export async function runSuite(suite, grep) {
  const files = testFiles(suite);
  if (files.length === 0) return { passed: 0, failed: 1, reason: 'it has no test files' };

  const report = path.join(temporaryFolder('report'), 'counts.json');
  const runner = suite === 'extension-host' ? inExtensionHost : inMocha;
  // A real window can drop a key while its focus is on the move.
  const retries = suite === 'e2e' ? ['--retries', '1'] : [];
  const child = spawn(
    process.execPath,
    [...runner, ...retries, ...(grep ? ['--grep', grep] : []), ...files],
    {
      cwd: root,
      env: { ...process.env, GLOSS_TEST_REPORT: report },
      stdio: ['ignore', 'inherit', 'inherit'],
    },
  );
  const [code, signal] = await once(child, 'exit');

  const ending = `it ended with ${signal ?? `code ${code}`}`;
  if (!existsSync(report)) return { passed: 0, failed: 1, reason: `${ending}, and no report` };
  const { passed, failed } = readJson(report);
  if (failed > 0) return { passed, failed, reason: `${failed} of its tests failed` };
  if (code !== 0) return { passed, failed: 1, reason: ending };
  if (passed === 0 && !grep) return { passed, failed: 1, reason: 'it ran no test' };
  return { passed, failed };
}

const inExtensionHost = [inCheckout('scripts/test-extension-host.mjs'), '--no-build'];
const inMocha = [
  inCheckout('node_modules/mocha/bin/mocha.js'),
  '--exit',
  ...(process.env.CI ? ['--forbid-only'] : []),
];
