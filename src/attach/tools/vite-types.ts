// As much of Vite 5 and later as the plugin uses.

export interface HotClient {
  send(event: string, data: string): void;
  socket: { on(event: 'close', listener: () => void): void };
}

interface Environment {
  moduleGraph: { invalidateAll(): void };
}

export interface ViteServer extends Environment {
  /** From Vite 6 on. */
  environments?: Record<string, Environment>;
  config: { base: string };
  resolvedUrls: { local: string[]; network: string[] } | null;
  httpServer: { on(event: 'listening' | 'close', listener: () => void): void } | null;
  ws: { on(event: string, listener: (data: unknown, client: HotClient) => void): void };
  watcher: { emit(event: 'change', file: string): void };
  ssrLoadModule(url: string, options?: object): Promise<unknown>;
  ssrFixStacktrace(error: object): void;
}

export interface PluginContext {
  getCombinedSourcemap(): {
    mappings?: string;
    sources?: unknown[];
    sourcesContent?: (string | null)[];
  } | null;
  resolve(specifier: string, importer: string, options: object): Promise<unknown>;
}

export interface InlineConfig {
  mode?: string;
  server?: { middlewareMode?: unknown };
  plugins?: ({ name?: string } | null | undefined)[];
}
