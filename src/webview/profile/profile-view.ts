// A flame graph, and under it the functions that took the longest. Both lead to their lines.
import flamegraph from 'd3-flame-graph';
import { select } from 'd3-selection';
import type { FlameFrame, ProfiledFunction, ShownProfile } from '../../protocol/picture-messages';
import { element } from '../element';
import { askFunction, askProfileFile } from '../host';
import type { View } from '../view';

const LISTED = 30;

const inWords = (milliseconds: number): string =>
  `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;

function colourOf({ isOwn, place }: ProfiledFunction): string {
  const hue = isOwn ? 'charts-yellow' : place ? 'charts-blue' : 'descriptionForeground';
  return `color-mix(in srgb, var(--vscode-${hue}) 38%, var(--vscode-editor-background))`;
}

function link(text: string, act: () => void): HTMLElement {
  const button = element('button', { class: 'link' }, text);
  button.addEventListener('click', act);
  return button;
}

function tableOf(functions: readonly ProfiledFunction[]): HTMLElement {
  const rows = [...functions.entries()]
    .filter(([index, { total }]) => index > 0 && total > 0)
    .sort(([, a], [, b]) => b.self - a.self)
    .slice(0, LISTED)
    .map(([index, { name, place, self, total }]) => {
      const cells = [
        inWords(self),
        inWords(total),
        name,
        place && link(place, () => askFunction(index)),
      ];
      return element('tr', {}, ...cells.map((cell) => element('td', {}, cell)));
    });
  const head = ['In itself', 'In all', 'Function', 'Place'].map((text) => element('th', {}, text));
  return element('table', {}, element('tr', {}, ...head), ...rows);
}

export function profileView({ title, functions, root }: ShownProfile): View {
  const graph = element('div', { class: 'flame-graph' });
  const whole = element(
    'section',
    { class: 'profile' },
    element(
      'header',
      {},
      element('span', { class: 'name' }, title),
      element('span', { class: 'place' }, `${inWords(root.value)} of work`),
      link('Open .cpuprofile', askProfileFile),
    ),
    element(
      'p',
      { class: 'notice' },
      'Click a frame to zoom in and go to its line. Yellow is your code, and blue is packages.',
    ),
    graph,
    tableOf(functions),
  );
  const nameOf = ({ of }: FlameFrame): string => (of ? functions[of]!.name : 'all');
  const chart = flamegraph<FlameFrame>()
    .cellHeight(18)
    .minFrameSize(1)
    .transitionDuration(0)
    .inverted(true)
    .resetHeightOnZoom(true)
    .getName(({ data }) => nameOf(data))
    .label(({ data }) => `${nameOf(data)}  ${inWords(data.value)}  ${functions[data.of]!.place}`)
    .color(({ data }) => colourOf(functions[data.of]!))
    .onClick(({ data }) => askFunction(data.of));
  let width = 0;
  const sizes = new ResizeObserver(() => {
    const isDrawn = width > 0;
    if (!graph.clientWidth || graph.clientWidth === width) return;
    chart.width((width = graph.clientWidth));
    if (isDrawn) chart.update();
    else select(graph).datum(root).call(chart);
  });
  sizes.observe(graph);
  return {
    element: whole,
    dispose() {
      sizes.disconnect();
      whole.remove();
    },
  };
}
