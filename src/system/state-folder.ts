import { mkdirSync } from 'node:fs';
import { join } from 'node:path';

/** A worker needs this as it starts, when a program's preloaded hook on `require` would see `node:os` load. */
const homedir = (): string =>
  process.env[process.platform === 'win32' ? 'USERPROFILE' : 'HOME'] ||
  (require('node:os') as typeof import('node:os')).homedir();

/** A folder for what the editor and the command line share. Only its owner can open it. */
export function stateFolder(
  name: 'history' | 'doors' | 'editors' | 'dev' | 'cache' | 'runners',
): string {
  const { GLOSS_HOME, LOCALAPPDATA, XDG_STATE_HOME } = process.env;
  const base =
    (process.platform === 'win32' ? LOCALAPPDATA : XDG_STATE_HOME) ||
    join(homedir(), '.local', 'state');
  const folder = join(GLOSS_HOME || join(base, 'gloss'), name);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return folder;
}
