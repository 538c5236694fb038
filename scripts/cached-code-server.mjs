// code-server is VS Code's workbench and extension host, shown in a browser, and it is on npm.
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { cachedNode } from './cached-node.mjs';
import { cachedPackages } from './cached-packages.mjs';
import { readJson } from './checkout.mjs';
import { environmentWithPath, npm } from './commands.mjs';

export const version = process.env.GLOSS_CODE_SERVER_VERSION || '4.139.1';

/** Resolves to code-server's entry script and the Node that it needs. About 1 GB on first use. */
export async function cachedCodeServer() {
  if (process.platform === 'win32') {
    throw new Error('code-server does not run on Windows. Run this command under WSL.');
  }
  const folder = await cachedPackages(
    `code-server-${version}`,
    { 'code-server': version },
    { finish: installWorkbench },
  );
  return { node: await nodeFor(folder), entry: inCodeServer(folder, 'out/node/entry.js') };
}

const inCodeServer = (folder, file) => path.join(folder, 'node_modules/code-server', file);

const nodeFor = (folder) =>
  cachedNode(/\d+/.exec(readJson(inCodeServer(folder, 'package.json')).engines.node)[0]);

/** An older code-server locks a package to a commit on GitHub, though npm has the same version. */
async function preferRegistry(lockFile) {
  if (!existsSync(lockFile)) return;
  const lock = readJson(lockFile);
  for (const entry of Object.values(lock.packages)) {
    if (entry.resolved?.startsWith('git+')) entry.resolved = entry.integrity = undefined;
  }
  await writeFile(lockFile, JSON.stringify(lock));
}

// code-server's own install script also builds modules that download binaries or need system
// libraries. The workbench starts with these two alone.
async function installWorkbench(folder) {
  const nodeBin = path.dirname(await nodeFor(folder));
  const env = { ...environmentWithPath(nodeBin), npm_config_nodedir: path.dirname(nodeBin) };
  // Only an older code-server has a password hasher that comes with no binary.
  if (!existsSync(path.join(folder, 'node_modules/argon2/prebuilds')))
    await npm(['rebuild', 'argon2'], {
      cwd: folder,
      env: { ...env, npm_config_build_from_source: 'true' },
    });
  const cwd = inCodeServer(folder, 'lib/vscode');
  const install = ['install', '--omit=dev', '--ignore-scripts'];
  await preferRegistry(path.join(cwd, 'npm-shrinkwrap.json'));
  await npm(install, { cwd, env });
  await npm(install, { cwd: path.join(cwd, 'extensions'), env });
  await npm(['rebuild', '@vscode/spdlog', '@vscode/native-watchdog', 'native-watchdog'], {
    cwd,
    env,
  });
}
