// Node's hooks for the ES modules of a test run. They run in a thread of their own.
import { existsSync } from 'node:fs';
import Module, { type InitializeHook, type LoadHook, type ResolveHook } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { chunkIdIn } from '../protocol/instrumented';
import { isInstalled } from '../protocol/packages';
import { TEST_PIPES, type TestPlan } from '../protocol/test-messages';
import { Pipe } from './shared/pipe';
import { serveUnsaved, unsaved } from './shared/unsaved';

const pipe = new Pipe(TEST_PIPES.hooks);

const fileOf = (address: string): string =>
  address.startsWith('file:') ? fileURLToPath(address) : '';

export const initialize: InitializeHook<TestPlan['unsaved']> = (texts) => {
  unsaved.texts = texts;
  serveUnsaved();
};

/** For a file that has never been saved. */
export const resolve: ResolveHook = (specifier, context, next) => {
  const isNew = fileOf(specifier) in unsaved.texts && !existsSync(fileOf(specifier));
  return isNew ? { url: specifier, shortCircuit: true } : next(specifier, context);
};

/** It lies beneath the project's loaders. */
export const loadUnsaved: LoadHook = async (address, context, next) => {
  const file = fileOf(address);
  const source = unsaved.texts[file]?.text;
  if (source === undefined) return next(address, context);
  // Node tells a format by the source, and reads the file only if it is given none.
  const loaded = await next(address, { ...context, source } as typeof context);
  const isLeftToRequire = loaded.format === 'commonjs' && existsSync(file);
  return { ...loaded, source: isLeftToRequire ? undefined : source };
};

/** And this above them. */
export const loadInstrumented: LoadHook = async (address, context, next) => {
  const file = fileOf(address);
  const loaded = await next(address, context);
  const { source, format = '' } = loaded;
  const isOwn = file && !isInstalled(file) && path.dirname(file) !== __dirname;
  if (!isOwn || !source || !format || !/^(module|commonjs|json)/.test(format)) return loaded;
  let code = typeof source === 'string' ? source : new TextDecoder().decode(source);
  if (chunkIdIn(code) !== undefined) return loaded;
  if (format.endsWith('-typescript'))
    code = (Reflect.get(Module, 'stripTypeScriptTypes') as (code: string) => string)(code);
  const made = pipe.ask('instrument', { file, code });
  if (made === undefined) return loaded;
  return { ...loaded, format: format.replace('-typescript', '') as 'module', source: made };
};
