// Loads packages' ES modules as `vm` modules. Node's own loader never frees one, nor runs it again.
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import v8 from 'node:v8';
import type vm from 'node:vm';
import { adopt, isObject, realm } from '../../runtime/realm';
import { namespaces } from '../../runtime/values/members';
import { process } from '../host/node';
import { vmModules } from '../host/vm-modules';
import { takeOverCommonJs } from './commonjs';
import { importForPackage, loadByHooks, mayHaveLoaders, refuseProjectImport } from './es-loader';
import { beginLoading, whileLoading } from './loading';
import { importerAt, nodeResolver, type Resolve } from './node-import';
import { coreModule } from './outside';
import { PackageFiles, type PackageFile } from './package-files';
import { registry, type Package } from './registry';

const [MAJOR = 0] = process.versions.node.split('.').map(Number);
/** What Node calls the whole of a CommonJS module's exports. */
const WHOLE = MAJOR >= 23 ? ['default', 'module.exports'] : ['default'];

/** Whoever imports: a file, and its package unless it is the program's. */
interface Importer {
  file: string;
  of: Package | undefined;
}

export class EsModules {
  private readonly files = new PackageFiles(
    takeOverCommonJs((specifier, file, attributes) =>
      this.importForPackage(specifier, { file, of: registry.at(file) }, attributes),
    ),
  );
  private readonly importerOf = new WeakMap<object, Importer>();
  private readonly addresses = new Map<string, string>();
  private readonly shared = new Map<string, vm.Module>();
  private resolve: Resolve | undefined;
  /** Two graphs that share a module cannot be linked at once. */
  private linking: Promise<unknown> = Promise.resolve();

  async import(specifier: string, from: Importer, attributes: object = {}): Promise<object> {
    const end = beginLoading();
    try {
      const linked = this.linking.then(() => this.link(specifier, from, attributes));
      this.linking = linked.catch(() => {});
      const module = await linked;
      const loaded = this.importerOf.get(module)?.of;
      await (loaded ? whileLoading(loaded, () => module.evaluate()) : module.evaluate());
      return module.namespace;
    } finally {
      end();
    }
  }

  /** An interrupt may have left a link unfinished for ever. */
  recover(): void {
    this.linking = Promise.resolve();
  }

  private async importForPackage(
    specifier: string,
    from: Importer,
    attributes: object,
  ): Promise<object> {
    const namespace = await importForPackage(specifier, from.file, () =>
      this.import(specifier, from, attributes),
    );
    return namespaces.has(namespace) ? vmModules.resolvingTo(namespace) : namespace;
  }

  private async link(specifier: string, from: Importer, attributes: object): Promise<vm.Module> {
    this.resolve ??= await nodeResolver(from.file);
    const made: vm.Module[] = [];
    try {
      const root = await this.find(specifier, from, attributes, made);
      if (root.status === 'unlinked')
        await root.link((next, importer, { attributes: given }) =>
          this.find(next, this.importerOf.get(importer)!, given, made),
        );
      made.forEach(releaseImports);
      return root;
    } catch (error) {
      for (const module of made)
        this.importerOf.get(module)?.of?.esModules.delete(module.identifier);
      throw error;
    }
  }

  private async find(
    specifier: string,
    from: Importer,
    attributes: { type?: string },
    made: vm.Module[],
  ): Promise<vm.Module> {
    refuseProjectImport(specifier, from.file);
    const address = this.addressOf(specifier, from.file);
    if (!address?.startsWith('file:')) return this.sharedModule(address, specifier, from);
    const file = fileURLToPath(address);
    const old = from.of?.retired && from.of.group().find(({ esModules }) => esModules.has(address));
    const home = old ?? registry.enter(file, from.of?.retired ? registry.at(from.file) : from.of);
    const known = home.esModules.get(address) as vm.Module | undefined;
    if (known?.status === 'errored') throw known.error;
    if (known) return known;

    let found =
      home.isPreloaded || home.importedByNode.has(file) ? undefined : this.files.read(file);
    if (found?.format && found.format !== 'json' && mayHaveLoaders()) {
      found = (await loadByHooks(address)) ?? found;
      const meanwhile = home.esModules.get(address) as vm.Module | undefined;
      if (meanwhile) return meanwhile;
    }
    let module: vm.Module;
    if (!found?.format || (found.format === 'json') !== (attributes.type === 'json')) {
      module = await this.fromNode(address, specifier, from, attributes);
      home.isHeldByNode ||= !home.importedByNode.has(file);
    } else if (found.format === 'module') module = this.compile(address, found, { file, of: home });
    else module = this.required(address, file, found);
    home.esModules.set(address, module);
    this.importerOf.set(module, { file, of: home });
    made.push(module);
    return module;
  }

