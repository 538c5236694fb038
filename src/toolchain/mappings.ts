import path from 'node:path';
import {
  decodedMappings,
  encodedMappings,
  presortedDecodedMap,
  TraceMap,
  type SourceMapSegment,
} from '@jridgewell/trace-mapping';
import type { SourceMap } from './vite-types';

const ONE_SOURCE = { version: 3 as const, sources: [''], names: [] };

/** A map's mappings, without those that lead to other files. */
export function mappingsInto(file: string, { mappings, sources = [] }: SourceMap): string {
  if (sources.length < 2) return mappings;
  const isOwn = sources.map((source) => path.basename(source ?? '') === path.basename(file));
  const keep = ([at, source, line, column]: readonly number[]): SourceMapSegment =>
    source !== undefined && isOwn[source] ? [at!, 0, line!, column!] : [at!];
  const lines = decodedMappings(new TraceMap({ ...ONE_SOURCE, mappings }));
  return encodedMappings(
    presortedDecodedMap({ ...ONE_SOURCE, mappings: lines.map((segments) => segments.map(keep)) }),
  );
}
