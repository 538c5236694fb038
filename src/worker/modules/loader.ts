// Loads workspace modules in the two phases of ES modules: first the whole graph is compiled and
// its functions hoisted, and then each module runs after those that it imports.
import type { ImportCode, Step } from '../../protocol/code';
import type { Place } from '../../protocol/places';
import type { LoadedSource, PackageResolution, Resolution } from '../../protocol/worker-messages';
import { queue } from '../../runtime/channel';
import { placeOf } from '../../runtime/code/call-sites';
import { executionsIn, type Execution } from '../../runtime/code/ownership';
import { promised, type Task, type Work } from '../../runtime/code/task';
import { blame } from '../../runtime/code/thrown';
import { sitesOf } from '../../runtime/errors/stack-traces';
import { isObject, programError, realm } from '../../runtime/realm';
import { Steps } from '../../runtime/run/steps';
import { remark } from '../../runtime/sites';
import { dataOf } from '../../runtime/values/members';
import { dom } from '../dom/dom';
import { application, setImmediate } from '../host/node';
import { ImportsProject } from '../packages/es-loader';
import { sourceImporterAt } from '../packages/node-import';
import { importPackage, isBuiltin, requirePackage } from '../packages/packages';
import { moduleCache, registry } from '../packages/registry';
import { evaluations, load } from '../packages/resolutions';
import { closeLeftovers } from '../resources/leftovers';
import { standInFor, type Origin } from './assets';
import { outdateOtherSide, watchModule, watchPackage } from './dom-sides';
import { linking } from './export-table';
import { enterModule, leaveMicrotask, stayInMicrotasks } from './entry-order';
import { nativeExporter, objectExporter, type Exporter, type Interop } from './exports';
import { importByRequire, tryRequire } from './hooked-imports';
import { checkExport, enumsOf, linkImport, type Linking } from './imports';
import { remarkOnPreload } from './preloads';
import { hookedSource, resolveImport } from './registered-loaders';
import { currentUnit, foreignEntry } from './require-cache';
import type { Unit } from './unit';
import { dropReplaced, enterPackage, hasOldPackage, loading, noteLoad, outdate } from './units';

export type Found = Resolution & { kind: 'source' | 'json' };
export type Request = Pick<ImportCode, 'specifier' | 'attributes' | 'isSource'>;

/** Empties a unit's scope, and closes what its code left open. */
export function* reset(unit: Unit, task: Task): Work<void> {
  const owners = [
    unit.execution,
    ...unit.inherited.splice(0),
    ...(unit.query ? [] : [...executionsIn(unit.file), ...dropReplaced(unit.file)]),
  ];
  unit.empty();
  yield* close(owners, task);
}

export function* close(owners: readonly Execution[], task: Task): Work<void> {
  let onFree = (): void => {};
  if (closeLeftovers(owners, () => onFree()) || !task.canWait) return;
  yield (resume) => (onFree = resume);
}

function sourceError({
  name,
  message,
  location,
}: Extract<LoadedSource, { error: object }>['error']): Error {
  const error = programError(
    name === 'SyntaxError' ? realm.SyntaxError : realm.Error,
    message,
    sourceError,
  );
  return location ? blame(error, location) : error;
}

/** An import statement, between the two phases. */
export interface PreparedImport {
  unit: Unit | undefined;
  run(owner: Execution, task: Task): Work<void>;
}

const pendingImports = new WeakMap<Steps, PreparedImport[]>();

/** Whether it is new, or is no longer as a load would make it. */
export function mustLoad(unit: Unit): boolean {
  if (unit.state === 'loaded' && hasOldPackage(unit)) unit.outdate();
  loading.fresh?.beforeLoad(unit);
  loading.watcher?.beforeLoad(unit);
  if (unit.state === 'loaded') outdateOtherSide([unit]);
  return unit.state === 'new' || unit.state === 'stale';
}

/** Node runs a module that threw again only for `require`, and only if it is CommonJS. */
function hasFailed({ failure, hasModuleObject }: Unit, task: Task): boolean {
  return failure?.evaluation === evaluations.count && (task.canWait || !hasModuleObject);
}

