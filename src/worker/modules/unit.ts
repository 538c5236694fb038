import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isBuiltCopy, isHiddenName } from '../../protocol/built-code';
import type { Format, IdentifiedChunk } from '../../protocol/compiler-messages';
import { isInstalled } from '../../protocol/packages';
import { queue } from '../../runtime/channel';
import { Execution } from '../../runtime/code/ownership';
import type { Task, Work } from '../../runtime/code/task';
import { adopt, realm } from '../../runtime/realm';
import type { Steps } from '../../runtime/run/steps';
import { ABSENT, type Binding } from '../../runtime/scopes/binding';
import type { Scope } from '../../runtime/scopes/scope';
import { builtName } from '../components/built-names';
import { can, process } from '../host/node';
import { moduleCache, type Package } from '../packages/registry';
import { commonJs, WRAPPER } from '../packages/node-modules';
import {
  objectExporter,
  snapshotOf,
  valueOf,
  type Exported,
  type Exporter,
  type Interop,
  type Search,
} from './exports';
import { declaredEnum } from './declared-enums';
import { ExportTable, linking } from './export-table';
import { registerTypeScript } from './extensions';
import { ModuleScope } from './module-scope';
import { createNamespace, fillNamespace, ModuleNamespace } from './namespaces';

/** What a file's code needs in order to load others. */
export interface Loader {
  importLater(from: Unit, specifier: unknown, options: unknown, isSource?: true): Promise<unknown>;
  createRequire(from: Unit): unknown;
  resolveUrl(from: Unit, specifier: string): string;
}

/** An import of an evaluated statement, kept so that it can be made again when its module reloads. */
export interface Link {
  /** Each workspace module that it loaded, and that module's generation then. */
  loaded: Map<Unit, number>;
  packages: Package[];
  names: string[];
  hasFailed: boolean;
  run(task: Task): Work<unknown>;
}

const argumentsOf = (...values: unknown[]): unknown =>
  Reflect.apply(realm.Function('return arguments'), undefined, values);

const unitsByModule = new WeakMap<Module, Unit>();

export const unitOfModule = (module: Module): Unit | undefined => unitsByModule.get(module);

/** A workspace file: one scope, whether it is imported, evaluated or both. */
export class Unit implements Exporter {
  /** `prepared`: compiled and hoisted. `stale`: it, or something that it imports, has changed. */
  state: 'new' | 'prepared' | 'running' | 'loaded' | 'stale' = 'new';
  /** Whether the reason for being stale lies in what it imports. */
  hasStaleImports = false;
  generation = 0;
  scope = this.createScope();
  execution: Execution;
  format: Format = 'either';
  isModule = false;
  isMain = false;
  /** The module whose `require` has had it run, or null for the main one. */
  parent: Module | null | undefined;
  /** It has left `require.cache`, and the file has another unit now. */
  isReplaced = false;
  /** What it threw as it ran, and in which evaluation. */
  failure: { error: unknown; evaluation: number } | undefined;
  isTypeScript = false;
  /** The `module` that a hook has been shown, which emptying must not take away. */
  private promised: Module | undefined;
  /** Between being prepared and being run. */
  steps: Steps | undefined;
  /** The task that is running it, and those that wait for that to end. */
  runner: Task | undefined;
  readonly waiting: (() => void)[] = [];
  readonly importers = new Set<Unit>();
  readonly imported = new Set<Unit>();
  /** The copies of packages that it has imported. */
  readonly packages = new Set<Package>();
  /** The copy that it is a part of, if it `isOfPackage`. */
  home: Package | undefined;
  /** Its variables that held nothing when it had loaded. */
  unsetAtLoad: string[] = [];
  /** The imported bindings that it read while it ran. */
  builtFrom = new WeakSet<Binding>();
  /** Executions of its time in live mode, which end when its scope does. */
  inherited: Execution[] = [];
  readonly links = new Map<string, Link>();
  readonly exports: ExportTable = new ExportTable(this);
  private made: {
    module?: Module;
    exports?: unknown;
    require?: unknown;
    wrapperArguments?: unknown;
    meta?: object;
    metaEnv?: string;
    namespace?: object;
    esNamespace?: ModuleNamespace;
    isCached?: boolean;
    /** The program has put something else in the place of its exports. */
    isOverridden?: boolean;
    snapshot?: Map<string, unknown>;
    required?: object;
  } = {};

