// The entry of the chart bundle.
import { parse, View, type Loader, type Spec } from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { compile, type TopLevelSpec } from 'vega-lite';
import { chartTheme } from './chart-theme';

export interface Chart {
  element: HTMLElement;
  problems: string[];
  dispose(): void;
}

interface Size {
  width: number;
  height: number;
}

const MARGIN = 32;
const CONTROL_HEIGHT = 28;
const CHARACTER_WIDTH = 8;
const NO_ADDRESSES = 'A chart loads nothing from an address. Give its data as data.values.';

/** One view fills the panel, unless it has a size of its own. Vega-Lite cannot fit several. */
function fitted(spec: Record<string, unknown>, room: Size): Record<string, unknown> {
  const channels = Object.keys(spec.encoding ?? {});
  const isFaceted = ['row', 'column', 'facet'].some((channel) => channels.includes(channel));
  if (isFaceted || !('mark' in spec || 'layer' in spec)) return spec;
  const controls = Array.isArray(spec.params) ? spec.params.filter((each) => each?.bind).length : 0;
  const width = Math.max(200, room.width - MARGIN);
  const free = room.height - MARGIN - controls * CONTROL_HEIGHT;
  const size: Size = { width, height: Math.max(150, Math.min(free, Math.round(width * 0.75))) };
  const open = (['width', 'height'] as const).filter(
    (side) => (spec[side] ?? 'container') === 'container',
  );
  if (open.length === 0) return spec;
  const type = open.length === 2 ? 'fit' : open[0] === 'width' ? 'fit-x' : 'fit-y';
  const sides = Object.fromEntries(open.map((side) => [side, size[side]]));
  return { autosize: { type, contains: 'padding' }, ...spec, ...sides };
}

/** Whether the labels of a discrete x axis may not fit side by side. Vega never tilts them itself. */
function isCrowded(spec: Record<string, unknown>, room: Size): boolean {
  const { data, encoding } = spec as {
    data?: { values?: (Record<string, unknown> | null)[] };
    encoding?: { x?: { field?: string } };
  };
  const field = encoding?.x?.field;
  if (field === undefined || !Array.isArray(data?.values)) return true;
  const labels = [...new Set(data.values.map((row) => String(row?.[field])))];
  const band = (room.width * 0.7) / labels.length;
  return labels.some((label) => (label.length + 1) * CHARACTER_WIDTH > band);
}

/** A control's `element` is a selector, with which it could settle in the panel's own parts. */
function confineControls(scope: Pick<Spec, 'signals' | 'marks'>): void {
  for (const signal of scope.signals ?? []) {
    if ('bind' in signal && signal.bind) Reflect.deleteProperty(signal.bind, 'element');
  }
  for (const mark of scope.marks ?? []) if (mark.type === 'group') confineControls(mark);
}

function tooltipText(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  return Object.entries(value)
    .map(([name, each]) => `${name}: ${String(each)}`)
    .join('\n');
}

/** Draws into an element that is not yet in the page, so that the last chart stays until then. */
export async function drawChart(given: Record<string, unknown>, room: Size): Promise<Chart> {
  const problems = new Set<string>();
  const refuse = (): Promise<never> => Promise.reject(new Error(NO_ADDRESSES));
  const refuseData = (): Promise<never> => {
    problems.add(NO_ADDRESSES);
    return refuse();
  };
  // Links and images go through `sanitize`.
  const loader: Loader = { load: refuseData, http: refuseData, file: refuseData, sanitize: refuse };

  const sized = fitted(structuredClone(given), room) as unknown as TopLevelSpec;
  const { spec } = compile(sized, { config: chartTheme(room.width, isCrowded(given, room)) });
  confineControls(spec);
  const element = document.createElement('div');
  // The interpreter walks expressions as trees, since the page's policy allows no eval.
  const view = new View(parse(spec, undefined, { ast: true }), {
    expr: expressionInterpreter,
    loader,
    renderer: 'svg',
    hover: true,
    tooltip: (_handler, _event, _item, value) => (element.title = tooltipText(value)),
  });
  // Vega logs what fails while it runs, and carries on.
  Object.assign(view, { error: (error: unknown) => problems.add(String(error)) });
  await view.initialize(element).runAsync();
  return { element, problems: [...problems], dispose: () => view.finalize() };
}
