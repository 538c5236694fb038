// Profiles a run, and gives the profile the lines and names of the source.
import type { Profiler } from 'node:inspector';
import { pathToFileURL } from 'node:url';
import type { Location } from '../../protocol/places';
import { ask } from '../../runtime/channel';
import { cleanName, isGlossScript, locationIn } from '../../runtime/code/call-sites';
import { chunkOfScript } from '../../runtime/code/chunks';
import { Refusal } from '../../runtime/refusal';
import { post } from '../host/inspector';

const INTERVAL_MICROSECONDS = 200;

let taken: Profiler.Profile | undefined;

export function startProfile(): void {
  taken = undefined;
  post('Profiler.enable', {});
  post('Profiler.setSamplingInterval', { interval: INTERVAL_MICROSECONDS });
  post('Profiler.start', {});
}

export function stopProfile(): void {
  taken ??= post<Profiler.StopReturnType>('Profiler.stop', {})?.profile;
  post('Profiler.disable', {});
}

function locate(script: string, line: number, column: number | undefined): Location | undefined {
  const place = chunkOfScript(script)?.placeAt(line, column);
  return place
    ? (ask('locate', [{ ...place, isFunction: true }])[0] ?? undefined)
    : locationIn(script, line, column ?? 1);
}

function relocate(node: Profiler.ProfileNode): void {
  const { callFrame: frame, positionTicks = [] } = node;
  const script = frame.url;
  const found = locate(script, frame.lineNumber + 1, frame.columnNumber + 1);
  frame.functionName = cleanName(frame.functionName);
  if (!found) return;
  Object.assign(frame, {
    url: pathToFileURL(found.file).href,
    lineNumber: found.line - 1,
    columnNumber: found.column - 1,
  });
  for (const ticks of positionTicks)
    ticks.line = locate(script, ticks.line, undefined)?.line ?? found.line;
}

/** Gloss's own frames go: their time and their children pass to the nearest frame above. */
function withoutGloss(profile: Profiler.Profile): Profiler.Profile {
  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const kept = new Map<number, Profiler.ProfileNode>();
  const root = profile.nodes[0]!;
  const pending: [Profiler.ProfileNode, Profiler.ProfileNode?, boolean?][] = [[root]];
  for (const [node, parent, isUnderGloss] of pending) {
    const { url } = node.callFrame;
    // What Node does to hand a request to Gloss stands above all the rest.
    const isNodes = url.startsWith('node:') && parent === root && !!node.children;
    const isForGloss = isUnderGloss && (!url || url.startsWith('node:')) && parent === root;
    const isDropped = parent && (isGlossScript(url) || isNodes || isForGloss);
    const children = node.children ?? [];
    kept.set(node.id, isDropped ? parent : node);
    if (isDropped) parent.hitCount = (parent.hitCount ?? 0) + (node.hitCount ?? 0);
    else {
      node.children = [];
      parent?.children?.push(node.id);
    }
    for (const child of children)
      pending.push([nodes.get(child)!, isDropped ? parent : node, !!isDropped]);
  }
  const samples = profile.samples?.map((id) => kept.get(id)?.id ?? root.id);
  return { ...profile, nodes: [...new Set(kept.values())], samples };
}

export function takeProfile(): string {
  stopProfile();
  if (!taken) throw new Refusal('This Node gives Gloss no profiler.');
  const profile = withoutGloss(JSON.parse(JSON.stringify(taken)) as Profiler.Profile);
  taken = undefined;
  profile.nodes.forEach(relocate);
  return JSON.stringify(profile);
}
