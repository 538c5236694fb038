// Packages and core modules, which Node's own loader loads, once.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { PackageResolution as Package } from '../../protocol/worker-messages';
import { promised, type Work } from '../../runtime/code/task';
import { missingPackages } from '../../runtime/code/thrown';
import { isObject, programError, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { withoutOwner } from '../resources/leftovers';
import { watchMongoose } from '../resources/registrations';
import { fromOutside } from './outside';

type Importer = (specifier: string, options?: object) => Promise<unknown>;

export const { createRequire, isBuiltin } = Module;

export const SHIPPED_DOM = path.join(__dirname, 'dom.js');

const importers = new Map<string, Importer>();

/** An `import()` that Node takes to be written in this file. */
function importerAt(file: string): Importer {
  let importer = importers.get(file);
  if (!importer) {
    const module = new Module(file) as Module & { _compile(code: string, file: string): void };
    // The name keeps its frame from being taken for a line of that file.
    module._compile('module.exports = (a, b) => import(a, b) //# sourceURL=gloss:import', file);
    importers.set(file, (importer = module.exports as Importer));
  }
  return importer;
}

const UNRESOLVED =
  /^(ERR_)?MODULE_NOT_FOUND$|^ERR_(PACKAGE_PATH_NOT_EXPORTED|PACKAGE_IMPORT_NOT_DEFINED|UNSUPPORTED_DIR_IMPORT|UNKNOWN_FILE_EXTENSION)$/;

const isUnresolved = (error: unknown): error is object =>
  isObject(error) && UNRESOLVED.test(String(dataOf(error, 'code')));

function named(error: unknown, { missing, failure }: Package): unknown {
  if (failure) return programError(realm.Error, failure, named);
  if (missing !== undefined && isUnresolved(error)) missingPackages.set(error, missing);
  return error;
}

export function requirePackage(specifier: string, from: string, found: Package): unknown {
  const nodeRequire = createRequire(from);
  let id = (found.isAliased && found.file) || specifier;
  try {
    if (found.file !== undefined) nodeRequire.resolve(specifier);
  } catch {
    id = found.file ?? id;
  }
  try {
    const exports: unknown = withoutOwner(() => nodeRequire(id));
    if (specifier === 'mongoose') watchMongoose(exports);
    return fromOutside(exports, found.file);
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
  const byFile = found.file === undefined ? [] : [pathToFileURL(found.file).href];
  const ids = found.isAliased ? byFile : [specifier, ...byFile];
  const options = attributes && { with: attributes };
  let failure: unknown;
  for (const id of ids) {
    try {
      const namespace = yield promised(withoutOwner(() => importerAt(from)(id, options)));
      if (specifier === 'mongoose') watchMongoose((namespace as { default?: unknown }).default);
      return { namespace: fromOutside(namespace, found.file) as Record<string, unknown> };
    } catch (error) {
      failure ??= error;
      if (!isUnresolved(error)) throw named(error, found);
    }
  }
  throw named(failure, found);
}
