// The parts of Node's CommonJS loader that programs patch, and whether one has.
import Module from 'node:module';
import { compiledText, originalOf } from '../../runtime/function-text';
import { bindingOf } from '../host/bindings';
import { process } from '../host/node';

export type ExtensionHandler = (module: Module, file: string) => unknown;

export const commonJs = Module as unknown as {
  _load(specifier: string, parent: Module, isMain: boolean): unknown;
  _resolveFilename(specifier: string, parent: Module, isMain: boolean, options?: object): string;
  _resolveLookupPaths(specifier: string, parent: Module): string[] | null;
  _nodeModulePaths(folder: string): string[];
  _extensions: Record<string, ExtensionHandler | undefined>;
};

/** The parameters of the function that Node wraps a module in. */
export const WRAPPER = ['exports', 'require', 'module', '__filename', '__dirname'];

const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`
  // Gloss adds these for Yarn, whose hooks only find files.
  .replace(/--require \S*.*?\.pnp\.cjs|--import data:\S+pnp\.loader\S+/g, '');

export const hasPreloads = /(^|\s)(-r|--require|--import|--(experimental-)?loader)\b/.test(flags);

const unhooked = new WeakSet<object>();
const loaderText = hasPreloads
  ? String(bindingOf('natives')?.['internal/modules/cjs/loader'])
  : undefined;
for (const each of [
  commonJs._load,
  commonJs._resolveFilename,
  Module.prototype.require,
  Reflect.get(Module.prototype, '_compile') as object,
  ...Object.values(commonJs._extensions),
]) {
  if (each && (loaderText?.includes(compiledText(each)) ?? true)) unhooked.add(each);
}

export const markUnhooked = (handler: object): void => void unhooked.add(handler);

/** Whether a program has put this where a function of Node's loader was. */
export const isHook = (value: object): boolean => !unhooked.has(originalOf(value));