function* prepare(unit: Unit, kind: 'source' | 'json', task: Task): Work<void> {
  if (hasFailed(unit, task) || !mustLoad(unit)) return;
  const hooked = yield* hookedSource(unit, task);
  // Another import may have got there meanwhile.
  if (unit.state !== 'new' && unit.state !== 'stale') return;
  const mustRun = unit.state === 'stale' || unit.hasStaleImports || !!loading.watcher?.isRunning;
  application?.onLoad?.(unit.file);
  const source = load(
    unit,
    hooked?.format === 'json' ? 'json' : kind,
    mustRun || !!unit.query,
    hooked?.text,
  );
  if ('error' in source) throw sourceError(source.error);
  if ('isEvaluated' in source) return markLoaded(unit);
  if (mustRun) yield* reset(unit, task);
  if ('text' in source) {
    try {
      unit.module.exports = realm.parseJson(source.text);
    } catch (error) {
      (error as Error).message = `${unit.file}: ${(error as Error).message}`;
      throw error;
    }
    return markLoaded(unit);
  }

  if (source.chunk.needsDom) dom.provide(unit.file);
  unit.takeFormat(source.chunk);
  const steps = new Steps(source.chunk, unit);
  unit.steps = steps;
  unit.state = 'prepared';
  const imports: PreparedImport[] = [];
  pendingImports.set(steps, imports);
  const abandon = (): void =>
    void (unit.steps === steps && unit.state === 'prepared' && (unit.state = 'stale'));
  task.onStop.add(abandon);
  try {
    steps.hoist(task, () => unit.execution);
    for (const step of source.chunk.steps) {
      if (step.import) imports.push(yield* prepareImport(steps, step, task));
    }
  } catch (error) {
    abandon();
    throw error;
  }
}

export function markLoaded(unit: Unit): void {
  unit.state = 'loaded';
  unit.refreshNamespaces();
  unit.unsetAtLoad = [];
  for (const binding of unit.scope.bindings.values()) {
    const { state, value } = binding.save();
    if (!value && (state === 'let' || state === 'var')) unit.unsetAtLoad.push(binding.name);
  }
  loading.watcher?.loaded(unit);
  unit.enterCache();
  if (unit.isCached) unit.module.loaded = true;
}

function* evaluate(unit: Unit, kind: 'source' | 'json', task: Task): Work<void> {
  // Two `import()`s can overlap, and the second must not see a module half done.
  if (unit.runner && task.canWait && !unit.runner.waitsFor(task)) {
    task.awaited = unit.runner;
    yield (resume) => unit.waiting.push(resume);
    task.awaited = undefined;
  }
  yield* prepare(unit, kind, task);
  if (hasFailed(unit, task)) throw unit.failure!.error;
  const { steps } = unit;
  if (unit.state !== 'prepared' || !steps) return;
  const awaits = steps.chunk.steps.some((step) => step.isAsync);
  if (awaits) stayInMicrotasks(task);
  if (!task.canWait && awaits) {
    const message = `require() cannot load ${unit.file}, which has a top-level await. Use import() instead.`;
    throw Object.assign(programError(realm.Error, message, evaluate), {
      code: 'ERR_REQUIRE_ASYNC_MODULE',
    });
  }

  unit.state = 'running';
  unit.runner = task;
  unit.enterCache();
  loading.watcher?.running(unit);
  let failure: Unit['failure'];
  const finish = (): void => {
    task.onStop.delete(finish);
    // A module that failed is tried again by the next evaluation, by which time it may be mended.
    if (unit.state === 'running') unit.outdate();
    unit.failure = failure;
    unit.steps = unit.runner = undefined;
    for (const resume of unit.waiting.splice(0)) setImmediate(resume);
  };
  task.onStop.add(finish);
  try {
    if (unit.isMain && unit.isModule && task.canWait) yield* enterModule(awaits, task);
    for (const prepared of pendingImports.get(steps) ?? [])
      yield* prepared.run(unit.execution, task);
    const noteDomUse = watchModule(unit);
    for (const index of steps.chunk.steps.keys()) {
      if ((yield* steps.run(index, unit.execution, task)).hasReturned) break;
    }
    noteDomUse();
    markLoaded(unit);
    if (!unit.query) queue({ type: 'loaded', file: unit.file, chunk: steps.chunk.id });
  } catch (error) {
    // Live mode stops a statement by throwing a symbol into it.
    if (typeof error !== 'symbol' && (task.canWait || !unit.hasModuleObject))
      failure = { error, evaluation: evaluations.count };
    throw error;
  } finally {
    finish();
    yield* steps.dispose(task);
  }
}

