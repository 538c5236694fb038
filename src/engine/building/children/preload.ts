// Node preloads this in a process or a thread that a program has started, so that it runs TypeScript.
import { ChildProcess } from 'node:child_process';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';
import { forkOptions, startThread, type Parent } from '../../../protocol/child-loader';
import { compileSource, EXTENSIONS, findSource, isCompiled } from './sources';

export { load, resolve } from './hooks';

const commonJs = Module as unknown as {
  _extensions: Record<string, unknown>;
  _resolveFilename(specifier: string, parent?: Module | null, ...rest: unknown[]): string;
};

function serveRequire(): void {
  const compile = (module: { _compile(code: string, file: string): void }, file: string): void =>
    module._compile(compileSource(file, 'commonjs'), file);
  for (const extension of EXTENSIONS) commonJs._extensions[extension] = compile;
  const { _resolveFilename: original } = commonJs;
  commonJs._resolveFilename = function (specifier, parent, ...rest) {
    const from = !Module.isBuiltin(specifier) && parent?.filename;
    const found = from && isCompiled(from) && findSource(specifier, from);
    return original.call(this, found || specifier, parent, ...rest);
  };
}

function passOn(): void {
  const parent: Parent = {
    execPath: process.execPath,
    execArgv: process.execArgv,
    loader: __filename,
    usesTypeScript: () => true,
  };
  const children = ChildProcess.prototype as unknown as { spawn(options: object): unknown };
  const { spawn } = children;
  children.spawn = function (options) {
    return spawn.call(this, forkOptions(options, parent));
  };
  const Worker: typeof threads.Worker = new Proxy(threads.Worker, {
    construct: (original, args, target) =>
      startThread(args, parent, (given) =>
        Reflect.construct(original, given, target === Worker ? original : target),
      ),
  });
  Object.assign(threads, { Worker });
  Module.syncBuiltinESMExports();
}

// The thread in which Node runs the hooks loads this file too, and has no port.
if (threads.isMainThread || threads.parentPort) {
  const at = process.execArgv.indexOf(__filename);
  if (at > 0) process.execArgv.splice(at - 1, 2);
  process.setSourceMapsEnabled(true);
  serveRequire();
  passOn();
  const { noDeprecation } = process;
  // Node 26 would rather have `registerHooks`, which Node 20 lacks.
  Reflect.set(process, 'noDeprecation', true);
  Module.register(pathToFileURL(__filename));
  Reflect.set(process, 'noDeprecation', noDeprecation);
}
