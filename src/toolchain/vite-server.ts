// Starts the project's Vite as a dev server that serves nobody: no port, no HMR, no pre-bundling.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ToolchainOptions } from '../protocol/toolchain-messages';
import { manifestOf } from './installed';
import type { DevServer, Plugin, ResolvedConfig, Vite } from './vite-types';

const OLDEST_VITE = 5;

/** Some turn file URLs into addresses on the server. The compiler does the work of the others. */
const LEFT_OUT = /^vite:(css-analysis|(asset|worker)-import-meta-url|define|client-inject)$/;

/** Not all of these heed `hmr: false`, and their code needs the dev server's client. */
const HOT_RELOADING = /refresh|\bhmr\b/i;

/** They only find fault, which takes long and would keep code from running. */
const CHECKERS = /eslint|stylelint|oxlint|biome|vite-plugin-checker/;

export interface Listener {
  /** A plugin has made this module of other files too. */
  onInputs(id: string, files: Iterable<string>): void;
  onConfigFile(file: string): void;
}

async function importVite(root: string): Promise<Vite> {
  const manifest =
    manifestOf('vite', root) ??
    manifestOf('vite', path.dirname(manifestOf('vitest', root) ?? root));
  if (!manifest) throw new Error('It is not installed. Install the project’s packages.');
  const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
  if (parseInt(version) < OLDEST_VITE)
    throw new Error(`Gloss needs Vite ${OLDEST_VITE} or later, and the project has ${version}.`);
  const entry = path.join(path.dirname(manifest), 'dist', 'node', 'index.js');
  return (await import(pathToFileURL(entry).href)) as Vite;
}

/** Its cache is shared with the user's own dev server, which would have to bundle anew. */
function stopPrebundling(config: ResolvedConfig): void {
  for (const { optimizeDeps } of [config, config.ssr, ...Object.values(config.environments ?? {})])
    if (optimizeDeps) Object.assign(optimizeDeps, { include: [], noDiscovery: true });
}

/** Vue keeps the files that a component's prop types come from, and only HMR makes it read them again. */
function followVueTypes({ api }: Plugin, listener: Listener): void {
  if (!api?.options) return;
  const fs = {
    fileExists: existsSync,
    readFile(file: string): string {
      if (!file.includes('node_modules')) listener.onConfigFile(file);
      return readFileSync(file, 'utf8');
    },
  };
  api.options = { ...api.options, script: { fs, ...api.options.script } };
}

const glossPlugin = (listener: Listener): Plugin => ({
  name: 'gloss',
  enforce: 'post',
  configResolved(config) {
    stopPrebundling(config);
    for (const plugin of config.plugins) {
      if (LEFT_OUT.test(plugin.name) || (plugin.transform && HOT_RELOADING.test(plugin.name)))
        plugin.transform = () => null;
      for (const hook of CHECKERS.test(plugin.name)
        ? ['buildStart', 'configureServer', 'transform']
        : [])
        Object.assign(plugin, { [hook]: () => undefined });
      if (plugin.name === 'vite:vue') followVueTypes(plugin, listener);
      if (plugin.name !== 'vite:import-analysis') continue;
      // It would turn imports into addresses too. It comes last, when the context holds every file that `addWatchFile` was given.
      plugin.transform = function (this: { _addedImports?: Set<string> }, _: string, id: string) {
        listener.onInputs(id, this._addedImports ?? []);
        return null;
      };
    }
  },
});

export async function startServer(
  { root, configFile, mode }: ToolchainOptions,
  listener: Listener,
): Promise<{ server: DevServer; version: string }> {
  const vite = await importVite(root);
  const server = await vite.createServer({
    configFile,
    mode,
    appType: 'custom',
    logLevel: 'warn',
    clearScreen: false,
    server: { middlewareMode: true, hmr: false, ws: false, preTransformRequests: false },
    plugins: [glossPlugin(listener)],
  });
  return { server, version: vite.version };
}
