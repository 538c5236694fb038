const quantile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[
    Math.min(samples.length - 1, Math.floor(samples.length * share))
  ];

const median = (samples) => quantile(samples, 0.5);

const number = (value) => (Math.abs(value) >= 100 ? value.toFixed(0) : value.toPrecision(3));

export const HEADER = [
  '| figure | Gloss: median (p95) | against | median (p95) | ratio | target | |',
  '|---|---|---|---|---|---|---|',
].join('\n');

/**
 * One line of the table. `gloss` and `peer` are samples in `unit`. With a peer, `target` bounds the
 * ratio of the medians (from below if `atLeast`); without one, it bounds Gloss's own median.
 */
export function row({ figure, unit = 'ms', gloss, against, peer, target, atLeast }) {
  const shown = (samples) =>
    `${number(median(samples))} ${unit}${samples.length > 1 ? ` (${number(quantile(samples, 0.95))})` : ''}`;
  const measured = peer ? median(gloss) / median(peer) : median(gloss);
  const goal =
    target === undefined
      ? ''
      : `${atLeast ? '≥' : '≤'} ${+target.toPrecision(3)}${peer ? '×' : ` ${unit}`}`;
  const verdict =
    target === undefined
      ? ''
      : (atLeast ? measured >= target : measured <= target)
        ? 'met'
        : 'missed';
  const comparison = peer ? [against, shown(peer), `${measured.toPrecision(2)}×`] : ['', '', ''];
  return `| ${[figure, shown(gloss), ...comparison, goal, verdict].join(' | ')} |`;
}
