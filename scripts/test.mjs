// Builds, and runs the suites named, or all of them. A suite is a folder of test/.
//
//     node scripts/test.mjs [unit | SUITE...] [--grep TEXT] [--node VERSION]
//
// `unit` stands for the quick ones. `--node 24` runs the engine's workers on that Node.
import { parseArgs } from 'node:util';
import { build } from './build.mjs';
import { cachedNode } from './cached-node.mjs';
import { runSuite } from './run-suite.mjs';
import { temporaryFolder } from './temporary-folder.mjs';

const quick = ['compiler', 'engine', 'cli', 'extension'];
const all = [...quick, 'projects', 'toolchains', 'package', 'extension-host', 'e2e'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { grep: { type: 'string' }, node: { type: 'string' } },
});
const asked = positionals.flatMap((name) => (name === 'unit' ? quick : name));
const total = { passed: 0, failed: 0 };
const failures = [];

try {
  const unknown = asked.find((name) => !all.includes(name));
  if (unknown)
    throw new Error(`There is no suite ${unknown}. Name unit or any of ${all.join(', ')}.`);
  await build();
  // Histories, endpoints and compiled modules stay out of the user's own folder.
  process.env.GLOSS_HOME = temporaryFolder('state');
  if (values.node) process.env.GLOSS_TEST_NODE = await cachedNode(values.node);
  for (const suite of asked.length > 0 ? asked : all) {
    console.log(`\n== ${suite}`);
    if (suite === 'e2e' && process.platform === 'win32') {
      console.log('Skipped: it needs code-server, which does not run on Windows. WSL can run it.');
      continue;
    }
    const { passed, failed, reason } = await runSuite(suite, values.grep);
    total.passed += passed;
    total.failed += failed;
    if (failed > 0) failures.push(`${suite}: ${reason}`);
  }
  if (total.passed + total.failed === 0) throw new Error('No test ran.');
} catch (error) {
  total.failed++;
  failures.push(error.message);
}

console.log(['', ...failures, `${total.passed} passed, ${total.failed} failed`].join('\n'));
process.exitCode = total.failed > 0 ? 1 : 0;