function reach(from: Unit | undefined, unit: Unit): void {
  from?.dependOn(unit);
  noteLoad(unit);
  if (!unit.isOfPackage) return;
  const home = enterPackage(from, unit.file);
  if (unit.home !== home && unit.state === 'loaded') unit.outdate();
  unit.home = home;
}

/** Loads a workspace module for `require` or `import()`. */
export function* loadUnit(
  from: Unit | undefined,
  found: Found,
  task: Task,
  unit = currentUnit(found),
): Work<Unit> {
  reach(from, unit);
  try {
    yield* evaluate(unit, found.kind, task);
  } finally {
    if (from && !from.runner) loading.watcher?.imported(from, unit);
  }
  return unit;
}

/** Whether a file follows Node's rules for default imports, or those of TypeScript and bundlers. */
export const isLenient = (unit: Unit): boolean => unit.format !== 'module';

const interopOf = (unit: Unit): Interop => ({
  unwrapsDefault: isLenient(unit),
  isLive: unit.importsByRequire,
});

/** A package that Node has failed on for one of these reasons was written for a bundler. */
const FOR_BUNDLERS =
  /^SyntaxError|^ERR_(MODULE_NOT_FOUND|UNKNOWN_FILE_EXTENSION|UNSUPPORTED_(DIR_IMPORT|ESM_URL_SCHEME)|IMPORT_A\w+_MISSING)|: __\w+__ is not defined|\(reading '(VITE_\w+|DEV|PROD|MODE|SSR|BASE_URL)'\)/;

const isForBundlers = (error: unknown): boolean =>
  isObject(error) &&
  FOR_BUNDLERS.test(
    `${dataOf(error, 'code') ?? dataOf(error, 'name')}: ${dataOf(error, 'message')}`,
  );

function* loadPackage(
  from: Unit,
  found: PackageResolution,
  { specifier, attributes }: Request,
  task: Task,
): Work<Exporter> {
  if (found.after) yield* loadPackage(from, { kind: 'package', ...found.after }, found.after, task);
  if (found.file !== undefined) enterPackage(from, found.file);
  try {
    const loaded = task.canWait
      ? yield* importPackage(specifier, from.file, found, attributes)
      : { exports: requirePackage(specifier, from.file, found) };
    yield* leaveMicrotask(task);
    if ('exports' in loaded) return objectExporter(() => loaded.exports, true);
    const interop = { ...interopOf(from), ...(found.unwrapsDefault && { unwrapsDefault: true }) };
    return nativeExporter(
      loaded.namespace,
      interop,
      (exports) => isBuiltin(specifier) || moduleCache[found.file ?? '']?.exports === exports,
    );
  } catch (error) {
    if (error instanceof ImportsProject && found.file !== undefined)
      return (yield* loadUnit(from, { kind: 'source', file: found.file }, task)).exporter(
        interopOf(from),
      );
    if (!found.bundled || !isForBundlers(error)) throw error;
  }
  return (yield* loadUnit(from, found.bundled, task)).exporter({
    unwrapsDefault: true,
    isLive: true,
  });
}

export const refusal = ({ message, location }: Resolution & { kind: 'refused' }): Error =>
  sourceError({ name: 'Error', message, location });

/** Anything but a workspace module. */
export function* loadForeign(
  from: Unit,
  found: Resolution,
  request: Request,
  origin: Origin,
  task: Task,
): Work<Exporter> {
  if (found.kind === 'refused') throw refusal(found);
  if (request.isSource || isUnit(found)) {
    const source = yield promised(sourceImporterAt(from.file)(request.specifier));
    return objectExporter(() => source, false);
  }
  if (found.kind === 'package') {
    const hasKeptDom = watchPackage(found.file ?? request.specifier);
    const exporter = yield* loadPackage(from, found, request, task);
    const text = `${request.specifier} was first loaded for browser code, and saw its DOM. Restart to load it without`;
    if (hasKeptDom() && origin.place) remark(origin.owner, text, origin.place);
    return exporter;
  }
  const standIn = standInFor(found, origin);
  return objectExporter(() => standIn, found.standIn?.of === 'font');
}

