// Finds and compiles TypeScript for a process or a thread that a program has started.
import { createHash } from 'node:crypto';
import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import type { StandaloneRequest } from '../../../protocol/compiler-messages';
import { stateFolder } from '../../../system/state-folder';
import { Configuration } from '../../project/configuration';
import { traitsOf } from '../../project/traits';
import { readText, stampOf } from '../../text/read-text';

export const EXTENSIONS = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];
const COMPILER = path.join(__dirname, 'lower.js');

const configuration = new Configuration(() => {});

export const isCompiled = (file: string): boolean => EXTENSIONS.includes(path.extname(file));

export const isModule = (file: string): boolean => configuration.formatOf(file) === 'module';

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The file that TypeScript would take a path or an alias for. */
export function findSource(specifier: string, from: string): string | undefined {
  const isPath = /^\.\.?([\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
  const targets = isPath
    ? [path.resolve(path.dirname(from), specifier)]
    : (configuration.tsconfigOf(from)?.aliasesOf(specifier) ?? []);
  const endings = ['.ts', '.tsx', '.js', '.jsx', '.json'];
  return targets
    .flatMap((target) => [
      target.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'),
      target.replace(/\.js$/, '.tsx'),
      target,
      ...[target, path.join(target, 'index')].flatMap((stem) => endings.map((each) => stem + each)),
    ])
    .find(isFile);
}

function cacheFileOf(request: StandaloneRequest): string {
  const key = createHash('sha256').update(stampOf(COMPILER).id + JSON.stringify(request));
  return path.join(stateFolder('cache'), key.digest('hex').slice(0, 32));
}

/** TypeScript takes long to load, so what it makes is kept with the worker's compiled modules. */
export function compileSource(file: string, format: StandaloneRequest['format']): string {
  const { text } = readText(file);
  const { dialect, isStrict } = traitsOf({ file, language: undefined }, text, configuration);
  const request = { file, text, dialect, isStrict, format };
  try {
    return readFileSync(cacheFileOf(request), 'utf8');
  } catch {
    // It has not been compiled before.
  }
  const { compileStandalone } = createRequire(__filename)(COMPILER) as {
    compileStandalone(request: StandaloneRequest): string;
  };
  const code = compileStandalone(request);
  try {
    const cached = cacheFileOf(request);
    const partial = `${cached}.${process.pid}-${threadId}`;
    writeFileSync(partial, code, { mode: 0o600 });
    renameSync(partial, cached);
  } catch {
    // It will be compiled again.
  }
  return code;
}
