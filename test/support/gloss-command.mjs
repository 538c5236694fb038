import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { inCheckout } from '../../scripts/checkout.mjs';
import { makeFolder, writeFiles } from './folders.mjs';

export const CLI = inCheckout('dist/cli.js');
export const cliEnv = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, FORCE_COLOR: undefined };

/** Runs `gloss` in a new folder with these files. `after` reads what it left there. */
export function gloss(args, files = {}, { input, env, after } = {}) {
  const cwd = makeFolder();
  try {
    writeFiles(cwd, files);
    const options = { cwd, input, env: { ...cliEnv, ...env }, encoding: 'utf8', timeout: 40_000 };
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], options);
    return {
      status,
      stdout: stdout.replaceAll(cwd, '.'),
      stderr: stderr.replaceAll(cwd, '.'),
      ...after?.(cwd),
    };
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
