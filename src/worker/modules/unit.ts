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
import { ABSENT, dropCopies, type Binding } from '../../runtime/scopes/binding';
import type { Scope } from '../../runtime/scopes/scope';
import { builtName } from '../components/built-names';
import { process } from '../host/node';
import { moduleCache, type Package } from '../packages/registry';
import {
  createNamespace,
  fillNamespace,
  objectExporter,
  valueOf,
  type Exported,
  type Exporter,
} from './exports';
import { ModuleScope } from './module-scope';

/** What a file's code needs in order to load others. */
export interface Loader {
  importLater(from: Unit, specifier: unknown, options: unknown): Promise<unknown>;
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

type Export = { local: string } | { from: () => Exporter | undefined; name: string };

/** Counts changes to what any name is exported as, after which importers look their names up again. */
export const linking = {
  epoch: 0,
  advance(): void {
    this.epoch++;
    dropCopies();
  },
};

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
  private isTypeScript = false;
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
  readonly stars = new Map<string, () => Exporter | undefined>();
  private readonly exports = new Map<string, Export>();
  private made: {
    module?: Module;
    exports?: unknown;
    require?: unknown;
    meta?: object;
    metaEnv?: string;
    namespace?: object;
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
      const module = (this.made.module = new Module(this.file, this.parent as Module));
      // There it would outlast its reloading.
      this.parent?.children.pop();
      this.made.exports = module.exports;
      module.filename = this.file;
      module.paths = nodeModulePaths(path.dirname(this.file));
      Object.defineProperty(module, 'require', {
        value: adopt((specifier: string) => (this.own('require') as NodeJS.Require)(specifier)),
        writable: true,
        configurable: true,
      });
    }
    return this.made.module;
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

  /** Top-level `this`, and `exports`: the first value of `module.exports`. */
  importLater(specifier: unknown, options: unknown): Promise<unknown> {
    return this.loader.importLater(this, specifier, options);
  }

  thisValue(): unknown {
    return this.isModule ? undefined : this.module && this.made.exports;
  }

  /** Starts again from an empty scope. Code that still runs keeps the old one. */
  empty(): void {
    if (this.made.module && moduleCache[this.file] === this.made.module)
      delete moduleCache[this.file];
    this.detach();
    for (const collection of [this.imported, this.packages, this.links, this.stars, this.exports])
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
  private get hasModuleObject(): boolean {
    return !this.isModule || (this.isTypeScript && this.format !== 'module');
  }

  get isCommonJs(): boolean {
    return (
      !this.isModule ||
      (this.state !== 'prepared' && !!this.made.module && !this.exports.size && !this.stars.size)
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

  export(name: string, exported: Export): void {
    if (this.exports.has(name)) linking.advance();
    this.exports.set(name, exported);
  }

  /** How an importer sees it. */
  exporter(unwrapsDefault: boolean): Exporter {
    if (!this.isCommonJs) return this;
    return objectExporter(() => this.module.exports, unwrapsDefault);
  }

  find(name: string, visited?: Set<Exporter>): Exported | undefined {
    const exported = this.exports.get(name);
    if (exported && 'local' in exported) {
      const binding = this.scope.binding(exported.local);
      return binding.isDeclared ? binding : undefined;
    }
    if (visited?.has(this)) return undefined;
    const seen = (visited ?? new Set<Exporter>()).add(this);
    if (exported) {
      const from = exported.from();
      if (from && exported.name === '*') return () => from.namespace();
      // A named re-export may ask a module for a second name, which is no cycle.
      return from?.find(
        exported.name,
        from instanceof Unit && from !== this ? new Set([this]) : undefined,
      );
    }
    if (name === 'default') return undefined;
    for (const star of this.stars.values()) {
      const found = star()?.find(name, seen);
      if (found) return found;
    }
    return undefined;
  }

  names(visited = new Set<Exporter>()): string[] {
    if (visited.has(this)) return [];
    visited.add(this);
    // TypeScript lets a type be exported as if it were a value.
    const own = [...this.exports.keys()].filter((name) => this.find(name));
    const passed = [...this.stars.values()].flatMap((star) => star()?.names(visited) ?? []);
    return [...new Set([...own, ...passed.filter((name) => name !== 'default')])];
  }

  namespace(): object {
    return this.fill((this.made.namespace ??= createNamespace()));
  }

  /** What `require` gives for it. */
  required(): unknown {
    if (this.isCommonJs) return this.module.exports;
    const chosen = this.find('module.exports');
    if (chosen) return valueOf(chosen);
    this.made.required ??= Object.defineProperty(createNamespace(), '__esModule', { value: true });
    return this.fill(this.made.required);
  }

  /** Adds the exports that have come since its namespaces were made. */
  refreshNamespaces(): void {
    for (const namespace of [this.made.namespace, this.made.required])
      if (namespace) this.fill(namespace);
  }

  private fill(namespace: object): object {
    return fillNamespace(namespace, this.names(), (name) => {
      let epoch = -1;
      let found: Exported | undefined;
      return () => {
        if (epoch !== linking.epoch || !found) [found, epoch] = [this.find(name), linking.epoch];
        return found && valueOf(found);
      };
    });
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
      default:
        return ABSENT;
    }
  }
}

const { _nodeModulePaths: nodeModulePaths } = Module as unknown as {
  _nodeModulePaths(folder: string): string[];
};
