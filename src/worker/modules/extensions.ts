// `require.extensions`: a program's handlers see a workspace module load, and may change it.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { withoutMark } from '../../protocol/source-text';
import { patch } from '../../runtime/function-text';
import { adopt } from '../../runtime/realm';
import { mayHookRequire } from '../packages/es-loader';
import { commonJs, isHook, markUnhooked, type ExtensionHandler } from '../packages/node-modules';

const { readFileSync, existsSync } = fs;
const { _extensions: handlers } = commonJs;
const COMPILED = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];

type Compiling = Module & { _compile(text: string, file: string): unknown };

/** The modules that are with a handler, and how Gloss runs each. */
const handedOver = new WeakMap<object, () => void>();

const compileFile: ExtensionHandler = adopt((module: Module, file: string) =>
  (module as Compiling)._compile(readFileSync(file, 'utf8'), file),
);

let hasRegistered = false;

export const usesTypeScript = (): boolean => hasRegistered;

/** As tsx does, so that packages look for such files too. */
export function registerTypeScript(): void {
  hasRegistered = true;
  for (const extension of COMPILED) handlers[extension] ??= compileFile;
}

/** The handler of a file, if the program has had a say in it. */
export function hookFor(file: string): ExtensionHandler | undefined {
  const handler = handlers[path.extname(file)] ?? handlers['.js'];
  const isHooked = handler && (isHook(handler) || isHook((Module.prototype as Compiling)._compile));
  const isLoaded = mayHookRequire() && /\.c?js$/.test(file);
  return (isHooked || isLoaded) && existsSync(file) ? handler : undefined;
}

/** `run` is called if the file's text comes through unchanged. Any other text is Node's to run. */
export function throughHook(hook: ExtensionHandler, module: Module, run: () => void): void {
  handedOver.set(module, run);
  try {
    hook.call(handlers, module, module.filename);
  } catch (error) {
    // Gloss can require an ES module where this Node cannot.
    const isRefused = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_REQUIRE_ESM';
    if (!isRefused || !handedOver.has(module)) throw error;
    run();
  } finally {
    handedOver.delete(module);
  }
}

export function serveExtensions(): void {
  // A compiler that Node has preloaded would only do what Gloss does.
  for (const handler of [compileFile, ...COMPILED.flatMap((each) => handlers[each] ?? [])])
    markUnhooked(handler);
  patch(
    Module.prototype,
    '_compile',
    (original) =>
      function (...args) {
        const module = this as Module;
        const run = handedOver.get(module);
        handedOver.delete(module);
        const isAsWritten =
          run &&
          withoutMark(String(args[0])) === withoutMark(readFileSync(module.filename, 'utf8'));
        return isAsWritten ? run() : Reflect.apply(original, this, args);
      },
  );
}
