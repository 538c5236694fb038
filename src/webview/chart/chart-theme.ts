import type { Config } from 'vega-lite';

/** The editor's theme, as it is now. A specification's own `config` wins over it. */
export function chartTheme(width: number, isCrowded: boolean): Config {
  const style = getComputedStyle(document.documentElement);
  const read = (name: string): string => style.getPropertyValue(`--vscode-${name}`).trim();
  const text = read('editor-foreground');
  const line = read('descriptionForeground');
  // The theme's orange is a translucent highlight, and five colours are too few.
  const themed = ['blue', 'yellow', 'green', 'red', 'purple'].map((hue) => read(`charts-${hue}`));
  const category = [...themed, '#2aa7a0', '#e377c2', '#f58518', '#9d755d', '#8c8c8c'];
  const labels = { labelColor: text, titleColor: text, labelFontSize: 11, titleFontSize: 12 };
  return {
    background: 'transparent',
    font: read('font-family'),
    view: { stroke: null },
    mark: { color: category[0] },
    text: { color: text },
    rule: { color: text },
    title: { color: text, subtitleColor: line, fontSize: 14, fontWeight: 600, limit: width * 0.8 },
    axis: { ...labels, domainColor: line, tickColor: line, gridColor: line, gridOpacity: 0.2 },
    axisXDiscrete: { labelAngle: isCrowded ? -35 : 0, labelOverlap: true },
    legend: labels,
    header: labels,
    range: { category },
  };
}
