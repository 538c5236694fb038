// Sums a .cpuprofile's samples by call path and by function.
import type { Profiler } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import type { FlameFrame } from '../../../protocol/picture-messages';

/** A frame with a smaller share of the run could not be seen. */
const SMALLEST_SHARE = 1 / 5000;

const OVERHEAD = '(loading modules, and Gloss)';

export interface TimedFunction {
  name: string;
  file?: string;
  line: number;
  column: number;
  self: number;
  total: number;
}

export interface Timings {
  /** The first is the whole run. */
  functions: TimedFunction[];
  root: FlameFrame;
}

/** In milliseconds, by node. A sample lasts until the next. */
function selfTimesOf({ samples = [], timeDeltas = [] }: Profiler.Profile): Map<number, number> {
  const times = new Map<number, number>();
  for (const [at, id] of samples.entries())
    times.set(id, (times.get(id) ?? 0) + Math.max(0, timeDeltas[at + 1] ?? 0) / 1000);
  return times;
}

function functionOf({ callFrame }: Profiler.ProfileNode): TimedFunction {
  const { functionName, url, lineNumber, columnNumber } = callFrame;
  const file = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  // Each top-level statement runs as a function with no name of its own.
  const isNameless = !functionName || functionName === 'module.exports';
  return {
    name: isNameless ? (file ? `(line ${lineNumber + 1})` : '(anonymous)') : functionName,
    file,
    line: lineNumber + 1,
    column: columnNumber + 1,
    self: 0,
    total: 0,
  };
}

export function readProfile(profile: Profiler.Profile): Timings {
  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const selfTimes = selfTimesOf(profile);
  const functions: TimedFunction[] = [];
  const indices = new Map<string, number>();
  const onPath = new Set<number>();

  function indexOf(node: Profiler.ProfileNode): number {
    const { functionName, url, lineNumber, columnNumber } = node.callFrame;
    const key = [functionName, url, lineNumber, columnNumber].join();
    if (!indices.has(key)) indices.set(key, functions.push(functionOf(node)) - 1);
    return indices.get(key)!;
  }

  /** The nodes of one function under one caller are one frame. */
  function frameOf(of: number, same: Profiler.ProfileNode[]): FlameFrame {
    const callees = new Map<number, Profiler.ProfileNode[]>();
    for (const child of same.flatMap(({ children = [] }) => children.map((id) => nodes.get(id)!)))
      if (child.callFrame.functionName !== '(idle)')
        callees.set(indexOf(child), [...(callees.get(indexOf(child)) ?? []), child]);
    const isOutermost = !onPath.has(of);
    onPath.add(of);
    const children = Array.from(callees, ([index, each]) => frameOf(index, each));
    if (isOutermost) onPath.delete(of);
    const self = same.reduce((sum, { id }) => sum + (selfTimes.get(id) ?? 0), 0);
    const value = children.reduce((sum, child) => sum + child.value, self);
    functions[of]!.self += self;
    if (isOutermost) functions[of]!.total += value;
    return { of, value, children: children.sort((a, b) => b.value - a.value) };
  }

  const whole = frameOf(indexOf(profile.nodes[0]!), [profile.nodes[0]!]);
  const { self } = functions[0]!;
  const of = functions.push({ name: OVERHEAD, line: 0, column: 0, self, total: self }) - 1;
  whole.children.push({ of, value: self, children: [] });
  const pruned = (frame: FlameFrame): FlameFrame => ({
    ...frame,
    children: frame.children
      .filter(({ value }) => value > whole.value * SMALLEST_SHARE)
      .map(pruned),
  });
  return { functions, root: pruned(whole) };
}