  constructor(
    readonly file: string,
    readonly loader: Loader,
    /** Set for a copy, which an import with a query asks for. */
    readonly query?: string,
  ) {
    this.execution = new Execution(file);
  }

  /** It is part of a package that a toolchain has built. It loads again when that does. */
  get isOfPackage(): boolean {
    return !!this.query && isBuiltCopy(this.query) && isInstalled(this.file);
  }

  /** Its CommonJS `module`. */
  get module(): Module {
    if (!this.made.module) {
      this.made.module = this.promised ?? this.createModule();
      this.made.exports = this.made.module.exports;
    }
    return this.made.module;
  }

  get hasOwnRequire(): boolean {
    const module = this.made.module ?? this.promised;
    return !!module && Object.hasOwn(module, 'require');
  }

  /** Whether it has been put in `require.cache`, where it may no longer be. */
  get isCached(): boolean {
    return !!this.made.isCached;
  }

  /** Node's cache lets a package that requires this file share it. */
  enterCache(): void {
    if (this.query || !this.hasModuleObject || this.made.isCached) return;
    this.made.isCached = true;
    const { module } = this;
    moduleCache[this.file] = module;
    if (!this.isCommonJs) this.offerExports(module);
  }

  /** Has it load, inside `load`, as a module that is made beforehand. */
  withNewModule(load: (module: Module) => void): void {
    this.leaveCache();
    const module = (this.promised = moduleCache[this.file] = this.createModule());
    this.made.module = undefined;
    try {
      load(module);
    } finally {
      this.promised = undefined;
      if (!this.isCached && moduleCache[this.file] === module) delete moduleCache[this.file];
    }
  }

  outdate(): void {
    this.state = 'stale';
    this.failure = undefined;
    this.leaveCache();
  }

  get meta(): object {
    return (this.made.meta ??= Object.assign(Object.create(null) as object, {
      dirname: path.dirname(this.file),
      filename: this.file,
      main: this.isMain,
      resolve: adopt((specifier: string) => this.loader.resolveUrl(this, specifier)),
      url:
        pathToFileURL(this.file).href +
        (this.query && !isBuiltCopy(this.query) ? `?${this.query}` : ''),
    }));
  }

  importLater(specifier: unknown, options: unknown, isSource?: true): Promise<unknown> {
    return this.loader.importLater(this, specifier, options, isSource);
  }

  /** Top-level `this`, and `exports`: the first value of `module.exports`. */
  thisValue(): unknown {
    return this.isModule ? undefined : this.module && this.made.exports;
  }

  /** Starts again from an empty scope. Code that still runs keeps the old one. */
  empty(): void {
    this.leaveCache();
    this.failure = undefined;
    this.detach();
    for (const collection of [this.imported, this.packages, this.links, this.exports])
      collection.clear();
    this.made = {};
    this.builtFrom = new WeakSet();
    this.scope = this.createScope();
    this.execution = new Execution(this.file);
    this.state = 'new';
    this.hasStaleImports = this.isModule = this.isMain = false;
    this.generation++;
    linking.advance();
    if (!this.query) queue({ type: 'emptied', file: this.file });
  }

  /** TypeScript that is compiled to CommonJS can mix `import` with `module.exports`. */
  get hasModuleObject(): boolean {
    return !this.isModule || this.importsByRequire;
  }

  /** Compiled as its project compiles it, its imports would be calls of `require`. */
  get importsByRequire(): boolean {
    return this.isTypeScript && this.format !== 'module';
  }

  get isCommonJs(): boolean {
    return (
      !this.isModule ||
      !!this.made.isOverridden ||
      (this.importsByRequire &&
        this.state !== 'prepared' &&
        !!this.made.module &&
        this.exports.isEmpty)
    );
  }

  /** `import.meta.env` stays one object for as long as its contents do, so that changes to it last. */
  takeMetaEnv(metaEnv: Record<string, unknown>): void {
    const key = JSON.stringify(metaEnv);
    if (key === this.made.metaEnv) return;
    this.made.metaEnv = key;
    Object.assign(this.meta, { env: realm.parseJson(key) as unknown });
  }

  takeFormat({ format, isModule, isTypeScript }: IdentifiedChunk): void {
    this.isTypeScript = isTypeScript;
    this.format = format;
    if (isTypeScript && can.loadModules) registerTypeScript();
    if (isTypeScript && this.scope instanceof ModuleScope)
      this.scope.declared ??= (name) => declaredEnum(this.file, name);
    this.isModule ||= isModule || format === 'module';
  }

