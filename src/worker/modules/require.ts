// `require`. It takes Node's way, through `module.require` and `Module._load`, so that hooks see it.
import Module from 'node:module';
import path from 'node:path';
import { isInstalled } from '../../protocol/packages';
import { blame } from '../../runtime/code/thrown';
import { currentPlace, placeOf } from '../../runtime/code/call-sites';
import { sitesOf } from '../../runtime/errors/stack-traces';
import { runNow, type Task, type Work } from '../../runtime/code/task';
import { patch } from '../../runtime/function-text';
import { adopt, isObject, realm } from '../../runtime/realm';
import { dataOf } from '../../runtime/values/members';
import { environment } from '../host/environment';
import { can, process } from '../host/node';
import { ImportsProject, mayHookRequire } from '../packages/es-loader';
import { commonJs, hasPreloads, isHook } from '../packages/node-modules';
import { createRequire, requirePackage } from '../packages/packages';
import { moduleCache } from '../packages/registry';
import { load, resolve } from '../packages/resolutions';
import { here, isAsset, standInFor } from './assets';
import { hookFor, registerTypeScript, serveExtensions, throughHook } from './extensions';
import { isUnit, loadUnit, markLoaded, mustLoad, refusal, reset, type Found } from './loader';
import { remarkOnPreload } from './preloads';
import { currentUnit, foreignEntry } from './require-cache';
import { unitOfModule, type Unit } from './unit';
import { callingUnit, enterPackage, findUnit } from './units';

const { captureStackTrace } = realm.Error;

/** The rest of Node's loader. */
type Next = (specifier: string) => unknown;

const unitBehind = (module: Module | null | undefined): Unit | undefined =>
  module?.filename ? (unitOfModule(module) ?? findUnit(module.filename)) : undefined;

const isOutsidePackages = (file: string): boolean =>
  path.isAbsolute(file) && !isInstalled(file) && path.dirname(file) !== __dirname;

/** A handler has made the module itself. The engine must still know its text, to tell of an edit. */
function* acceptAsMade(unit: Unit, task: Task): Work<void> {
  load(unit, 'json', true);
  yield* reset(unit, task);
  markLoaded(unit);
}

function requireUnit(from: Unit | undefined, found: Found, parent: Module | undefined): unknown {
  const foreign = foreignEntry(found);
  if (foreign) return foreign.exports;
  const unit = currentUnit(found);
  const run = (): void => void runNow((task) => loadUnit(from, found, task, unit));
  if (unit.state !== 'running' && unit.state !== 'loaded') unit.parent = parent;
  const hook = !unit.query && hookFor(unit.file);
  if (!hook || !(mustLoad(unit) || unit.state === 'prepared')) {
    run();
    return unit.required();
  }

  unit.parent = parent;
  let hasRun = false;
  unit.withNewModule((module) => {
    throughHook(hook, module, () => {
      hasRun = true;
      run();
    });
    if (hasRun) return;
    runNow((task) => acceptAsMade(unit, task));
    run();
  });
  return unit.required();
}

/** What `Module.prototype.load` is to do for a file, while Node's own `_load` is on its way there. */
const expected = new Map<string, (parent: Module | undefined) => unknown>();

/** For hooks that lie below Gloss's. They see the request, and Node comes back here with the file. */
function requireByNode(from: Unit | undefined, found: Found, request: () => unknown): unknown {
  const { file } = found;
  if (foreignEntry(found)) return request();
  const cached = moduleCache[file];
  const restore = (): void => {
    if (expected.delete(file) && cached) moduleCache[file] = cached;
  };
  delete moduleCache[file];
  expected.set(file, (parent) => (restore(), requireUnit(from, found, parent)));
  try {
    return request();
  } finally {
    restore();
  }
}

let hasHookBelow = false;

function requireFound(
  from: Unit | undefined,
  found: Found,
  { specifier, parent, next }: { specifier: string; parent: Module; next: Next },
): unknown {
  return hasHookBelow || mayHookRequire() || isHook(commonJs._resolveFilename)
    ? requireByNode(from, found, () => next(specifier))
    : requireUnit(from, found, parent);
}

function requireFrom(from: Unit, specifier: string, parent: Module, next: Next): unknown {
  const found = resolve(specifier, from, 'require');
  if (isUnit(found) && hasPreloads) remarkOnPreload(found, here());
  if (isUnit(found)) return requireFound(from, found, { specifier, parent, next });
  if (found.kind === 'refused') throw refusal(found);
  if (found.kind === 'asset') {
    // A program may have taught Node to load such files.
    const isTaught = commonJs._extensions[path.extname(found.file)] ?? moduleCache[found.file];
    return isTaught ? next(found.file) : standInFor(found, here());
  }
  if (found.file !== undefined) enterPackage(from, found.file);
  const { length } = parent.children;
  try {
    return requirePackage(specifier, from.file, found, next);
  } catch (error) {
    if (!(error instanceof ImportsProject) || found.file === undefined) throw error;
    return requireUnit(from, { kind: 'source', file: found.file }, parent);
  } finally {
    // There a package would outlast its reloading.
    parent.children.push(...parent.children.splice(length).filter(unitOfModule));
  }
}

