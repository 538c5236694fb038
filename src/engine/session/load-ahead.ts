// Follows a module's static imports, level by level, so that the worker gets all of them in one answer.
import { isBuiltin } from 'node:module';
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { Ahead, ModuleName, Resolution } from '../../protocol/worker-messages';

/** Reading a level keeps the host from all else, so a level is taken in pieces of this many modules. */
const PIECE = 16;
/** The answer is one message, and must not take long to write. */
const MAX_CODE = 1_500_000;

export interface Loading {
  resolve(specifier: string, from: ModuleName): Promise<Resolution>;
  /** Nothing for a module that the worker may have already, or that it had better ask for itself. */
  loadIfNew(module: ModuleName): Promise<IdentifiedChunk | undefined>;
}

export async function loadAhead(first: IdentifiedChunk, loading: Loading): Promise<Ahead> {
  const ahead: Ahead = { resolutions: [], chunks: [] };
  const seen = new Set([`${first.file}?${first.query}`]);
  const waiting = [first];
  let size = 0;

  async function follow(specifier: string, from: ModuleName): Promise<void> {
    const found = await loading.resolve(specifier, from);
    if (found.file !== undefined) ahead.resolutions.push({ from, specifier, found });
    if (found.kind !== 'source' || size > MAX_CODE) return;
    const key = `${found.file}?${found.query}`;
    if (seen.has(key)) return;
    seen.add(key);
    const chunk = await loading.loadIfNew(found);
    if (!chunk) return;
    size += chunk.code.length;
    ahead.chunks.push(chunk);
    waiting.push(chunk);
  }

  while (waiting.length) {
    const imports = waiting
      .splice(0, PIECE)
      .flatMap(({ file, query, steps }) =>
        steps.flatMap(({ import: code }) =>
          code && !isBuiltin(code.specifier) ? [[code.specifier, { file, query }] as const] : [],
        ),
      );
    // What fails here fails again when the worker asks, and is reported then.
    await Promise.allSettled(imports.map(([specifier, from]) => follow(specifier, from)));
  }
  return ahead;
}
