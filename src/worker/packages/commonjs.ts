// Follows what packages require, and compiles each of their files once, however often it loads.
import Module from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import vm from 'node:vm';
import { isInstalled } from '../../protocol/packages';
import { patch, type Callable } from '../../runtime/function-text';
import { adopt } from '../../runtime/realm';
import { process } from '../host/node';
import { whileLoading } from './loading';
import { commonJs as internals, WRAPPER } from './node-modules';
import { coreModule } from './outside';
import { moduleCache, registry } from './registry';

export type ImportFrom = (specifier: string, file: string, attributes: object) => Promise<unknown>;

let active: CommonJs | undefined;

/** Call before the program runs, so that its own hooks come to lie above these. */
export function followRequires(): void {
  patch(
    Module,
    '_load',
    (original) =>
      function (...args) {
        const [specifier, parent] = args as [unknown, Module | undefined];
        if (!active || typeof specifier !== 'string' || !parent?.filename)
          return Reflect.apply(original, this, args);
        return active.load(specifier, parent, () => Reflect.apply(original, this, args));
      },
  );
  patch(
    Module.prototype,
    '_compile',
    (original) =>
      function (...args) {
        const [text, file, format = 'commonjs'] = args as [string, string, string?];
        const run = isInstalled(file) && format === 'commonjs' && active?.compile(file, text);
        if (active) registry.loads++;
        if (!run) return Reflect.apply(original, this, args);
        const module = this as Module;
        const given = [module.exports, requireOf(module), module, file, path.dirname(file)];
        return Reflect.apply(run, module.exports, given);
      },
  );
}

/** From now on. */
export const takeOverCommonJs = (importFrom: ImportFrom): CommonJs =>
  (active = new CommonJs(importFrom));

export class CommonJs {
  private readonly compiled = new Map<string, { text: string; run: Callable | undefined }>();
  private readonly resolved = new Map<string, string>();

  constructor(private readonly importFrom: ImportFrom) {}

  /** Nothing if it is not CommonJS. */
  compile(file: string, text: string): Callable | undefined {
    const known = this.compiled.get(file);
    if (known?.text === text) return known.run;
    let run: Callable | undefined;
    try {
      run = vm.compileFunction(text, WRAPPER, {
        filename: file,
        importModuleDynamically: (specifier, _, attributes) =>
          this.importFrom(specifier, file, attributes) as Promise<vm.Module>,
      }) as Callable;
    } catch {
      // Node has the words for it, or takes it for an ES module.
    }
    this.compiled.set(file, { text, run });
    return run;
  }

  load(specifier: string, parent: Module, run: () => unknown): unknown {
    if (Module.isBuiltin(specifier)) return coreModule(run());
    const siblings = registry.siblingsOf(parent);
    const isFromPackage = isInstalled(parent.filename);
    const isInside = isFromPackage && specifier[0] === '.' && !specifier.endsWith('.node');
    const file = isInside && !siblings ? parent.filename : this.resolve(specifier, parent);
    // Two copies of a package must not mix.
    const sibling = file && siblings?.get(file);
    if (sibling) return sibling.exports;
    if (!file || !(isInstalled(file) || file.endsWith('.node'))) return run();

    const from = isFromPackage ? registry.at(parent.filename) : undefined;
    const found = isInside ? from! : registry.enter(file, from);
    found.hasAddon ||= file.endsWith('.node');
    const exports = !isInside && moduleCache[file] ? run() : whileLoading(found, run);
    found.isHeldByNode ||= types.isModuleNamespaceObject(exports);
    return exports;
  }

  private resolve(specifier: string, parent: Module): string | undefined {
    const key = `${parent.path}\0${specifier}`;
    try {
      const file = this.resolved.get(key) ?? internals._resolveFilename(specifier, parent, false);
      this.resolved.set(key, file);
      return file;
    } catch {
      // Loading it will say why.
      return undefined;
    }
  }
}

function requireOf(module: Module): unknown {
  const { require, resolve, paths } = {
    require: (specifier: string) => module.require(specifier),
    resolve: (specifier: string, options?: object) =>
      internals._resolveFilename(specifier, module, false, options),
    paths: (specifier: string) => internals._resolveLookupPaths(specifier, module),
  };
  return Object.assign(adopt(require), {
    resolve: Object.assign(adopt(resolve), { paths: adopt(paths) }),
    main: process.mainModule,
    extensions: internals._extensions,
    cache: moduleCache,
  });
}
