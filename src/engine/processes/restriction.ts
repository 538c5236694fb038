// Restricted mode: the worker under Node's permission model.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { realPathOf } from '../../system/real-path';
import type { HostOptions } from '../api/host-types';
import { SetupError } from '../api/setup-error';
import { foldersUpFrom } from '../project/folders';

export const isInside = (file: string, folder: string): boolean =>
  !/^\.\.($|[\\/])/.test(path.relative(folder, file)) &&
  !path.isAbsolute(path.relative(folder, file));

/** The workspace, and the packages that it can import. */
export function readableFolders({ root, packageFolders = [] }: HostOptions): string[] {
  const roots = [root, ...packageFolders];
  const above = roots.flatMap(foldersUpFrom).map((folder) => path.join(folder, 'node_modules'));
  return [...roots, ...above.filter(existsSync)].flatMap((folder) => [folder, realPathOf(folder)]);
}

export async function restrictingFlags(
  node: string,
  env: NodeJS.ProcessEnv,
  options: HostOptions,
): Promise<string[]> {
  const probe =
    "['--permission', '--disable-warning'].map((flag) => +process.allowedNodeEnvironmentFlags.has(flag)).join('')";
  const { stdout } = await promisify(execFile)(node, ['-p', probe], {
    env: { ...env, NODE_OPTIONS: '' },
    timeout: 10_000,
    windowsHide: true,
  }).catch((error: Error) => {
    throw new SetupError(
      `${node} cannot be asked for its permission flag: ${error.message}`,
      'nodePath',
    );
  });
  const all = [...new Set([...readableFolders(options), realPathOf(__dirname)])];
  // Some versions of Node lose a folder that is given after one inside it. To Node, `c:` is not `C:`.
  const outermost = all.filter(
    (folder) =>
      !all.some((other) => other !== folder && folder.startsWith(path.join(other, path.sep))),
  );
  return [
    stdout[0] === '1' ? '--permission' : '--experimental-permission',
    ...(stdout[0] !== '1' && stdout[1] === '1' ? ['--disable-warning=ExperimentalWarning'] : []),
    ...outermost.map((folder) => `--allow-fs-read=${folder}`),
  ];
}
