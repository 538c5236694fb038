// As much of Vite's API as Gloss uses, in the form that versions 5 to 8 share.

export interface SourceMap {
  mappings: string;
  sources?: (string | null)[];
}

export interface Code {
  code: string;
  map?: SourceMap | null;
}

/** Vite 5 has one container and is told the side; later versions have one for each side. */
export interface PluginContainer {
  resolveId(
    specifier: string,
    importer: string,
    options: { ssr: boolean },
  ): Promise<{ id: string; external?: unknown } | null>;
  load(id: string, options: { ssr: boolean }): Promise<string | Code | null | undefined>;
  transform(code: string, id: string, options: { ssr: boolean }): Promise<Code>;
}

export interface Plugin {
  name: string;
  enforce?: 'pre' | 'post';
  transform?: unknown;
  api?: { options?: { script?: object } };
  configResolved?(config: ResolvedConfig): void;
}

export interface Optimizing {
  optimizeDeps?: { include?: string[]; noDiscovery?: boolean };
}

export type Matcher = string | RegExp;

export interface ResolvedConfig extends Optimizing {
  root: string;
  mode: string;
  envDir: string | false;
  env: Record<string, unknown>;
  define?: Record<string, unknown>;
  configFileDependencies: string[];
  plugins: Plugin[];
  resolve: { alias: { find: Matcher; replacement: string }[] };
  ssr: Optimizing & { noExternal?: Matcher | Matcher[] | boolean };
  environments?: Record<string, Optimizing>;
}

export interface ModuleGraph {
  _ensureEntryFromUrl(url: string, ...rest: unknown[]): Promise<unknown>;
}

export interface DevServer {
  config: ResolvedConfig;
  pluginContainer: PluginContainer;
  moduleGraph: ModuleGraph;
  environments?: Record<string, { pluginContainer: PluginContainer; moduleGraph: ModuleGraph }>;
}

export interface Vite {
  version: string;
  createServer(config: object): Promise<DevServer>;
}
