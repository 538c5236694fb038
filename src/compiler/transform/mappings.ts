import remapping from '@jridgewell/remapping';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { LineIndex, SCRIPT_BREAKS } from '../../protocol/line-index';

/** One set of mappings for several steps, the last step first. Nothing if no step moved anything. */
export function joinMappings(steps: readonly (string | undefined)[]): string | undefined {
  const moving = steps.filter((mappings) => mappings !== undefined);
  if (moving.length < 2) return moving[0];
  const maps = moving.map((mappings) => ({
    version: 3 as const,
    sources: ['source'],
    names: [],
    mappings,
  }));
  return remapping(maps, () => null, true).mappings as string;
}

/** From offsets in some code to offsets in its source. */
export function offsetsThrough(
  mappings: string | undefined,
  code: string,
  source: string,
): (offset: number) => number | undefined {
  if (mappings === undefined) return (offset) => offset;
  const map = new TraceMap({ version: 3, sources: [''], names: [], mappings });
  const from = new LineIndex(code, SCRIPT_BREAKS);
  const to = new LineIndex(source, SCRIPT_BREAKS);
  return (offset) => {
    const { line, column } = from.positionAt(offset);
    const original = originalPositionFor(map, { line, column: column - 1 });
    return original.line === null ? undefined : to.offsetAt(original.line, original.column + 1);
  };
}
