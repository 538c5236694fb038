import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { inCheckout, readJson, root } from './checkout.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { testFiles } from './test-files.mjs';

/**
 * Runs a folder of test/ in a process of its own, and resolves to `{ passed, failed, reason }`.
 * A suite that crashes, or has no test, counts as one failure. Unless it runs alone, its
 * output is held back until it ends.
 */
export async function runSuite(suite, { grep, isAlone }) {
  const files = testFiles(suite);
  if (files.length === 0) return { passed: 0, failed: 1, reason: 'it has no test files' };

  const report = path.join(temporaryFolder('report'), 'counts.json');
  const runner = suite === 'extension-host' ? inExtensionHost : inMocha;
  const log = path.join(path.dirname(report), 'output.txt');
  const output = isAlone ? 'inherit' : openSync(log, 'a');
  console.log(isAlone ? `\n== ${suite}` : `Started ${suite}`);
  const child = spawn(process.execPath, [...runner, ...(grep ? ['--grep', grep] : []), ...files], {
    cwd: root,
    env: { ...process.env, GLOSS_TEST_REPORT: report },
    stdio: ['ignore', output, output],
  });
  const [code, signal] = await once(child, 'exit');
  if (!isAlone) {
    closeSync(output);
    console.log(`\n== ${suite}\n${readFileSync(log, 'utf8')}`);
  }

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
