// Keeps compiled modules on disk, so that a new worker gets a project's unchanged files at once.
// It holds nothing that cannot be made again, so any failure here only means compiling.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readdir, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Compiled, CompileRequest } from '../../protocol/compiler-messages';
import { stateFolder } from '../state-folder';
import { stampOf } from '../text/read-text';
import type { CompilerProcess } from './compiler-process';

const MAX_BYTES = 200 * 2 ** 20;
const MAX_AGE_MS = 14 * 24 * 3600_000;
/** On average, one write in this many clears old entries away. */
const WRITES_A_SWEEP = 500;

let cache: { folder: string; build: string } | null | undefined;

function open(): typeof cache {
  try {
    return { folder: stateFolder('cache'), build: stampOf(path.join(__dirname, 'compiler.js')).id };
  } catch {
    return null;
  }
}

async function sweep(folder: string): Promise<void> {
  const entries: { file: string; size: number; mtimeMs: number }[] = [];
  for (const name of await readdir(folder)) {
    const file = path.join(folder, name);
    const { size, mtimeMs } = await stat(file);
    entries.push({ file, size, mtimeMs });
  }
  let total = 0;
  for (const { file, size, mtimeMs } of entries.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    if ((total += size) > MAX_BYTES || Date.now() - mtimeMs > MAX_AGE_MS)
      await rm(file, { force: true });
  }
}

export async function compileCached(
  compiler: CompilerProcess,
  request: CompileRequest,
): Promise<Compiled> {
  if (cache === undefined) cache = open();
  if (!cache) return compiler.call('compile', request);
  const { folder, build } = cache;
  const key = createHash('sha256')
    .update(build + JSON.stringify(request))
    .digest('hex');
  const file = path.join(folder, key.slice(0, 32));
  try {
    // An entry that was cut short is no JSON.
    return JSON.parse(readFileSync(file, 'utf8')) as Compiled;
  } catch {
    const compiled = await compiler.call('compile', request);
    const isSweepDue = parseInt(key.slice(-6), 16) % WRITES_A_SWEEP === 0;
    writeFile(file, JSON.stringify(compiled), { mode: 0o600 })
      .then(() => (isSweepDue ? sweep(folder) : undefined))
      .catch(() => {});
    return compiled;
  }
}
