// Loaders that a program has registered with Node may redirect an import, and make a file's code.
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isInstalled } from '../../protocol/packages';
import type { ModuleName, Resolution } from '../../protocol/worker-messages';
import { promised, type Task, type Work } from '../../runtime/code/task';
import { isObject, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { can } from '../host/node';
import {
  countLoaders,
  loadByHooks,
  mayHaveLoaders,
  type HookedSource,
} from '../packages/es-loader';
import { nodeResolver, type Resolve } from '../packages/node-import';
import { evaluations, resolve } from '../packages/resolutions';

const { existsSync } = fs;
const { URL } = realm.global;

/** Gloss compiles these itself, and a loader that does the same would cost them their lines. */
const COMPILED = /\.([cm]?tsx?|jsx|json|node)$/;
const NOT_FOR_LOADERS = /^ERR_(UNKNOWN_FILE_EXTENSION|IMPORT_A\w+_MISSING)$/;

let resolveByNode: Resolve | undefined;
let made = { key: '', sources: new Map<string, HookedSource | undefined>() };

const asksLoaders = (task: Task): boolean => task.canWait && can.loadModules && mayHaveLoaders();

/** Nothing for a file that the loaders leave as it is. */
export function* hookedSource(
  { file, query }: ModuleName,
  task: Task,
): Work<HookedSource | undefined> {
  if (!asksLoaders(task) || COMPILED.test(file) || isInstalled(file)) return undefined;
  const key = `${evaluations.count} ${countLoaders()}`;
  if (made.key !== key) made = { key, sources: new Map() };
  const { sources } = made;
  const address = pathToFileURL(file).href + (query ? `?${query}` : '');
  if (sources.has(address) || !existsSync(file)) return sources.get(address);
  try {
    sources.set(address, (yield promised(loadByHooks(address))) as HookedSource | undefined);
  } catch (error) {
    if (!isObject(error) || !NOT_FOR_LOADERS.test(String(dataOf(error, 'code')))) throw error;
    sources.set(address, undefined);
  }
  return sources.get(address);
}

/** Where a loader sends a path, if that is elsewhere. */
function redirection(specifier: string, from: string, resolver: Resolve): string | undefined {
  const parent = pathToFileURL(from).href;
  try {
    const address = resolver(specifier, parent);
    return address === new URL(specifier, parent).href ? undefined : address;
  } catch {
    // Gloss finds more than Node does.
    return undefined;
  }
}

export function* resolveImport(specifier: string, from: ModuleName, task: Task): Work<Resolution> {
  let found = resolve(specifier, from, 'import');
  if (!asksLoaders(task) || found.file === undefined) return found;
  if (/^(\.{0,2}\/|file:)/.test(specifier) && !from.query) {
    resolveByNode ??= (yield promised(nodeResolver(from.file))) as Resolve;
    const address = redirection(specifier, from.file, resolveByNode);
    if (address)
      found = address.startsWith('file:') ? resolve(address, from, 'import') : { kind: 'package' };
  }
  if (found.file === undefined || (found.kind !== 'asset' && found.kind !== 'package'))
    return found;
  const module = { file: found.file, query: found.kind === 'asset' ? found.query : undefined };
  return (yield* hookedSource(module, task)) ? { kind: 'source', ...module } : found;
}
