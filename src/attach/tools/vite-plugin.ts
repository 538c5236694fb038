// Gloss in a project's Vite dev server. It instruments after the project's plugins, which then see
// what they would without it. Svelte is the exception: its compiler makes signals of variables.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { ModuleToServe } from '../../protocol/dev';
import { isInstalled } from '../../protocol/packages';
import { pageScript } from '../../protocol/page-script';
import type { HubLink } from './hub-link';
import { ChunkModules } from './vite-chunks';
import { relayPages } from './vite-pages';
import { joinServerSide } from './vite-ssr';
import type { InlineConfig, PluginContext, ViteServer } from './vite-types';

const PLUGIN = 'gloss';
const OWN = '/@gloss/';
const RUNTIME = `${OWN}page`;
const HOT = `${OWN}hot`;
const SCRIPT = /\.([cm]?[jt]sx?|vue)$/;
const SVELTE = /\.svelte(\.[jt]s)?$/;
/** These ask for something other than the file's code. */
const NOT_CODE = /[?&](raw|url|inline|worker|sharedworker|type=(style|custom|classic))\b/;

const slashed = (file: string): string => file.replaceAll('\\', '/');
const timeOf = (file: string): number | undefined =>
  statSync(file, { throwIfNoEntry: false })?.mtimeMs;

function runtimeOf(link: HubLink): string {
  const load = '(url)=>import(/* @vite-ignore */url)';
  const hot = `()=>import(${JSON.stringify(HOT)}).then((module)=>module.default)`;
  const wiring = `{token:${JSON.stringify(link.hub.pageToken)},load:${load},hot:${hot}}`;
  return pageScript(readFileSync(path.join(__dirname, 'page.js'), 'utf8'), wiring);
}

/** Vite has its addresses a moment after it listens. As middleware it has none. */
function announce(server: ViteServer, link: HubLink): void {
  const tell = (): void => {
    const { local = [], network = [] } = server.resolvedUrls ?? {};
    link.tell({ type: 'status', tool: 'Vite', url: [...local, ...network][0], isCertain: true });
  };
  if (server.httpServer) server.httpServer.on('listening', () => setTimeout(tell, 30).unref());
  else tell();
}

function plugins(link: HubLink): object[] {
  const chunks = new ChunkModules();
  const unsaved = new Map<string, { text: string; time: number | undefined }>();
  let server: ViteServer | undefined;

  function unsavedText(file: string): string | undefined {
    if (unsaved.has(file) && unsaved.get(file)!.time !== timeOf(file)) unsaved.delete(file);
    return unsaved.get(file)?.text;
  }

  function replace(file: string, text: string): void {
    unsaved.set(slashed(file), { text, time: timeOf(file) });
    server?.watcher.emit('change', file);
  }

  async function serve(
    module: ModuleToServe,
    isServer: boolean | undefined,
  ): Promise<object | undefined> {
    const { code, mappings } = await link.serve({
      ...module,
      runtime: isServer ? undefined : RUNTIME,
    });
    return code
      ? { code, map: { version: 3, sources: [module.file], names: [], mappings } }
      : undefined;
  }

  const early = {
    name: `${PLUGIN}:early`,
    enforce: 'pre',
    configureServer(given: ViteServer) {
      server = given;
      link.onReplace.add(replace);
      link.onRebuild.add(() => {
        for (const { moduleGraph } of Object.values(given.environments ?? [given]))
          moduleGraph.invalidateAll();
      });
      relayPages(given, link, chunks);
      joinServerSide(given, chunks);
      announce(given, link);
    },
    resolveId(this: PluginContext, id: string, importer: string | undefined, options: object) {
      if (id.startsWith(OWN)) return `\0${id}`;
      const file = importer && chunks.fileOf(importer.slice(1));
      return file ? this.resolve(id, slashed(file), { ...options, skipSelf: true }) : undefined;
    },
    load(id: string) {
      if (!id.startsWith(`\0${OWN}`)) return unsavedText(id);
      const url = id.slice(1).replace(/\?.*/, '');
      const code =
        url === RUNTIME
          ? runtimeOf(link)
          : url === HOT
            ? 'export default import.meta.hot'
            : chunks.take(url);
      return { code, map: { mappings: '' } };
    },
    handleHotUpdate(context: { file: string; read(): unknown }) {
      const text = unsavedText(context.file);
      if (text !== undefined) context.read = () => text;
    },
    transform: {
      order: 'pre',
      handler: (code: string, file: string, options?: { ssr?: boolean }) =>
        SVELTE.test(file) && !isInstalled(file) ? serve({ file, code }, options?.ssr) : undefined,
    },
    // Before any other script, so that it knows every proxy.
    transformIndexHtml: () => [
      {
        tag: 'script',
        attrs: { type: 'module', src: `${server!.config.base}@id/__x00__${RUNTIME}` },
        injectTo: 'head-prepend',
      },
    ],
  };

  const late = {
    name: `${PLUGIN}:late`,
    enforce: 'post',
    transform(this: PluginContext, code: string, id: string, options?: { ssr?: boolean }) {
      const file = id.replace(/\?.*/s, '');
      const isOurs = SCRIPT.test(file) && path.isAbsolute(file) && !isInstalled(file);
      if (!isOurs || SVELTE.test(file) || NOT_CODE.test(id)) return undefined;
      const map = this.getCombinedSourcemap();
      if (!map?.mappings || map.sources?.length !== 1)
        return serve({ file, code, built: { source: code } }, options?.ssr);
      const built = { mappings: map.mappings, source: map.sourcesContent?.[0] ?? undefined };
      return serve({ file, code, built }, options?.ssr);
    },
  };
  return [early, late];
}

/** A build may start a dev server of its own, and so does Vitest. */
export function withGloss(config: InlineConfig, link: () => HubLink): InlineConfig {
  const { NODE_ENV, VITEST } = process.env;
  const isForBuild =
    [config.mode, NODE_ENV].includes('production') || process.argv.includes('build');
  const hasGloss = config.plugins?.some((each) => each?.name?.startsWith(`${PLUGIN}:`));
  if (isForBuild || VITEST || hasGloss) return config;
  return { ...config, plugins: [...(config.plugins ?? []), ...plugins(link())] };
}