  /** Nothing if Node cannot resolve it. Importing it there then gives Node's own error. */
  private addressOf(specifier: string, from: string): string | undefined {
    const key = `${path.dirname(from)}\0${specifier}`;
    try {
      const address = this.addresses.get(key) ?? this.resolve!(specifier, pathToFileURL(from).href);
      this.addresses.set(key, address);
      return address;
    } catch {
      return undefined;
    }
  }

  private async sharedModule(
    address: string | undefined,
    specifier: string,
    from: Importer,
  ): Promise<vm.Module> {
    const key = address ?? specifier;
    if (key.startsWith('node:') && isBuiltin(key)) coreModule(require(key));
    const module = this.shared.get(key) ?? (await this.fromNode(key, specifier, from, {}));
    if (address) this.shared.set(key, module);
    return module;
  }

  private async fromNode(
    address: string,
    specifier: string,
    from: Importer,
    attributes: object,
  ): Promise<vm.Module> {
    const namespace = await importerAt(from.file)(specifier, { with: attributes });
    const module = synthetic(
      address,
      Object.keys(namespace),
      () => (name) => Reflect.get(namespace, name),
    );
    await module.link(() => module);
    await module.evaluate();
    return module;
  }

  private required(address: string, file: string, { format }: PackageFile): vm.Module {
    const whole = format === 'json' ? ['default'] : WHOLE;
    return synthetic(address, [...new Set([...whole, ...this.files.namesOf(file)])], () => {
      const exports: unknown = createRequire(file)(file);
      return (name) => (whole.includes(name) ? exports : ownValue(exports, name));
    });
  }

  private compile(address: string, source: PackageFile, importer: Importer): vm.Module {
    const { file } = importer;
    const options: vm.SourceTextModuleOptions = {
      identifier: address,
      initializeImportMeta: (meta) =>
        void Object.assign(meta, {
          dirname: path.dirname(file),
          filename: file,
          ...(MAJOR >= 22 && { main: false }),
          resolve: adopt((specifier: string) => this.resolve!(specifier, address)),
          url: address,
        }),
      importModuleDynamically: (specifier, _, attributes) =>
        this.importForPackage(specifier, importer, attributes) as Promise<vm.Module>,
    };
    registry.loads++;
    // V8's cache would keep every copy alive.
    v8.setFlagsFromString('--no-compilation-cache');
    try {
      const { text, cachedData } = source;
      const module = vmModules.make(
        ({ SourceTextModule }) => new SourceTextModule(text, { ...options, cachedData }),
      );
      // A module that is made from such data has lost the way to its `import()`.
      if (/\bimport\s*(\(|\/[/*])/.test(text)) return module;
      source.cachedData ??= (
        module as unknown as { createCachedData(): Buffer }
      ).createCachedData();
      return module;
    } catch (error) {
      if (!source.cachedData) throw error;
      // The program has changed a flag of V8's since.
      source.cachedData = undefined;
      return this.compile(address, source, importer);
    } finally {
      v8.setFlagsFromString('--compilation-cache');
    }
  }
}

function synthetic(
  identifier: string,
  names: string[],
  load: () => (name: string) => unknown,
): vm.Module {
  return vmModules.make(
    ({ SyntheticModule }) =>
      new SyntheticModule(
        realm.Array.from(names),
        function () {
          const read = load();
          for (const name of names) this.setExport(name, read(name));
        },
        { identifier },
      ),
  );
}

function ownValue(exports: unknown, name: string): unknown {
  try {
    return isObject(exports) && Object.hasOwn(exports, name)
      ? Reflect.get(exports, name)
      : undefined;
  } catch {
    // As in Node, a getter that throws leaves its name undefined.
    return undefined;
  }
}

/** Node 20 lets go of a module's imports only when it is instantiated itself, so a cycle would leak. */
function releaseImports(module: vm.Module): void {
  if (MAJOR > 20 || module.status !== 'linked') return;
  const key = Object.getOwnPropertySymbols(module).find((each) => each.description === 'kWrap');
  (key && (Reflect.get(module, key) as { instantiate(): void }))?.instantiate();
}