/** For a package, or any other module that Node has loaded. */
function requireFromOutside(specifier: string, parent: Module, next: Next): unknown {
  const file = parent.filename;
  const mayLeave =
    path.isAbsolute(specifier) || specifier.startsWith(isInstalled(file) ? '..' : '.');
  if (mayLeave && isOutsidePackages(path.resolve(path.dirname(file), specifier))) {
    const found = resolve(specifier, { file }, 'require');
    if (isUnit(found)) return requireFound(callingUnit(), found, { specifier, parent, next });
  }
  if (
    !environment.isBundled ||
    !isAsset(specifier) ||
    commonJs._extensions[path.extname(specifier)]
  )
    return next(specifier);
  const asset = { file: createRequire(file).resolve(specifier) };
  return standInFor(asset, { place: undefined, owner: undefined });
}

/** The frames of the loaders may have filled an error's stack before it came to the program's. */
function withCaller(error: unknown, require: (specifier: string) => unknown): unknown {
  const sites = sitesOf(error);
  if (!isObject(error) || !sites.length || sites.some(placeOf)) return error;
  if (sites[0]!.getFileName()?.startsWith('node:internal/modules/') && dataOf(error, 'code')) {
    captureStackTrace(error, require);
    // Only reading it has the new frames noted.
    Reflect.get(error, 'stack');
    return error;
  }
  const place = currentPlace();
  return place ? blame(error, place) : error;
}

export function createUnitRequire(from: Unit): unknown {
  const nodeRequire = createRequire(from.file);
  const { module } = from;
  const { require, resolveFile } = {
    require: (specifier: string): unknown => {
      try {
        return can.loadModules || typeof specifier !== 'string'
          ? module.require(specifier)
          : requireFrom(from, specifier, module, nodeRequire);
      } catch (error) {
        throw withCaller(error, require);
      }
    },
    resolveFile: (specifier: string, options?: { paths?: string[] }): string =>
      (!options &&
        !isHook(commonJs._resolveFilename) &&
        resolve(specifier, from, 'require').file) ||
      nodeRequire.resolve(specifier, options),
  };
  Object.assign(adopt(require), {
    resolve: Object.assign(adopt(resolveFile), { paths: nodeRequire.resolve.paths }),
    cache: nodeRequire.cache,
    extensions: nodeRequire.extensions,
  });
  return Object.defineProperty(require, 'main', {
    get: () => process.mainModule,
    enumerable: true,
  });
}

/** Node has found a project's file by a way of its own, such as a link in node_modules or an alias. */
function loadInPlace(module: Module, file: string): boolean {
  const isPlain = !Object.hasOwn(module, '_compile') && !Object.hasOwn(module, 'require');
  if (moduleCache[file] !== module || !isPlain) return false;
  let give = expected.get(file);
  if (!give) {
    const isCandidate = isOutsidePackages(file) || /\.([cm]?tsx?|jsx)$/.test(file);
    const found = isCandidate && resolve(file, { file }, 'require');
    if (!found || !isUnit(found)) return false;
    give = (parent) => requireUnit(unitBehind(parent) ?? callingUnit(), found, parent);
  }
  // Reading `parent` is deprecated, and Node has no other way to tell it.
  const parent = module.parent ?? undefined;
  if (parent?.children.at(-1) === module) parent.children.pop();
  delete moduleCache[file];
  Object.assign(module, { filename: file, exports: give(parent), loaded: true });
  return true;
}

/** `createRequire`, and packages that load a project's files, get the same modules as the editor. */
export function serveRequire(): void {
  hasHookBelow = isHook(commonJs._load);
  serveExtensions();
  patch(
    Module,
    '_load',
    (original) =>
      function (specifier, ...rest) {
        const next = (id: unknown): unknown => Reflect.apply(original, this, [id, ...rest]);
        const parent = rest[0] as Module | undefined;
        if (typeof specifier !== 'string' || !parent?.filename) return next(specifier);
        const from = parent.children && unitBehind(parent);
        return from
          ? requireFrom(from, specifier, parent, next)
          : requireFromOutside(specifier, parent, next);
      },
  );
  patch(
    Module,
    '_resolveFilename',
    (original) =>
      function (...args) {
        const [specifier, parent, , options] = args as [unknown, Module?, boolean?, object?];
        const from = !(options && 'paths' in options && options.paths) && unitBehind(parent);
        const found = from && typeof specifier === 'string' && resolve(specifier, from, 'require');
        if (!found || !isUnit(found)) return Reflect.apply(original, this, args);
        if (/\.[cm]?tsx?$/.test(found.file)) registerTypeScript();
        return found.file;
      },
  );
  patch(
    Module.prototype,
    'load',
    (original) =>
      function (...args) {
        if (!loadInPlace(this as Module, String(args[0]))) Reflect.apply(original, this, args);
      },
  );
}
