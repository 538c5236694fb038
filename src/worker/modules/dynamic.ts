// `require` and `import()`: modules that a program asks for as it runs.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { currentPlace, placeOf } from '../../runtime/code/call-sites';
import { currentOwner } from '../../runtime/code/ownership';
import { runNow, startTask, type Task, type Work } from '../../runtime/code/task';
import { blame } from '../../runtime/code/thrown';
import { sitesOf } from '../../runtime/errors/stack-traces';
import { patch } from '../../runtime/function-text';
import { adopt, realm, whenSettled } from '../../runtime/realm';
import { environment } from '../host/environment';
import { can, process } from '../host/node';
import { createRequire, isBuiltin, requirePackage, SHIPPED_DOM } from '../packages/packages';
import { moduleCache } from '../packages/registry';
import { resolve } from '../packages/resolutions';
import { isAsset, standInFor, type Origin } from './assets';
import { letModulesClaim } from './claims';
import { isLenient, isUnit, loadForeign, loadUnit, refusal } from './loader';
import type { Loader, Unit } from './unit';
import { enterPackage, findUnit, setLoader, unitOf } from './units';

const here = (): Origin => ({ place: currentPlace(), owner: currentOwner() });

function requireFrom(from: Unit, specifier: unknown): unknown {
  // Node has the words for a bad argument.
  if (typeof specifier !== 'string') return createRequire(from.file)(specifier as string);
  const found = resolve(specifier, from, 'require');
  if (found.kind === 'refused') throw refusal(found);
  if (found.kind === 'package') {
    if (found.file !== undefined) enterPackage(from, found.file);
    return requirePackage(specifier, from.file, found);
  }
  if (found.kind === 'asset') {
    // A program may have taught Node to load such files.
    const nodeRequire = createRequire(from.file);
    if (nodeRequire.extensions[path.extname(found.file)]) return nodeRequire(found.file);
    return standInFor(found, here());
  }
  // A preloaded script, or a test's mock, has put its own in the cache.
  const cached = moduleCache[found.file];
  if (cached && cached !== findUnit(found.file)?.module) return cached.exports;
  const unit = unitOf(found.file, found.query);
  if (unit.state !== 'running') unit.parent = from.module;
  return runNow((task) => loadUnit(from, found, task, unit)).required();
}

function* importFrom(
  from: Unit,
  specifier: string,
  options: unknown,
  origin: Origin,
  task: Task,
): Work<object> {
  // As in Node, the module runs only after the code that asked for it has gone on.
  yield (resume) => whenSettled(new realm.Promise((done) => done(0)), resume, resume);
  const found = resolve(specifier, from, 'import');
  if (!isUnit(found)) {
    const attributes = (options as { with?: Record<string, string> } | undefined)?.with;
    return (yield* loadForeign(from, found, { specifier, attributes }, origin, task)).namespace();
  }
  return (yield* loadUnit(from, found, task)).exporter(isLenient(from)).namespace();
}

const loader: Loader = {
  importLater(from, specifier, options) {
    const origin = here();
    return new realm.Promise((resolved, rejected) =>
      startTask(
        (task) => importFrom(from, String(specifier), options, origin, task),
        resolved,
        (error) =>
          rejected(
            origin.place && !sitesOf(error).some(placeOf) ? blame(error, origin.place) : error,
          ),
      ),
    );
  },

  createRequire(from) {
    const nodeRequire = createRequire(from.file);
    const resolveFile = (specifier: string, options?: { paths?: string[] }): string =>
      (!options && resolve(specifier, from, 'require').file) ||
      nodeRequire.resolve(specifier, options);
    const require = Object.assign(
      adopt((specifier: unknown) => requireFrom(from, specifier)),
      {
        resolve: Object.assign(adopt(resolveFile), { paths: nodeRequire.resolve.paths }),
        cache: nodeRequire.cache,
        extensions: nodeRequire.extensions,
      },
    );
    return Object.defineProperties(require, {
      name: { value: 'require' },
      main: { get: () => process.mainModule, enumerable: true },
    });
  },

  resolveUrl(from, specifier) {
    if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, 'node:');
    const { file } = resolve(specifier, from, 'import');
    if (file === undefined && /^\.{0,2}\//.test(specifier)) {
      return new realm.global.URL(specifier, pathToFileURL(from.file)).href;
    }
    return pathToFileURL(file ?? createRequire(from.file).resolve(specifier)).href;
  },
};

/** `createRequire`, and packages that load a project's files, get the same modules as the editor. */
function shareWithNode(): void {
  patch(
    Module,
    '_load',
    (original) =>
      function (...args) {
        const [specifier, parent] = args as [unknown, Module | undefined];
        const file = parent?.filename;
        if (typeof specifier === 'string' && file && specifier !== SHIPPED_DOM) {
          const from = findUnit(file);
          const isOutside = path.isAbsolute(specifier) && !/[\\/]node_modules[\\/]/.test(specifier);
          const found = (from || isOutside) && resolve(specifier, { file }, 'require');
          if (found && isUnit(found)) return requireFrom(from ?? unitOf(file), specifier);
          if (from && found && found.kind === 'package' && found.file !== undefined)
            enterPackage(from, found.file);
          const nodeRequire = environment.isBundled && isAsset(specifier) && createRequire(file);
          if (nodeRequire && !nodeRequire.extensions[path.extname(specifier)])
            return standInFor(
              { file: nodeRequire.resolve(specifier) },
              { place: undefined, owner: undefined },
            );
        }
        return Reflect.apply(original, this, args);
      },
  );
}

export function serveModules(): void {
  setLoader(loader);
  letModulesClaim();
  // An application that Node loaded has Node's modules, and evaluated code gets those.
  if (can.loadModules) shareWithNode();
}
