// `import()` and `import.meta.resolve`, for the program and for its packages.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isInstalled } from '../../protocol/packages';
import { placeOf } from '../../runtime/code/call-sites';
import { startTask, type Task, type Work } from '../../runtime/code/task';
import { blame } from '../../runtime/code/thrown';
import { sitesOf } from '../../runtime/errors/stack-traces';
import { isObject, programError, realm, whenSettled } from '../../runtime/realm';
import { can } from '../host/node';
import { followRequires } from '../packages/commonjs';
import { project, watchRegistrations, type ProjectImports } from '../packages/es-loader';
import { createRequire, isBuiltin } from '../packages/packages';
import { resolve } from '../packages/resolutions';
import { here, type Origin } from './assets';
import { serveChildren } from './children';
import { letModulesClaim } from './claims';
import { objectExporter } from './exports';
import { importByRequire } from './hooked-imports';
import { isLenient, isUnit, loadForeign, loadUnit, type Found, type Request } from './loader';
import { resolveImport } from './registered-loaders';
import { createUnitRequire, serveRequire } from './require';
import { foreignEntry } from './require-cache';
import type { Loader, Unit } from './unit';
import { callingUnit, setLoader } from './units';

const { concat } = realm.global.String.prototype;

function attributesOf(options: unknown): Request['attributes'] {
  const refuse = (message: string): never => {
    throw programError(realm.TypeError, message, attributesOf);
  };
  if (options === undefined) return undefined;
  if (!isObject(options)) return refuse('The second argument of import() must be an object');
  const given: unknown = Reflect.get(options, 'with');
  if (given === undefined) return undefined;
  if (!isObject(given)) return refuse("The 'with' option must be an object");
  const entries = Object.entries(given);
  if (entries.some(([, value]) => typeof value !== 'string'))
    refuse('Import attribute values must be strings');
  return Object.fromEntries(entries);
}

function* importUnit(
  from: Unit | undefined,
  found: Found,
  unwraps: boolean,
  task: Task,
): Work<object> {
  const foreign = foreignEntry(found);
  if (foreign) return objectExporter(() => foreign.exports, unwraps).namespace();
  const unit = yield* loadUnit(from, found, task);
  return unit.exporter({ unwrapsDefault: unwraps, isLive: !!from?.importsByRequire }).namespace();
}

function* importFrom(from: Unit, request: Request, origin: Origin, task: Task): Work<unknown> {
  const found = yield* resolveImport(request.specifier, from, task);
  if (isUnit(found) && !request.isSource)
    return yield* importUnit(from, found, isLenient(from), task);
  const required = !request.isSource && importByRequire(from, request.specifier, found);
  if (required) return objectExporter(() => required.exports, true).namespace();
  const namespace = (yield* loadForeign(from, found, request, origin, task)).namespace();
  return request.isSource ? Reflect.get(namespace, 'default') : namespace;
}

/** `prepare` reads the arguments at once. As in Node, the module runs only after its importer has gone on. */
function promiseOf<Result>(
  prepare: (origin: Origin) => (task: Task) => Work<Result>,
): Promise<Result> {
  const origin = here();
  return new realm.Promise((resolved, rejected) => {
    const work = prepare(origin);
    startTask(
      function* (task) {
        yield (resume) => whenSettled(new realm.Promise((done) => done(0)), resume, resume);
        return yield* work(task);
      },
      resolved,
      (error) =>
        rejected(
          origin.place && !sitesOf(error).some(placeOf) ? blame(error, origin.place) : error,
        ),
    );
  });
}

const loader: Loader = {
  importLater: (from, given, options, isSource) =>
    promiseOf((origin) => {
      const specifier = Reflect.apply(concat, '', [given]) as string;
      const request = { specifier, attributes: attributesOf(options), isSource };
      return (task) => importFrom(from, request, origin, task);
    }),

  createRequire: createUnitRequire,

  resolveUrl(from, specifier) {
    if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, 'node:');
    const { file } = resolve(specifier, from, 'import');
    if (file === undefined && /^\.{0,2}\//.test(specifier)) {
      return new realm.global.URL(specifier, pathToFileURL(from.file)).href;
    }
    return pathToFileURL(file ?? createRequire(from.file).resolve(specifier)).href;
  },
};

/** A plugin loader, say, must get the module that the project has. */
const projectImports: ProjectImports = {
  owns(specifier, file) {
    const isInside =
      isInstalled(file) &&
      specifier.startsWith('.') &&
      isInstalled(path.resolve(path.dirname(file), specifier));
    const found = !isInside && resolve(specifier, { file }, 'import');
    return (
      !!found &&
      isUnit(found) &&
      (!isInstalled(found.file) || /\.([cm]?tsx?|jsx)$/.test(found.file))
    );
  },

  load(specifier, file) {
    const found = resolve(specifier, { file }, 'import');
    const source = isUnit(found) ? found : { kind: 'source' as const, file: found.file! };
    const from = callingUnit();
    return promiseOf(() => (task) => importUnit(from, source, false, task));
  },
};

export function serveModules(): void {
  setLoader(loader);
  letModulesClaim();
  // An application that Node loaded has Node's modules, and evaluated code gets those.
  if (!can.loadModules) return;
  if (can.rerunCode) followRequires();
  serveRequire();
  watchRegistrations();
  serveChildren();
  project.imports = projectImports;
}
