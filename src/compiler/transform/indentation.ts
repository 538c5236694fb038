// Maps code that was compiled without its fence's indentation back to the fence.
import {
  decodedMappings,
  encodedMappings,
  presortedDecodedMap,
  TraceMap,
  type SourceMapSegment,
} from '@jridgewell/trace-mapping';
import { SCRIPT_BREAKS } from '../../protocol/line-index';
import { withoutIndentation } from '../../protocol/marks';

const EMPTY_MAP = { version: 3 as const, sources: [''], names: [] };

/** Takes mappings that lead to `withoutIndentation(source)`, or none for that very text, on to `source`. */
export function mappingsToIndented(source: string, mappings: string | undefined): string {
  const lines = source.split(SCRIPT_BREAKS);
  const bare = lines.map(withoutIndentation);
  const decoded =
    mappings === undefined
      ? bare.map((text, line) =>
          Array.from({ length: text.length + 1 }, (_, at): SourceMapSegment => [at, 0, line, at]),
        )
      : decodedMappings(new TraceMap({ ...EMPTY_MAP, mappings }));
  const shift = (segment: SourceMapSegment): SourceMapSegment => {
    if (segment.length === 1) return segment;
    const [at, , line, column] = segment;
    return [at, 0, line, column + (lines[line]?.length ?? 0) - (bare[line]?.length ?? 0)];
  };
  const shifted = decoded.map((segments) => segments.map(shift));
  return encodedMappings(presortedDecodedMap({ ...EMPTY_MAP, mappings: shifted }));
}
