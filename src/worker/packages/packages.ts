// Loads packages and core modules.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { PackageResolution as Package } from '../../protocol/worker-messages';
import { promised, type Work } from '../../runtime/code/task';
import { missingPackages } from '../../runtime/code/thrown';
import { isObject, programError, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { can } from '../host/node';
import { withoutOwner } from '../resources/leftovers';
import { watchMongoose } from '../resources/registrations';
import { project, shareImports } from './es-loader';
import { EsModules } from './es-modules';
import { dropHalfLoaded } from './loading';
import { hasPreloads } from './node-modules';
import { importerAt } from './node-import';
import { coreModule, fromOutside, notePackage } from './outside';
import { registry } from './registry';

export const { createRequire, isBuiltin } = Module;

export const SHIPPED_DOM = path.join(__dirname, 'dom.js');

/** The entries of packages that the program has imported. */
export const importedFiles = new Set<string>();

let esModules: EsModules | undefined;

/** From now on Gloss loads packages, so that it can load them again. */
export function takeOverPackages(): void {
  if (esModules) return;
  registry.readCache();
  esModules = new EsModules();
}

/** Whichever loader has a package, its `import()` of a workspace module must come to Gloss. */
function beforePackage({ file }: Package): void {
  const isNodes = file !== undefined && (!esModules || hasPreloads);
  if (isNodes && project.imports && !shareImports() && can.rerunCode) takeOverPackages();
}

export function recoverPackages(): void {
  esModules?.recover();
  dropHalfLoaded();
}

const UNRESOLVED =
  /^(ERR_)?MODULE_NOT_FOUND$|^ERR_(PACKAGE_PATH_NOT_EXPORTED|PACKAGE_IMPORT_NOT_DEFINED|UNSUPPORTED_DIR_IMPORT|UNKNOWN_FILE_EXTENSION)$/;

const isUnresolved = (error: unknown): error is object =>
  isObject(error) && UNRESOLVED.test(String(dataOf(error, 'code')));

function named(error: unknown, { missing, failure }: Package): unknown {
  // Code that tries for an optional package goes by the error's code.
  const code = isObject(error) && dataOf(error, 'code');
  if (failure)
    return Object.assign(
      programError(realm.Error, failure, named),
      isUnresolved(error) && { code },
    );
  if (missing !== undefined && isUnresolved(error)) missingPackages.set(error, missing);
  return error;
}

export function requirePackage(
  specifier: string,
  from: string,
  found: Package,
  load: (id: string) => unknown = createRequire(from),
): unknown {
  beforePackage(found);
  let id = (found.isAliased && found.file) || specifier;
  try {
    if (found.file !== undefined) createRequire(from).resolve(specifier);
  } catch {
    id = found.file ?? id;
  }
  try {
    const keeper = found.file === undefined ? undefined : registry.enter(found.file).execution;
    const exports: unknown = withoutOwner(() => load(id), keeper);
    if (specifier === 'mongoose') watchMongoose(exports);
    return found.file === undefined ? coreModule(exports) : notePackage(exports, found.file);
  } catch (error) {
    throw named(error, found);
  }
}

/** Gives the module's namespace, or what `require` gives if only that can load it. */
export function* importPackage(
  specifier: string,
  from: string,
  found: Package,
  attributes: Record<string, string> | undefined,
): Work<{ namespace: Record<string, unknown> } | { exports: unknown }> {
  if (found.file?.endsWith('.node')) return { exports: requirePackage(specifier, from, found) };
  beforePackage(found);
  // The names of one that only `node:` reaches stay as they are first imported, so a gate must come before.
  if (isBuiltin(specifier)) coreModule(require(specifier));
  const byFile = found.file === undefined ? [] : [pathToFileURL(found.file).href];
  const ids = found.isAliased ? byFile : [specifier, ...byFile];
  const options = attributes && { with: attributes };
  const home = found.file === undefined ? undefined : registry.enter(found.file);
  const load = (id: string): Promise<object> =>
    esModules && home
      ? esModules.import(id, { file: from, of: undefined }, attributes)
      : importerAt(from)(id, options);
  if (!esModules) home?.importedByNode.add(found.file!);
  let failure: unknown;
  for (const id of ids) {
    try {
      const namespace = (yield promised(withoutOwner(() => load(id)))) as Record<string, unknown>;
      if (specifier === 'mongoose') watchMongoose(namespace.default);
      if (found.file !== undefined) importedFiles.add(found.file);
      if (found.file !== undefined) notePackage(namespace, found.file);
      else if (isBuiltin(specifier)) coreModule(fromOutside(namespace).default);
      return { namespace };
    } catch (error) {
      failure ??= error;
      if (!isUnresolved(error)) throw named(error, found);
    }
  }
  throw named(failure, found);
}
