const quantile = (samples, share) =>
  samples.toSorted((a, b) => a - b)[
    Math.min(samples.length - 1, Math.floor(samples.length * share))
  ];

const median = (samples) => quantile(samples, 0.5);

/** Samples that were taken in turn are compared in pairs, since a shared machine's speed drifts. */
const ratioOf = (own, peer) =>
  own.length === peer.length
    ? median(own.map((sample, at) => sample / peer[at]))
    : median(own) / median(peer);

const number = (value) => (Math.abs(value) >= 100 ? value.toFixed(0) : value.toPrecision(3));

export const HEADER = [
  '| figure | Gloss: median (p95) | against | median (p95) | ratio | target | |',
  '|---|---|---|---|---|---|---|',
].join('\n');

/**
 * One line of the table. `gloss` and `peer` are samples in `unit`. With a peer, `target` bounds the
 * ratio (from below if `atLeast`); without one, it bounds Gloss's own median.
 */
export function row({ figure, unit = 'ms', gloss, against, peer, target, atLeast }) {
  const shown = (samples) =>
    `${number(median(samples))} ${unit}${samples.length > 1 ? ` (${number(quantile(samples, 0.95))})` : ''}`;
  const measured = peer ? ratioOf(gloss, peer) : median(gloss);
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
