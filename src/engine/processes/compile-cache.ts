// Keeps compiled modules on disk, so that a new worker gets a project's unchanged files at once.
// It holds nothing that cannot be made again, so any failure here only means compiling.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readdir, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type {
  Compiled,
  CompileRequest,
  TypeAnswer,
  TypedFile,
  TypeFacts,
} from '../../protocol/compiler-messages';
import type { Instrumented, InstrumentRequest } from '../../protocol/instrumented';
import { stateFolder } from '../../system/state-folder';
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

function fileFor(request: object): string | undefined {
  if (cache === undefined) cache = open();
  if (!cache) return undefined;
  const key = createHash('sha256')
    .update(cache.build + JSON.stringify(request))
    .digest('hex');
  return path.join(cache.folder, key.slice(0, 32));
}

/** A place in the cache. */
export class CacheSlot<Entry> {
  private readonly file: string | undefined;

  constructor(request: object) {
    this.file = fileFor(request);
  }

  read(): Entry | undefined {
    try {
      return this.file ? (JSON.parse(readFileSync(this.file, 'utf8')) as Entry) : undefined;
    } catch {
      // There is none, or one that was cut short and is no JSON.
      return undefined;
    }
  }

  write(entry: Entry): void {
    const { file } = this;
    if (!file) return;
    const isSweepDue = parseInt(file.slice(-6), 16) % WRITES_A_SWEEP === 0;
    writeFile(file, JSON.stringify(entry), { mode: 0o600 })
      .then(() => (isSweepDue ? sweep(path.dirname(file)) : undefined))
      .catch(() => {});
  }
}

/** `make` gives the entry, and whether it may be kept. */
async function cached<Entry>(
  request: object,
  make: () => Promise<[Entry, boolean]>,
  isCurrent: (entry: Entry) => boolean = () => true,
): Promise<Entry> {
  const slot = new CacheSlot<Entry>(request);
  const known = slot.read();
  if (known !== undefined && isCurrent(known)) return known;
  const [entry, mayKeep] = await make();
  if (mayKeep) slot.write(entry);
  return entry;
}

export const compileCached = (
  compiler: CompilerProcess,
  request: CompileRequest,
): Promise<Compiled> =>
  cached(request, async () => [await compiler.call('compile', request), true]);

export const instrumentCached = async (
  compiler: CompilerProcess,
  request: InstrumentRequest,
): Promise<Instrumented | null> =>
  cached(request, async () => [(await compiler.call('instrument', request)) ?? null, true]);

/** Without this, a project with decorators would load TypeScript at every start. */
export async function typeFactsCached(
  compiler: CompilerProcess,
  request: TypedFile,
  options: object,
): Promise<TypeAnswer<TypeFacts>> {
  const entry = await cached(
    { request, options },
    async () => {
      const found = await compiler.call('typeFacts', request);
      const stamps = found.inputs.map((file) => ({ file, ...stampOf(file) }));
      return [{ found, stamps }, found.isComplete && !stamps.some(({ isFresh }) => isFresh)];
    },
    ({ stamps }) => stamps.every(({ file, id }) => stampOf(file).id === id),
  );
  return entry.found;
}
