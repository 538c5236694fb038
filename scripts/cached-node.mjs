import path from 'node:path';
import { cachedPackages } from './cached-packages.mjs';

/** The path of a Node of this version, such as `24` or `22.13.0`, fetched from npm on first use. */
export async function cachedNode(version) {
  const isWindows = process.platform === 'win32';
  const platform = `${isWindows ? 'win' : process.platform}-${process.arch}`;
  const name = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;
  const folder = await cachedPackages(`node-${version}`, { [name]: String(version) });
  return path.join(folder, 'node_modules', name, 'bin', isWindows ? 'node.exe' : 'node');
}
