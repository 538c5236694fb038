import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { cachedPackages } from '../scripts/cached-packages.mjs';

export const VERSIONS = { tsx: '4.23.16', 'ts-node': '10.9.2', typescript: '5.9.3', deno: '2.9.6' };

const installed = path.join(
  await cachedPackages('peers', VERSIONS, { scripts: true }),
  'node_modules',
);
const inPeers = (file) => path.join(installed, file);

export const TSX = inPeers('tsx/dist/cli.mjs');

export const REPLS = {
  tsx: [process.execPath, TSX, '-i'],
  'ts-node': [
    process.execPath,
    inPeers('ts-node/dist/bin.js'),
    '-T',
    '-i',
    '--skipProject',
    '-O',
    '{"module":"commonjs","moduleResolution":"node"}',
  ],
  Deno: [inPeers(process.platform === 'win32' ? 'deno/deno.exe' : 'deno/deno'), 'repl', '--quiet'],
  Node: [process.execPath, '-i'],
};

/** A peer's REPL on pipes. `enter` resolves when it has printed `expected`. */
export function startRepl([command, ...args], cwd) {
  const env = {
    ...process.env,
    NO_COLOR: '1',
    DENO_NO_UPDATE_CHECK: '1',
    NODE_REPL_HISTORY: '',
    DENO_REPL_HISTORY: '',
  };
  const child = spawn(command, args, { cwd, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  return {
    enter(line, expected) {
      let printed = '';
      child.stdin.write(`${line}\n`);
      return new Promise((resolve, reject) => {
        const limit = setTimeout(
          () => reject(new Error(`${command} printed only: ${printed}`)),
          30_000,
        );
        child.stdout.on('data', function read(data) {
          if (!(printed += data).includes(expected)) return;
          child.stdout.off('data', read);
          clearTimeout(limit);
          resolve();
        });
      });
    },
    async close() {
      child.stdin.end();
      await closed;
    },
  };
}
