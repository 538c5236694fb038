// Node's own loader of ES modules. A registered hook would serve for some of this, but on Node 20 it
// costs a thread and slows every import, and none can tell `import()` from a static import.
import fs from 'node:fs';
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import { patch, type Callable } from '../../runtime/function-text';
import { inspector } from '../host/inspector';
import { Buffer } from '../host/node';
import { hasPreloads } from './node-modules';

interface EsLoader {
  import: Callable;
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

/** `claim` gives the namespace, if the specifier leads to a workspace module. */
export const projectImports: {
  claim?: (specifier: string, from: string) => Promise<object> | undefined;
} = {};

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

/** Has `import()` in the modules that Node loads ask `projectImports` first. Gives whether it can. */
export function shareImports(): boolean {
  const found = !isShared && projectImports.claim && esLoader();
  if (!found) return isShared;
  isShared = true;
  const original = found.import;
  found.import = function (...args) {
    const [specifier, parent] = args;
    const isFromFile = typeof parent === 'string' && parent.startsWith('file:');
    const claimed = isFromFile && projectImports.claim?.(String(specifier), fileURLToPath(parent));
    return claimed || Reflect.apply(original, this, args);
  };
  return true;
}
