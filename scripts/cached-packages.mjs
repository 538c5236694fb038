// Installs npm packages that cannot be the project's dependencies into a folder under .cache/.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { inCheckout } from './checkout.mjs';
import { npm } from './commands.mjs';
import { isRunning } from './process-tree.mjs';

const cache = inCheckout('.cache');

/**
 * Resolves to a folder whose node_modules holds `dependencies`, given as in a package.json:
 *
 *     const folder = await cachedPackages('peers', { tsx: '4.23.16' });
 *
 * - `scripts`: run the packages' install scripts.
 * - `anyPlatform`: accept packages made for another system or processor.
 * - `os`: install what another system would get, such as `win32`.
 * - `finish(folder)`: further steps, which count as part of the install.
 *
 * The folder gets its name only once it is complete, so an install that was cut short is never
 * taken for a whole one, and two at once cannot mix.
 */
export async function cachedPackages(name, dependencies, options = {}) {
  const { scripts = false, anyPlatform = false, os, finish } = options;
  const key = JSON.stringify([dependencies, scripts, process.platform, process.arch]);
  const hash = createHash('sha256').update(key).digest('hex').slice(0, 8);
  const folder = path.join(cache, `${name}-${hash}`);
  if (existsSync(folder)) return folder;

  console.error(`Installing ${name} into .cache/ (first use only)`);
  await removeAbandonedInstalls();
  const partial = `${folder}.partial-${process.pid}-${installCount++}`;
  await mkdir(partial);
  try {
    const manifest = JSON.stringify({ private: true, dependencies }, null, 2);
    await writeFile(path.join(partial, 'package.json'), manifest);
    const flags = [`--ignore-scripts=${!scripts}`, ...(anyPlatform ? ['--force'] : [])];
    if (os) flags.push(`--os=${os}`, '--cpu=x64');
    await npm(['install', ...flags], { cwd: partial });
    await finish?.(partial);
    await rename(partial, folder).catch((error) => {
      const anotherInstallWon = existsSync(folder);
      if (!anotherInstallWon) throw error;
    });
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
  return folder;
}

let installCount = 0;

async function removeAbandonedInstalls() {
  await mkdir(cache, { recursive: true });
  for (const entry of await readdir(cache)) {
    const owner = /\.partial-(\d+)-\d+$/.exec(entry)?.[1];
    if (owner && !isRunning(Number(owner))) {
      await rm(path.join(cache, entry), { recursive: true, force: true });
    }
  }
}
