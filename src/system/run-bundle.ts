// Runs one of Gloss's bundles from V8's code cache, which spares a start the parsing of all of it.
import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Script, type Context } from 'node:vm';
import { stateFolder } from './state-folder';

/** Restricted mode, or a home that cannot be written, only costs the time. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** V8 takes a cache only under the flags that it was made with, and knows a source only by its length. */
function cacheFileOf(filename: string): string {
  const { mtimeMs, size } = statSync(filename);
  const flags = process.execArgv.filter((flag) => flag.startsWith('--'));
  let hash = 0;
  for (const character of [filename, process.execPath, process.version, ...flags].join())
    hash = (Math.imul(hash, 31) + character.codePointAt(0)!) >>> 0;
  return join(stateFolder('cache'), [basename(filename), size, mtimeMs, hash].join('-'));
}

/** `given` are its free names. Once a program runs, the cache's files would count as that program's. */
export function runBundle(
  filename: string,
  given: object,
  context: Context,
  mayCache: boolean,
): void {
  const file = mayCache ? attempt(() => cacheFileOf(filename)) : undefined;
  const cachedData = file === undefined ? undefined : attempt(() => readFileSync(file));
  const code = `(function(${Object.keys(given).join()}){${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(code, { filename, cachedData });
  const start = script.runInContext(context) as (...values: unknown[]) => void;
  // The bundle may put guards around the file system, or go on to run a program.
  if (file !== undefined && (!cachedData || script.cachedDataRejected))
    attempt(() => {
      // V8 does not check a cache, so none may be seen half written.
      writeFileSync(`${file}.${process.pid}`, script.createCachedData(), { mode: 0o600 });
      renameSync(`${file}.${process.pid}`, file);
    });
  start(...Object.values(given));
}