export const isUnit = (found: Resolution): found is Found =>
  found.kind === 'source' || found.kind === 'json';

export function* prepareImport(steps: Steps<Unit>, step: Step, task: Task): Work<PreparedImport> {
  const { unit: from, chunk } = steps;
  const code = step.import!;
  const place = steps.placeOf(step);
  const found = yield* resolveImport(code.specifier, from, task);
  const isOwn = isUnit(found) && !code.isSource && !foreignEntry(found);
  let unit = isOwn ? currentUnit(found) : undefined;
  if (isUnit(found) && found.isOutdated && unit?.state === 'loaded') outdate([unit.file]);
  if (isUnit(found)) found.isOutdated = false;
  const kind = found.kind === 'json' ? 'json' : 'source';
  const interop = interopOf(from);
  let foreign: Exporter | undefined;
  let cached: { generation: number; exporter: Exporter } | undefined;
  const exporter = (): Exporter | undefined => {
    if (foreign || !unit) return foreign;
    if (cached?.generation !== unit.generation || unit.isModule) {
      cached = { generation: unit.generation, exporter: unit.exporter(interop) };
    }
    return cached.exporter;
  };
  const options: Linking = {
    isLenient: chunk.isTypeScript && isLenient(from),
    isTypeScript: chunk.isTypeScript,
    target: unit,
  };
  linkImport(from, code, exporter, options);
  if (unit) {
    reach(from, unit);
    yield* blaming(place, prepare(unit, kind, task));
  }

  /** A hook, or the cache, may have given something other than the file's own module. */
  function takeRequired({ exports }: { exports: unknown }): void {
    unit = isUnit(found) ? currentUnit(found) : undefined;
    const hasRun = unit?.state === 'loaded' || unit?.state === 'running';
    if (!hasRun || unit?.required() !== exports) unit = undefined;
    foreign = unit ? undefined : objectExporter(() => exports, interop.unwrapsDefault);
    cached = undefined;
    if (options.target && options.target !== unit) linking.advance();
    options.target = unit;
  }

  function* run(owner: Execution, runner: Task): Work<void> {
    const isUnfound =
      found.kind === 'package' && !found.file && !found.missing && !isBuiltin(code.specifier);
    if (isUnfound && chunk.isTypeScript && (foreign = enumsOf(from, code))) return;
    const required = code.isSource
      ? undefined
      : (importByRequire(from, code.specifier, found) ?? (isUnit(found) && foreignEntry(found)));
    if (isUnit(found)) remarkOnPreload(found, { place, owner });
    if (required) takeRequired(required);
    else if (unit) yield* evaluate(unit, kind, runner);
    else foreign = yield* loadForeign(from, found, code, { place, owner }, runner);
    if (code.takesWhole && foreign && !foreign.whole) foreign = asFunction(from, code, foreign);
    if (found.kind === 'package' && found.file !== undefined)
      options.package = registry.at(found.file);
    options.generation = unit?.generation;
    if (unit?.state === 'loaded' && unit.isCommonJs) unit.exporter(interop);
    // In TypeScript such a name may be a type, and is an error only if it is read.
    if (chunk.isTypeScript || (unit && unit.state !== 'loaded')) return;
    for (const [, name] of [...code.names, ...code.exports])
      if (name !== '*') checkExport(exporter(), code.specifier, name);
  }
  return { unit, run: (owner, runner) => blaming(place, run(owner, runner)) };
}

/** A package may be a function to `require`, and have that as its default export to `import`. */
function asFunction(from: Unit, { specifier }: ImportCode, imported: Exporter): Exporter {
  if (typeof Reflect.get(imported.namespace(), 'default') !== 'function') return imported;
  const { exports } = (!isBuiltin(specifier) && tryRequire(from, specifier)) || {};
  return typeof exports === 'function' ? objectExporter(() => exports, true) : imported;
}

/** An error that has no frame of the program's stands on the import that led to it. */
function* blaming(place: Place, work: Work<void>): Work<void> {
  try {
    yield* work;
  } catch (error) {
    throw sitesOf(error).some(placeOf) ? error : blame(error, place);
  }
}
