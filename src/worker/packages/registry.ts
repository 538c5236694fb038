// The packages that are loaded, which of them share state, and how they are given up to be loaded anew.
import Module from 'node:module';
import { isInstalled, packageAround } from '../../protocol/packages';
import { Execution } from '../../runtime/code/ownership';
import { closeLeftovers } from '../resources/leftovers';

export const moduleCache = (Module as unknown as { _cache: Record<string, Module | undefined> })
  ._cache;

/** A live file. It gets no copy of a package that others have had. */
export interface PackageWatcher {
  readonly isLoading: boolean;
  /** Code outside the packages has asked for it. */
  usedPackage(used: Package): void;
  /** A new copy is about to load. */
  loadingPackage(loaded: Package): void;
  /** Others may have changed it, and it cannot load again. */
  cannotReset(used: Package): void;
  sawCoreModule(exports: object): void;
}

/** One copy of an installed package, or of a file that only Node loads. */
export class Package {
  /** Those that it has loaded, and those that have loaded it. */
  readonly neighbours = new Set<Package>();
  /** Owns what it opened as it loaded. */
  readonly execution: Execution;
  /** Its ES modules, by address. */
  readonly esModules = new Map<string, object>();
  /** The files that the program imported through Node, before Gloss took loading over. */
  readonly importedByNode = new Set<string>();
  /** The set-up file or a flag of Node's loaded it, and nothing would load it again. */
  isPreloaded = false;
  /** Node holds an ES module of it, which it never gives up. */
  isHeldByNode = false;
  hasAddon = false;
  isUsed = false;
  /** Whoever has seen every use of it. */
  watcher: PackageWatcher | undefined;
  /** Set once it has been given up: the CommonJS modules of its group, for code that still has it. */
  retired: Map<string, Module> | undefined;

  constructor(readonly folder: string) {
    this.execution = Object.assign(new Execution(folder), { endsPackages: true });
  }

  get name(): string {
    return packageAround(`${this.folder}/`)?.name ?? this.folder;
  }

  /** It and all that may share state with it. */
  group(): Package[] {
    const found = new Set<Package>([this]);
    for (const each of found) for (const next of each.neighbours) found.add(next);
    return [...found];
  }

  get canReset(): boolean {
    return this.group().every((each) => !each.isPreloaded && !each.isHeldByNode);
  }
}

const folderOf = (file: string): string => packageAround(file)?.folder ?? file;

class Registry {
  watcher: PackageWatcher | undefined;
  /** Counts the files of packages that have run, and the links between packages. */
  loads = 0;
  links = 0;
  /** What an old copy's add-on has opened, such as a database's lock, stays open. */
  hasRetiredAddon = false;
  private readonly packages = new Map<string, Package>();
  private readonly retiredModules = new WeakMap<Module, Map<string, Module>>();
  private readonly resetBefore = new Set<string>();

  get all(): Package[] {
    return [...this.packages.values()];
  }

  /** The present copy of the package that a file belongs to. */
  at(file: string): Package {
    const folder = folderOf(file);
    let found = this.packages.get(folder);
    if (found) return found;
    this.packages.set(folder, (found = new Package(folder)));
    if (this.watcher?.isLoading) (found.watcher = this.watcher).loadingPackage(found);
    return found;
  }

  /** Call before a file is loaded. `from` is the package that asks for it, if the program does not. */
  enter(file: string, from?: Package): Package {
    const { watcher } = this;
    let found = this.at(file);
    if (watcher?.isLoading && found.watcher !== watcher && found !== from) {
      if (this.reset(found)) found = this.at(file);
      else if (found.isUsed && !(found.isPreloaded && from)) watcher.cannotReset(found);
      if (!from) found.watcher = watcher;
    }
    if (from) this.link(from, found);
    else {
      found.isUsed = true;
      watcher?.usedPackage(found);
    }
    return found;
  }

  /** Gives up a package and its group, so that they load anew. Gives false if it cannot. */
  reset(first: Package): boolean {
    if (first.retired) return true;
    if (!first.canReset) return false;
    const group = first.group();
    const folders = new Set(group.map(({ folder }) => folder));
    const retired = new Map<string, Module>();
    for (const file of Object.keys(moduleCache)) {
      // An add-on cannot be unloaded, and most cannot be loaded twice.
      if (!folders.has(folderOf(file)) || file.endsWith('.node')) continue;
      retired.set(file, moduleCache[file]!);
      this.retiredModules.set(moduleCache[file]!, retired);
      delete moduleCache[file];
    }
    for (const each of group) {
      each.retired = retired;
      this.hasRetiredAddon ||= each.hasAddon;
      this.packages.delete(each.folder);
      this.resetBefore.add(each.folder);
    }
    // A copy that others have had goes on serving them.
    const own = group.filter(({ watcher }) => watcher && watcher === this.watcher);
    closeLeftovers(own.map(({ execution }) => execution));
    return true;
  }

  /** Whether an earlier copy may have left something in the process. */
  hasHadCopy(used: Package): boolean {
    return this.resetBefore.has(used.folder);
  }

  /** Whether it has an add-on that an earlier copy had, with all that it has kept since. */
  hasUsedAddon(used: Package): boolean {
    return (
      this.hasRetiredAddon && used.group().some((each) => each.hasAddon && this.hasHadCopy(each))
    );
  }

  /** The modules of an old copy, if this is one of them. */
  siblingsOf(module: Module): Map<string, Module> | undefined {
    return this.retiredModules.get(module);
  }

  /** Learns from Node's cache what it has loaded so far. */
  readCache(): void {
    for (const [file, module] of Object.entries(moduleCache)) {
      if (!module || !(isInstalled(file) || file.endsWith('.node'))) continue;
      const found = this.at(file);
      found.hasAddon ||= file.endsWith('.node');
      for (const { filename } of module.children ?? [])
        if (filename && isInstalled(filename)) this.link(found, this.at(filename));
    }
  }

  /** What has been loaded so far is there in every run. */
  keepLoaded(): void {
    this.readCache();
    for (const each of this.packages.values()) {
      Object.assign(each, { isPreloaded: true, isUsed: false });
      each.neighbours.clear();
    }
  }

  private link(from: Package, to: Package): void {
    if (from === to || from.isPreloaded || to.isPreloaded || from.neighbours.has(to)) return;
    from.neighbours.add(to);
    to.neighbours.add(from);
    this.links++;
  }
}

export const registry = new Registry();
