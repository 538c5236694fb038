// Finds a stack's frames in their sources, by the maps that the dev server gives the browser's tools.
import { AnyMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import type { Location } from '../protocol/places';

const MAX_KEPT = 20;
const KEPT_MS = 2000;
const { fetch: get } = globalThis;

/** Next's webpack evaluates its modules, and has an address for their maps. */
const isEvaluatedByNext = (script: string): boolean => script.startsWith('webpack-internal:');

async function load(script: string): Promise<TraceMap | undefined> {
  if (isEvaluatedByNext(script)) {
    const response = await get(`/__nextjs_source-map?filename=${encodeURIComponent(script)}`);
    return new AnyMap((await response.json()) as never);
  }
  const text = await (await get(script)).text();
  const [, address] = [...text.matchAll(/^\/\/# sourceMappingURL=(\S+)\s*$/gm)].at(-1) ?? [];
  if (!address) return undefined;
  const inline = /^data:[^,]*base64,(.*)/.exec(address)?.[1];
  const url = inline ? script : new URL(address, script).href;
  // A content policy may forbid fetching a data: address.
  const json = inline
    ? new TextDecoder().decode(Uint8Array.from(atob(inline), (each) => each.charCodeAt(0)))
    : await (await get(url)).text();
  return new AnyMap(json, url);
}

/** A bundle keeps its address through an update, so a map is not kept for long. */
const maps = new Map<string, Promise<TraceMap | undefined>>();

function mapOf(script: string): Promise<TraceMap | undefined> | undefined {
  const isOurs = script.startsWith(`${location.origin}/`) || isEvaluatedByNext(script);
  if (!maps.has(script) && isOurs && !script.includes('node_modules') && maps.size < MAX_KEPT) {
    const loading = load(script).catch(() => undefined);
    maps.set(script, loading);
    void loading.then(() => setTimeout(() => maps.delete(script), KEPT_MS));
  }
  return maps.get(script);
}

export const locate = (frames: readonly Location[]): Promise<(Location | undefined)[]> =>
  Promise.all(
    frames.map(async ({ file, line, column }) => {
      const map = await mapOf(file);
      const found = map && originalPositionFor(map, { line, column: column - 1 });
      return found?.source
        ? { file: found.source, line: found.line, column: found.column + 1 }
        : undefined;
    }),
  );
