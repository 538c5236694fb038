// Asks the engine what specifiers mean and what modules hold, and keeps what it has sent ahead.
import type { IdentifiedChunk } from '../../protocol/compiler-messages';
import type { LoadedSource, ModuleName, Resolution } from '../../protocol/worker-messages';
import { ask } from '../../runtime/channel';
import { isBuiltin } from './packages';

const resolutions = new Map<string, Resolution>();
const chunksAhead = new Map<string, IdentifiedChunk>();

const keyOf = (...parts: (string | undefined)[]): string => parts.join('\0');

/** Counts the evaluations. What has failed, or was looked up, in one is tried again in the next. */
export const evaluations = { count: 0 };

/** Files may have been made, changed or removed. */
export function forgetResolutions(): void {
  evaluations.count++;
  resolutions.clear();
  chunksAhead.clear();
}

export function load(
  { file, query }: ModuleName,
  kind: 'source' | 'json',
  mustRun: boolean,
  transformed?: string,
): LoadedSource {
  const chunk = chunksAhead.get(keyOf(file, query));
  if (
    chunk &&
    chunksAhead.delete(keyOf(file, query)) &&
    transformed === undefined &&
    kind === 'source'
  )
    return { chunk };
  const { ahead, ...source } = ask('load', { file, query, kind, mustRun, transformed });
  for (const { specifier, from, found } of ahead?.resolutions ?? [])
    resolutions.set(keyOf('import', from.file, from.query, specifier), found);
  for (const each of ahead?.chunks ?? []) chunksAhead.set(keyOf(each.file, each.query), each);
  return source;
}

export function resolve(
  specifier: string,
  { file: from, query }: ModuleName,
  mode: 'import' | 'require',
): Resolution {
  if (isBuiltin(specifier) || /^(node|data):/.test(specifier)) return { kind: 'package' };
  const key = keyOf(mode, from, query, specifier);
  const found = resolutions.get(key) ?? ask('resolve', { specifier, from, query, mode });
  if (found.file !== undefined) resolutions.set(key, found);
  return found;
}
