import { readFile } from 'node:fs/promises';
import { once } from 'node:events';
import { createServer } from 'node:http';
import path from 'node:path';
import { run } from '../../scripts/commands.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { writeFiles } from '../support/folders.mjs';

/** A registry on loopback in which every package exports 42, so that real npm needs no network. */
export async function startRegistry() {
  const folder = temporaryFolder('registry');
  writeFiles(folder, {
    'package/index.js': 'module.exports = 42;',
    'package/package.json': '{"version":"1.0.0"}',
  });
  await run('tar', ['-czf', 'package.tgz', 'package'], { cwd: folder });
  const archive = await readFile(path.join(folder, 'package.tgz'));
  const server = createServer(({ url, headers }, response) => {
    if (url.endsWith('.tgz')) return response.end(archive);
    const name = decodeURIComponent(url.slice(1));
    const release = {
      name,
      version: '1.0.0',
      dist: { tarball: `http://${headers.host}/package.tgz` },
    };
    response.setHeader('content-type', 'application/json');
    response.end(
      JSON.stringify({ name, 'dist-tags': { latest: '1.0.0' }, versions: { '1.0.0': release } }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    /** Variables that send npm here and nowhere else. */
    env: {
      npm_config_registry: `http://127.0.0.1:${server.address().port}/`,
      npm_config_noproxy: '127.0.0.1',
      npm_config_cache: path.join(folder, 'cache'),
      npm_config_audit: 'false',
      npm_config_update_notifier: 'false',
    },
    close: () => server.close().closeAllConnections(),
  };
}
