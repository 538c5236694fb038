// An application in a process of its own, and clients that join it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { inCheckout } from '../../scripts/checkout.mjs';
import { eventually } from './eventually.mjs';
import { makeFolder, writeFiles } from './folders.mjs';
import { CLI, cliEnv } from './gloss-command.mjs';

/** `args` are Node's. `gloss-repl/attach` is there to import. */
export function startApplication(
  args,
  files,
  { root = makeFolder(), home = path.join(root, '.home') } = {},
) {
  writeFiles(root, {
    ...files,
    'node_modules/gloss-repl/package.json': { exports: { './attach': './attach.js' } },
    'node_modules/gloss-repl/attach.js': `module.exports = require(${JSON.stringify(inCheckout('dist/attach.js'))})`,
  });
  const env = { ...cliEnv, GLOSS_HOME: home };
  const child = spawn(process.env.GLOSS_TEST_NODE || process.execPath, args, { cwd: root, env });
  const seen = { stdout: '', stderr: '' };
  for (const name of Object.keys(seen)) child[name].on('data', (data) => (seen[name] += data));
  const ended = once(child, 'close');
  const endpoints = () =>
    fs.readdirSync(path.join(home, 'doors')).map((name) => path.join(home, 'doors', name));
  return {
    root,
    env,
    child,
    seen,
    ended,
    endpoints,
    endpoint: () => eventually(() => JSON.parse(fs.readFileSync(endpoints()[0], 'utf8'))),
    /** Gives the pattern's first group. */
    prints: (pattern) =>
      eventually(
        () => (
          assert.match(seen.stdout, pattern, seen.stderr || undefined),
          pattern.exec(seen.stdout)[1]
        ),
      ),
    async stop() {
      child.kill('SIGKILL');
      await ended;
      const socket =
        fs.existsSync(path.join(home, 'doors')) &&
        endpoints()[0] &&
        JSON.parse(fs.readFileSync(endpoints()[0], 'utf8')).socket;
      if (socket && process.platform !== 'win32')
        fs.rmSync(path.dirname(socket), { recursive: true, force: true });
      fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

export const underGloss = (...args) => [CLI, 'start', ...args];
