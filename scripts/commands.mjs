// Finds and runs other programs. It imports no package, since set-up.mjs needs it before any exists.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import path from 'node:path';

const isWindows = process.platform === 'win32';

export function findOnPath(name) {
  const endings = isWindows ? ['.exe', '.cmd', '.bat'] : [''];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .filter(Boolean)
    .flatMap((folder) => endings.map((ending) => path.join(folder, name + ending)))
    .find(isExecutable);
}

export function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** `spawn`, also for the batch files that npm and `code` are on Windows, which need a shell. */
function spawnCommand(command, args, options) {
  if (!isWindows || !/\.(cmd|bat)$/i.test(command)) return spawn(command, args, options);
  const line = [command, ...args].map((word) => `"${word}"`).join(' ');
  return spawn(line, { ...options, shell: true });
}

/** Resolves to what the command wrote to stdout. A failure's message holds all of its output. */
export async function run(command, args, options = {}) {
  const child = spawnCommand(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let stdout = '';
  let output = '';
  child.stdout?.setEncoding('utf8').on('data', (text) => {
    stdout += text;
    output += text;
  });
  child.stderr?.setEncoding('utf8').on('data', (text) => (output += text));
  const [code, signal] = await once(child, 'close');
  if (code === 0) return stdout;
  const line = [path.basename(command), ...args].join(' ');
  throw new Error(`\`${line}\` ended with ${signal ?? `code ${code}`}.\n${output}`);
}

export function npm(args, options) {
  const command = findOnPath('npm');
  if (!command) throw new Error('npm is not on PATH. Install Node.js 20 or later, which has it.');
  return run(command, [...args, '--no-audit', '--no-fund'], options);
}

/** This process's environment, with `folder` first on PATH. */
export function environmentWithPath(folder) {
  // A copy of process.env loses Windows' indifference to case, and there the name is `Path`.
  const name = Object.keys(process.env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  return { ...process.env, [name]: `${folder}${path.delimiter}${process.env.PATH}` };
}
