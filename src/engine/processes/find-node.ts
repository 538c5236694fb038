import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { SetupError } from '../api/setup-error';
import { findPin, installedNode, type Pin } from './pinned-node';

export interface FoundNode {
  file: string;
  /** How it came to be chosen, to finish the sentence "It was found …". */
  origin: string;
  /** The editor's own binary, which must be told to act as Node. */
  isEditor?: boolean;
  /** The version that the project asks for, where that is not installed. */
  unmetPin?: Pin;
}

const IS_WINDOWS = process.platform === 'win32';
const PROBE_MS = 4000;

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

const withExtension = (file: string): string =>
  IS_WINDOWS && !/\.exe$/i.test(file) ? `${file}.exe` : file;

function onPath(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const folders = (env.PATH ?? '')
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder));
  return folders.map((folder) => withExtension(path.join(folder, name))).find(isProgram);
}

/** Runs a program that prints a Node's path after a marker, among whatever else it prints. */
function askForPath(
  program: string,
  args: string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
): Promise<string | undefined> {
  return new Promise((resolve) => {
    const options = {
      cwd,
      env,
      timeout: PROBE_MS,
      killSignal: 'SIGKILL',
      windowsHide: true,
    } as const;
    const child = execFile(program, args, options, (_, output) => {
      const file = /gloss-node=(.+)/.exec(output)?.[1]?.trim();
      resolve(file && isProgram(file) ? file : undefined);
    });
    child.stdin?.end();
  });
}

const PRINT_PATH = "'gloss-node='+process.execPath";

function fromSetting(setting: string, root: string, env: NodeJS.ProcessEnv): string {
  const given = setting.replace(/^~(?=[\\/])/, homedir());
  const file = path.resolve(root, given);
  const found = /[\\/]/.test(given)
    ? [file, path.join(file, 'node'), path.join(file, 'bin', 'node')]
        .map(withExtension)
        .find(isProgram)
    : onPath(given, env);
  if (found) return found;
  const message =
    `There is no Node at "${setting}", which gloss.nodePath names. ` +
    'Correct that setting, or empty it to have Gloss look for Node.';
  throw new SetupError(message, 'nodePath');
}

async function search(
  root: string,
  setting: string | undefined,
  env: NodeJS.ProcessEnv,
): Promise<FoundNode> {
  if (setting) return { file: fromSetting(setting, root, env), origin: 'through gloss.nodePath' };
  const pin = findPin(root);
  const pinned = pin && installedNode(pin, env);
  if (pinned) return { file: pinned, origin: `through ${pin.file}` };
  const listed = onPath('node', env);
  if (listed) return { file: listed, origin: 'on the PATH', unmetPin: pin };
  // An editor started from the dock or a menu lacks the PATH that a shell's profile sets up.
  const shell = !IS_WINDOWS && env.SHELL;
  const inShell =
    shell && (await askForPath(shell, ['-ilc', `node -p "${PRINT_PATH}"`], root, env));
  if (inShell) return { file: inShell, origin: 'through the login shell', unmetPin: pin };
  const isEditor = !!process.versions.electron;
  return { file: process.execPath, origin: 'in the editor', isEditor, unmetPin: pin };
}

export async function findNode(
  root: string,
  setting: string | undefined,
  env = process.env,
): Promise<FoundNode> {
  const found = await search(root, setting, env);
  // A version manager's shim on Windows does not pass the worker's pipes on.
  const isShim = IS_WINDOWS && !found.isEditor && statSync(found.file).size < 20e6;
  const real = isShim && (await askForPath(found.file, ['-p', PRINT_PATH], root, env));
  return real ? { ...found, file: real } : found;
}
