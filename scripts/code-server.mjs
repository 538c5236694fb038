import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { atExit } from './at-exit.mjs';
import { cachedCodeServer } from './cached-code-server.mjs';
import { run } from './commands.mjs';
import { killTree } from './process-tree.mjs';

/**
 * Serves `profile` on loopback, with `vsix` (one or several) installed. With no `password`, whoever
 * connects gets a shell, which is for tests only. The server ends with this process at the latest.
 */
export async function startCodeServer({ profile, vsix, password, args = [], env = {} }) {
  const { node, entry } = await cachedCodeServer();
  const config = path.join(profile.folder, 'code-server.yaml');
  const auth = password ? { auth: 'password', password } : { auth: 'none' };
  await writeFile(config, JSON.stringify(auth), { mode: 0o600 });
  const common = [entry, ...profile.args, '--config', config];
  const options = { env: serverEnvironment(profile, env) };
  for (const each of [vsix ?? []].flat())
    await run(node, [...common, '--install-extension', each], options);

  const serve = ['--bind-addr', '127.0.0.1:0', '--disable-telemetry', '--disable-update-check'];
  const child = spawn(node, [...common, ...serve, ...args], {
    ...options,
    // The extension host outlives the server, so both go in a group that can be ended at once.
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const cancel = atExit(() => killTree(child.pid));
  let output = '';
  const origin = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        output = (output + text).slice(-20_000);
        const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    exited.then(() => reject(new Error(`code-server ended before it served.\n${output}`)), reject);
  });

  const remote = (file) => `vscode-remote://${new URL(origin).host}${pathToFileURL(file).pathname}`;
  return {
    pid: child.pid,
    exited,
    output: () => output,
    /** A window on a folder or a .code-workspace file. `paths` are the workbench's own options. */
    address(workspace, paths = {}) {
      const kind = workspace.endsWith('.code-workspace') ? 'workspace' : 'folder';
      const payload = Object.entries(paths).map(([name, file]) => [name, remote(file)]);
      const query = `${kind}=${encodeURIComponent(workspace)}`;
      return `${origin}/?${query}&payload=${encodeURIComponent(JSON.stringify(payload))}`;
    },
    async stop() {
      if (cancel()) killTree(child.pid);
      await exited;
    },
  };
}

function serverEnvironment(profile, env) {
  // These would override the port and the password, or hand the command to an enclosing editor.
  const overriding = /^(PORT|(HASHED_)?PASSWORD|CODE_SERVER_.*|VSCODE_.*)$/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !overriding.test(name))),
    EXTENSIONS_GALLERY: '{}',
    // code-server keeps its own logs here, whatever --user-data-dir says.
    XDG_DATA_HOME: path.join(profile.folder, 'share'),
    ...env,
  };
}
