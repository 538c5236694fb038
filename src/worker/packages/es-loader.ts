// Node's own loader of ES modules. A registered hook would serve for some of this, but on Node 20 it
// costs a thread and slows every import, and none can tell `import()` from a static import.
import fs from 'node:fs';
import Module from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInstalled } from '../../protocol/packages';
import { patch, type Callable } from '../../runtime/function-text';
import { inspector } from '../host/inspector';
import { Buffer } from '../host/node';
import { hasPreloads } from './node-modules';

interface EsLoader {
  import: Callable;
  loadCache?: { has(address: string, type: string): boolean };
  /** It passes every registered hook. */
  load(address: string, context: object): unknown;
}

interface Loaded {
  format?: string;
  source?: string | Uint8Array | null;
}

export interface HookedSource {
  format: 'module' | 'json';
  text: string;
}

export interface ProjectImports {
  /** Whether a package's specifier leads to a workspace module. */
  owns(specifier: string, from: string): boolean;
  /** Gives the namespace of what Gloss loads there as it does the workspace's modules. */
  load(specifier: string, from: string): Promise<object>;
}

export const project: { imports?: ProjectImports } = {};

/** Ends the linking of a package's module, before any of it has run, so that Gloss can load it instead. */
export class ImportsProject extends Error {}

export function refuseProjectImport(specifier: string, from: string): void {
  if (isInstalled(from) && project.imports?.owns(specifier, from))
    throw new ImportsProject(`${from} imports ${specifier}, which only import can load here.`);
}

/** A package's `import()`. `load` is the way for all that does not lead to the workspace. */
export function importForPackage(
  specifier: string,
  from: string,
  load: () => Promise<object>,
): Promise<object> {
  const { imports } = project;
  if (imports?.owns(specifier, from)) return imports.load(specifier, from);
  return load().catch((error: unknown) => {
    if (imports && error instanceof ImportsProject) return imports.load(specifier, from);
    throw error;
  });
}

const { readFileSync } = fs;
const { register } = Module;
let loader: EsLoader | null | undefined;
let isShared = false;
let registrations = 0;

/** Nothing where there is no inspector, as in restricted mode. */
function esLoader(): EsLoader | undefined {
  if (loader !== undefined) return loader ?? undefined;
  const get = register && inspector.closureVariable(register, 'getOrInitializeCascadedLoader');
  const found = typeof get === 'function' ? (get() as Partial<EsLoader>) : undefined;
  loader = found?.import && found.load ? (found as EsLoader) : null;
  return loader ?? undefined;
}

/** Whether an import may pass a hook of the program's. */
export const mayHaveLoaders = (): boolean => hasPreloads || registrations > 0;

/** Those of `registerHooks` see `require` too. */
export const mayHookRequire = (): boolean => 'registerHooks' in Module && mayHaveLoaders();

/** A registered loader lasts as long as the process. */
export const countLoaders = (): number => registrations;

export function watchRegistrations(): void {
  for (const name of ['register', 'registerHooks'].filter((each) => each in Module))
    patch(
      Module,
      name,
      (original) =>
        function (...args) {
          registrations++;
          return Reflect.apply(original, this, args);
        },
    );
}

/** What the registered loaders make of a file, if that is an ES module or JSON, and not its own text. */
export async function loadByHooks(address: string): Promise<HookedSource | undefined> {
  const context = { format: undefined, importAttributes: {} };
  const { format, source } = ((await esLoader()?.load(address, context)) ?? {}) as Loaded;
  if (!source || (format !== 'module' && format !== 'json')) return undefined;
  const text = typeof source === 'string' ? source : Buffer.from(source).toString();
  return text === readFileSync(fileURLToPath(address), 'utf8') ? undefined : { format, text };
}

/** Whether Node has run this file of the workspace's, as it does what `--import` leads to. */
export const isPreloadedByImport = (file: string): boolean =>
  hasPreloads && !!esLoader()?.loadCache?.has(pathToFileURL(file).href, 'javascript');

const fileAt = (address: unknown): string | undefined =>
  typeof address === 'string' && address.startsWith('file:') ? fileURLToPath(address) : undefined;

/** The method that links one import, by Node's version, and the specifier and importer in its arguments. */
const LINKERS: Record<string, (args: unknown[]) => unknown[]> = {
  getModuleJob: (args) => args,
  getModuleJobForImport: (args) => args,
  getModuleJobForRequire: (args) => args,
  getOrCreateModuleJob: ([parent, request]) => [Reflect.get(Object(request), 'specifier'), parent],
};

/** Has the imports of the modules that Node loads ask `project` first. Gives whether it can. */
export function shareImports(): boolean {
  const found = !isShared && project.imports && esLoader();
  if (!found) return isShared;
  isShared = true;
  const original = found.import;
  found.import = function (...args) {
    const from = fileAt(args[1]);
    const load = (): Promise<object> => Reflect.apply(original, this, args) as Promise<object>;
    return from ? importForPackage(String(args[0]), from, load) : load();
  };
  for (const [name, read] of Object.entries(LINKERS).filter(([each]) => each in found))
    patch(
      found,
      name,
      (link) =>
        function (...args) {
          const [specifier, parent] = read(args);
          const from = fileAt(parent);
          if (from) refuseProjectImport(String(specifier), from);
          return Reflect.apply(link, this, args);
        },
    );
  return true;
}
