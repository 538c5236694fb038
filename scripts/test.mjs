// Builds, and runs the suites named, or the usual ones, two at a time. A suite is a folder of test/.
//
//     node scripts/test.mjs [unit | slow | SUITE...] [--grep TEXT] [--node VERSION]
//
// `--node 24` runs the engine's workers on that Node.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { build } from './build.mjs';
import { cachedNode } from './cached-node.mjs';
import { runSuite } from './run-suite.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { writeVsix } from './vsix.mjs';

const LANES = 2;
const unit = ['engine', 'cli', 'compiler', 'extension', 'scripts'];
const groups = {
  unit,
  slow: ['runners', 'toolchains', 'pages', 'libraries', 'projects', 'windows', 'package'],
};
/** The longest first. */
const usual = ['e2e', ...unit, 'runtime', 'extension-host'];
const all = [...usual, ...groups.slow];
/** It builds dist/ anew, which the others read. */
const ALONE = 'package';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { grep: { type: 'string' }, node: { type: 'string' } },
});
const asked = positionals.flatMap((name) => groups[name] ?? name);
const suites = asked.length > 0 ? asked : usual;
const total = { passed: 0, failed: 0 };
const failures = [];

async function runInTurn(queue, isAlone) {
  for (let suite = queue.shift(); suite; suite = queue.shift()) {
    if (suite === 'e2e' && process.platform === 'win32') {
      console.log(
        '\n== e2e\nSkipped: it needs code-server, which does not run on Windows. WSL can run it.',
      );
      continue;
    }
    const { passed, failed, reason } = await runSuite(suite, { grep: values.grep, isAlone });
    total.passed += passed;
    total.failed += failed;
    if (failed > 0) failures.push(`${suite}: ${reason}`);
  }
}

try {
  const unknown = asked.find((name) => !all.includes(name));
  if (unknown)
    throw new Error(`There is no suite ${unknown}. Name unit, slow or any of ${all.join(', ')}.`);
  await build();
  // Histories, endpoints and compiled modules stay out of the user's own folder.
  process.env.GLOSS_HOME = temporaryFolder('state');
  if (values.node) process.env.GLOSS_TEST_NODE = await cachedNode(values.node);
  if (suites.includes('e2e') || suites.includes('package')) {
    const out = path.join(temporaryFolder('vsix'), 'gloss.vsix');
    process.env.GLOSS_TEST_VSIX ??= await writeVsix({ out });
  }
  const shared = suites.filter((suite) => suite !== ALONE);
  const isAlone = shared.length === 1;
  await Promise.all(Array.from({ length: LANES }, () => runInTurn(shared, isAlone)));
  await runInTurn(
    suites.filter((suite) => suite === ALONE),
    true,
  );
  if (total.passed + total.failed === 0) throw new Error('No test ran.');
} catch (error) {
  total.failed++;
  failures.push(error.message);
}

console.log(['', ...failures, `${total.passed} passed, ${total.failed} failed`].join('\n'));
process.exitCode = total.failed > 0 ? 1 : 0;
