// Resolves and builds modules with the project's Vite and all its plugins.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { isInstalled, packageAround } from '../protocol/packages';
import type {
  Built,
  Side,
  Started,
  ToolchainOperations,
  ToolchainOptions,
  ToolchainResolution,
} from '../protocol/toolchain-messages';
import { mappingsInto } from './mappings';
import { isEsModule, Packages } from './vite-packages';
import { startServer } from './vite-server';
import type { Code, DevServer, PluginContainer } from './vite-types';

type Input<Name extends keyof ToolchainOperations> = Parameters<ToolchainOperations[Name]>[0];

/** For a browser these become code that talks to the dev server, or reads what its page was given. */
const SERVED = /\.(css|s[ac]ss|less|styl(us)?|p(ost)?css|sss)($|\?)|env\/dynamic\/public$/;

const fileOf = (id: string): string => id.replace(/\?.*/s, '');

const toSlashes = (file: string): string =>
  process.platform === 'win32' ? file.replaceAll('\\', '/') : file;

export class ViteProject {
  private readonly packages: Packages;

  private constructor(
    private readonly server: DevServer,
    private readonly version: string,
    private readonly inputs: Map<string, string[]>,
    private readonly configFiles: string[],
  ) {
    this.packages = new Packages(server.config);
  }

  static async start(options: ToolchainOptions): Promise<ViteProject> {
    const inputs = new Map<string, string[]>();
    const configFiles: string[] = [];
    const { server, version } = await startServer(options, {
      onInputs: (id, files) => inputs.set(id, [...files]),
      onConfigFile: (file) => configFiles.push(file),
    });
    return new ViteProject(server, version, inputs, configFiles);
  }

  describe(): Started {
    const { env, define = {}, envDir, mode, root, configFileDependencies } = this.server.config;
    const envFiles = ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`];
    const code = (value: unknown): string =>
      typeof value === 'string' ? value : (JSON.stringify(value) ?? 'undefined');
    return {
      version: this.version,
      metaEnv: env,
      define: Object.fromEntries(Object.entries(define).map(([key, value]) => [key, code(value)])),
      variables: {},
      configFiles: [
        ...configFileDependencies,
        ...envFiles.map((name) => path.join(envDir || root, name)),
      ],
    };
  }

  async resolve({
    specifier,
    importer,
    side,
  }: Input<'resolve'>): Promise<ToolchainResolution | null> {
    const id = await this.lookUp(specifier, importer, side);
    if (id === undefined) return null;
    if (!isInstalled(id) || !/^[^\0?]*\.([cm]?js|node)$/.test(id)) return { kind: 'module', id };
    const isModule = isEsModule(id);
    const isPartOfBuilt = packageAround(importer)?.folder === packageAround(id)?.folder;
    if (isModule && (isPartOfBuilt || this.packages.needsBuild(id))) return { kind: 'module', id };
    const file = (side === 'browser' && (await this.lookUp(specifier, importer, 'server'))) || id;
    return {
      kind: 'package',
      file: path.normalize(file),
      specifier: this.withAlias(specifier),
      ...(isModule && { bundled: id }),
      // From version 8, an ES module gets CommonJS as it does from Node.
      unwrapsDefault: isModule || parseInt(this.version) < 8,
    };
  }

  async build({ id: given, text, side: wanted, isEvaluated }: Input<'build'>): Promise<Built> {
    const id = toSlashes(given);
    const side = SERVED.test(id) ? 'server' : wanted;
    const container = this.containerOf(side);
    const options = { ssr: side === 'server' };
    await this.register(id, side);
    const found = isEvaluated ? undefined : await container.load(id, options);
    const loaded: Code | undefined =
      typeof found === 'string' ? { code: found } : (found ?? undefined);
    // Plugins' source maps do not count a lone carriage return as the end of a line.
    const source = loaded?.code ?? text?.replace(/\r(?!\n)/g, '\n') ?? this.read(id);
    const { code, map } = await container.transform(source, id, options);

    // Vue moves a script with JSX into a module of its own.
    const script = isEvaluated && /"([^"]+\?vue&type=script[^"]*)"/.exec(code)?.[1];
    if (script) return this.build({ id: script, text, side });
    const maps = [code === source ? undefined : map, loaded?.map].filter((each) => !!each);
    const isOfText = !loaded || !!loaded.map || loaded.code === text;
    return {
      code,
      mappings: isOfText ? maps.map((each) => mappingsInto(fileOf(id), each)) : [''],
      inputs: this.inputs.get(id) ?? [],
      configFiles: this.configFiles.splice(0),
    };
  }

  private withAlias(specifier: string): string {
    const alias = this.server.config.resolve.alias.find(({ find }) =>
      typeof find === 'string'
        ? `${specifier}/`.startsWith(`${find}/`)
        : specifier.search(find) >= 0,
    );
    return alias ? specifier.replace(alias.find, alias.replacement) : specifier;
  }

  private read(id: string): string {
    if (existsSync(fileOf(id))) return readFileSync(fileOf(id), 'utf8');
    throw new Error(`No plugin loads ${id.replace('\0', '')}.`);
  }

  private containerOf(side: Side): PluginContainer {
    const { environments, pluginContainer } = this.server;
    return environments?.[side === 'server' ? 'ssr' : 'client']?.pluginContainer ?? pluginContainer;
  }

  /** Plugins expect the module that they are given to be in the graph. */
  private async register(id: string, side: Side): Promise<void> {
    const { environments, moduleGraph } = this.server;
    const graph = environments?.[side === 'server' ? 'ssr' : 'client']?.moduleGraph;
    await (graph
      ? graph._ensureEntryFromUrl(id, false, { id })
      : moduleGraph._ensureEntryFromUrl(id, side === 'server', false, { id }));
  }

  /** A package may have no entry for one side, and Node can run the other's. */
  private async lookUp(specifier: string, from: string, side: Side): Promise<string | undefined> {
    for (const each of [side, side === 'server' ? 'browser' : 'server'] as const) {
      try {
        const options = { ssr: each === 'server' };
        const found = await this.containerOf(each).resolveId(specifier, toSlashes(from), options);
        if (found && !found.external && !found.id.startsWith('__vite-')) return found.id;
      } catch (error) {
        // Node has better words for a package that has no such entry.
        if (!/specifier|export|entry/i.test((error as Error).message)) throw error;
      }
    }
    return undefined;
  }
}
