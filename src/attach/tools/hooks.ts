// Gets Gloss into Vite and Next with no edit to the project: the function with which each reads its
// configuration is changed as its file loads. Until that happens, a process pays next to nothing.
import fs from 'node:fs';
import Module from 'node:module';
import type { Server } from 'node:net';
import path from 'node:path';
import { DEV_KEY, type DevRun } from '../../protocol/dev';
import { packageAround } from '../../protocol/packages';
import { SERVED_GLOBAL } from '../../protocol/served';
import { realPathOf } from '../../system/real-path';
import type { NextConfig } from './next-config';
import type { InlineConfig } from './vite-types';

type Tools = typeof import('./main');

const HOOKS = `process[Symbol.for(${JSON.stringify(DEV_KEY)})]`;
const VITE_CHUNK = /\/(rolldown-)?vite(-plus-core)?\/dist\/(vite\/)?node\/chunks\/[^/]+\.js$/;
const NEXT_CONFIG = /[\\/]next[\\/]dist[\\/]server[\\/]config\.js$/;

/** By its bytes, as decoding all of it would slow the start. Nothing for another chunk. */
function patchVite(bytes: Buffer): Buffer | undefined {
  const start = bytes.indexOf('\nasync function resolveConfig(inlineConfig, command,');
  const body = start < 0 ? start : bytes.indexOf('\n', start + 1);
  if (body < 0 || !/isPreview = false.*\) \{\s*$/.test(bytes.toString('utf8', start, body)))
    return undefined;
  const additions: [number, string][] = [
    [body, `if(command==="serve"&&!isPreview)inlineConfig=${HOOKS}.vite(inlineConfig);`],
  ];
  // With other plugins Vite would bundle the project's packages again.
  const hash = bytes.indexOf('\nfunction getConfigHash(');
  const names = hash < 0 ? hash : bytes.indexOf('.plugins.map(', hash);
  if (names >= 0)
    additions.push([names + '.plugins'.length, '.filter(({name})=>!name?.startsWith("gloss:"))']);
  additions.sort(([a], [b]) => a - b);
  const pieces = additions.flatMap(([at, code], index) => [
    bytes.subarray(additions[index - 1]?.[0] ?? 0, at),
    Buffer.from(code),
  ]);
  return Buffer.concat([...pieces, bytes.subarray(additions.at(-1)![0])]);
}

type Loaded = { source?: string | Uint8Array | null };
type RegisterHooks = (hooks: {
  load(url: string, context: object, next: (url: string, context: object) => Loaded): Loaded;
}) => { deregister(): void };

/** Before `registerHooks`, a loader would need a thread. Node then reads modules by this function. */
function hookVite(): void {
  const registerHooks = Reflect.get(Module, 'registerHooks') as RegisterHooks | undefined;
  if (registerHooks) {
    const hooks = registerHooks({
      load(url, context, next) {
        const loaded = next(url, context);
        const source = VITE_CHUNK.test(url) && patchVite(Buffer.from(loaded.source ?? ''));
        if (source) setImmediate(() => hooks.deregister());
        return source ? { ...loaded, source } : loaded;
      },
    });
    return;
  }
  const { readFile } = fs.promises;
  const read = async (file: URL): Promise<Buffer> => {
    const bytes = await readFile(file);
    return patchVite(bytes) ?? bytes;
  };
  fs.promises.readFile = ((...args: Parameters<typeof readFile>) =>
    args[0] instanceof URL && args.length === 1 && VITE_CHUNK.test(args[0].href)
      ? read(args[0])
      : readFile(...args)) as typeof readFile;
}

function hookNext(): void {
  const prototype = Module.prototype as unknown as {
    _compile(text: string, file: string, ...rest: unknown[]): unknown;
  };
  const { _compile: compile } = prototype;
  const wrapping = `\n;loadConfig=${HOOKS}.next(loadConfig,require("../../package.json").version);`;
  prototype._compile = function (text, file, ...rest) {
    const isConfig = NEXT_CONFIG.test(file) && text.includes('async function loadConfig(');
    return compile.call(this, isConfig ? text + wrapping : text, file, ...rest);
  };
}

/** Tells of the first HTTP server of this process. */
function hookListening(onListening: (url: string) => void): void {
  const { prototype } = (require('node:net') as typeof import('node:net')).Server;
  const { listen } = prototype;
  let hasTold = false;
  prototype.listen = function (this: Server, ...args: never[]) {
    if ('requestTimeout' in this)
      this.once('listening', function (this: Server) {
        const where = this.address();
        if (hasTold || !where || typeof where === 'string') return;
        hasTold = true;
        const host = where.address === '127.0.0.1' ? where.address : 'localhost';
        onListening(`${'setSecureContext' in this ? 'https' : 'http'}://${host}:${where.port}/`);
      });
    return Reflect.apply(listen, this, args) as Server;
  };
}

function isInstalledAround(name: string, files: readonly string[]): boolean {
  return files.some((file) => {
    for (let folder = file; ; folder = path.dirname(folder)) {
      if (
        fs.existsSync(path.join(folder, 'node_modules', name)) ||
        fs.existsSync(path.join(folder, '.pnp.cjs'))
      )
        return true;
      if (folder === path.dirname(folder)) return false;
    }
  });
}

export function hookTools(run: DevRun): void {
  const { hub } = run;
  const main = realPathOf(path.resolve(process.argv[1] ?? ''));
  if (!hub || /^(npm|pnpm|yarn|corepack)$/.test(packageAround(main)?.name ?? '')) return;
  const tools = (): Tools =>
    Module.createRequire(__filename)(path.join(__dirname, 'dev-tools.js')) as Tools;
  const link = (): ReturnType<Tools['linkTo']> => tools().linkTo(hub);
  const next =
    (
      load: (phase: string, folder: string, ...rest: unknown[]) => Promise<NextConfig>,
      version: string,
    ): typeof load =>
    async (phase, folder, ...rest) => {
      const config = await load(phase, folder, ...rest);
      const isRaw = !!(rest[0] as { rawConfig?: boolean } | undefined)?.rawConfig;
      if (phase === 'phase-development-server' && !isRaw)
        tools().addLoader(config, { run, link: link(), folder, version });
      return config;
    };
  let hasVite = false;
  const vite = (config: InlineConfig): InlineConfig => {
    const glossed = tools().withGloss(config, link);
    hasVite ||= glossed !== config && !config.server?.middlewareMode;
    return glossed;
  };
  Object.defineProperty(process, Symbol.for(DEV_KEY), { value: { run, vite, next } });

  if (isInstalledAround('vite', [process.cwd(), main])) hookVite();
  if (isInstalledAround('next', [process.cwd(), main])) hookNext();
  hookListening((url) => {
    // Vite's plugin knows its address better.
    if (hasVite) return;
    const name = packageAround(main)?.name;
    const needsLoader = /webpack|rspack/.test(name ?? '');
    const problem =
      name &&
      (needsLoader
        ? 'the bundler’s configuration lacks Gloss’s loader'
        : `${name} is not supported`);
    link().tell({ type: 'status', url, problem });
  });
  // The runtime puts its own function in this one's place.
  const first = (...args: unknown[]): unknown => {
    Reflect.deleteProperty(globalThis, SERVED_GLOBAL);
    try {
      tools().startServerSide(link());
    } catch {
      return undefined;
    }
    return Reflect.apply(Reflect.get(globalThis, SERVED_GLOBAL) as () => unknown, undefined, args);
  };
  Object.defineProperty(globalThis, SERVED_GLOBAL, { value: first, configurable: true });
}