  /** As `node file` would have it. */
  becomeMain(): void {
    this.isMain = true;
    this.parent = null;
    process.mainModule = Object.assign(this.module, { id: '.' });
    process.argv[1] = this.file;
  }

  /** The modules that it imported no longer hold on to it. */
  detach(): void {
    for (const unit of this.imported) unit.importers.delete(this);
  }

  dependOn(unit: Unit): void {
    this.imported.add(unit);
    unit.importers.add(this);
  }

  export(name: string, exported: { local: string }): void {
    this.exports.set(name, exported);
  }

  /** How an importer sees it. */
  exporter({ unwrapsDefault, isLive }: Interop): Exporter {
    if (!this.isCommonJs) return this;
    const snapshot = (): Map<string, unknown> | undefined =>
      isLive || this.state !== 'loaded'
        ? undefined
        : (this.made.snapshot ??= snapshotOf(this.module.exports));
    snapshot();
    return objectExporter(() => this.module.exports, unwrapsDefault, snapshot);
  }

  find(name: string, search?: Search): Exported | undefined {
    return this.exports.find(name, search);
  }

  names(visited?: Set<Exporter>): string[] {
    return this.exports.names(visited);
  }

  namespace(isOnlyRead = false): object {
    if (isOnlyRead || this.hasModuleObject)
      return this.fill((this.made.namespace ??= createNamespace()));
    const namespace = (this.made.esNamespace ??= new ModuleNamespace());
    namespace.fill(this.names(), (name) => this.exports.readerOf(name));
    return namespace.object;
  }

  /** What `require` gives for it. */
  required(): unknown {
    if (this.isCommonJs) return this.module.exports;
    const chosen = this.find('module.exports');
    if (chosen) return valueOf(chosen);
    this.made.required ??= Object.defineProperty(createNamespace(), '__esModule', { value: true });
    return this.fill(this.made.required);
  }

  /** Its code has run, so its importers are to see what it exports now. */
  refreshNamespaces(): void {
    this.made.snapshot = undefined;
    if (this.made.esNamespace) this.namespace();
    for (const namespace of [this.made.namespace, this.made.required])
      if (namespace) this.fill(namespace);
  }

  private fill(namespace: object): object {
    return fillNamespace(namespace, this.names(), (name) => this.exports.readerOf(name));
  }

  private createModule(): Module {
    const module = new Module(this.file, this.parent as Module);
    module.filename = this.file;
    module.paths = commonJs._nodeModulePaths(path.dirname(this.file));
    unitsByModule.set(module, this);
    return module;
  }

  /** Listing a barrel's exports takes long, so `module.exports` is made when it is read. */
  private offerExports(module: Module): void {
    const { made } = this;
    let own: unknown = module.exports;
    Object.defineProperty(module, 'exports', {
      get: adopt(() =>
        made !== this.made ? made.required : this.isCommonJs ? own : this.required(),
      ),
      set: adopt((value: unknown) => {
        own = value;
        made.isOverridden = this.state === 'loaded' && value !== made.required;
      }),
    });
  }

  private leaveCache(): void {
    const { module } = this.made;
    if (!module || module === this.promised) return;
    if (moduleCache[this.file] === module) delete moduleCache[this.file];
    const siblings = this.parent?.children ?? [];
    if (siblings.includes(module)) siblings.splice(siblings.indexOf(module), 1);
  }

  private createScope(): Scope {
    const scope: Scope = new ModuleScope((name) =>
      isHiddenName(name) ? builtName(scope, name) : this.own(name),
    );
    return scope;
  }

  private own(name: string): unknown {
    switch (name) {
      case 'require':
        return (this.made.require ??= this.loader.createRequire(this));
      case '__filename':
        return this.file;
      case '__dirname':
        return path.dirname(this.file);
      case 'module':
        return this.hasModuleObject ? this.module : ABSENT;
      case 'exports':
        return this.hasModuleObject ? this.module && this.made.exports : ABSENT;
      case 'arguments':
        return this.hasModuleObject
          ? (this.made.wrapperArguments ??= argumentsOf(...WRAPPER.map((each) => this.own(each))))
          : ABSENT;
      default:
        return ABSENT;
    }
  }
}
