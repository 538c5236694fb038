// Has the modules that Node loads itself instrumented, after whatever the project's loaders make of them.
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { CHILD_LOADER } from '../../protocol/child-loader';
import type { TestPlan } from '../../protocol/test-messages';
import type { TestProcess } from './test-process';

const HOOKS = pathToFileURL(path.join(__dirname, 'test-hooks.js')).href;

const commonJs = Module as unknown as {
  _extensions: Record<string, unknown>;
  _resolveFilename(specifier: string, ...rest: unknown[]): string;
  prototype: { _compile(code: string, file: string, format?: string): unknown };
};

/** `exported` says which of the hooks, and under which names. */
function register(exported: string, data?: TestPlan['unsaved']): void {
  const module = `export { ${exported} } from ${JSON.stringify(HOOKS)}`;
  const { noDeprecation } = process;
  // Node 26 would rather have `registerHooks`, which Node 20 lacks.
  Reflect.set(process, 'noDeprecation', true);
  Module.register(`data:text/javascript,${encodeURIComponent(module)}`, { data });
  Reflect.set(process, 'noDeprecation', noDeprecation);
}

/** Call before the project's loaders are there. */
export function beforeLoaders(tests: TestProcess, { unsaved, file: testFile }: TestPlan): void {
  if (Object.keys(unsaved).length) register('initialize, resolve, loadUnsaved as load', unsaved);
  const { _resolveFilename: resolve } = commonJs;
  // It may never have been saved.
  commonJs._resolveFilename = (specifier, ...rest) =>
    specifier === testFile ? testFile : resolve.call(commonJs, specifier, ...rest);
  const { _compile: compile } = commonJs.prototype;
  commonJs.prototype._compile = function (code, file, ...rest) {
    // What an ES module imports passes no hook if `require` loads it. A runner then imports it.
    if (
      file === testFile &&
      (rest[0] === 'module' || (!rest[0] && /^(import|export)\s/m.test(code))) &&
      (this as unknown) !== process.mainModule
    )
      throw Object.assign(new Error(`${file} is an ES module.`), { code: 'ERR_REQUIRE_ESM' });
    try {
      return compile.call(this, tests.instrument(file, code), file, ...rest);
    } catch (error) {
      // A stack is mapped when it is first read, and a runner may build the file anew before that.
      void (error as Error | undefined)?.stack;
      throw error;
    }
  };
}

/** And once they are. TypeScript that none of them takes is compiled as for any child of Gloss's. */
export function afterLoaders(tests: TestProcess, { file }: TestPlan): void {
  const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`;
  const hasLoader =
    '.ts' in commonJs._extensions || /--(import|(experimental-)?loader)\b/.test(flags);
  if (!hasLoader && /\.([cm]?tsx?|jsx)$/.test(file))
    createRequire(__filename)(path.join(__dirname, CHILD_LOADER));
  register('loadInstrumented as load');
  tests.loading();
}
