// The text of a note whose line was reached many times.
import { cut } from '../../protocol/cut';
import { FIRST_HITS, LAST_HITS, PREVIEW_LENGTH } from '../../protocol/limits';

export interface Hits {
  count: number;
  first: readonly string[];
  /** Those that follow `first`, after a gap if the two together are fewer than `count`. */
  last: readonly string[];
}

export const oneHit = (text: string): Hits => ({ count: 1, first: [text], last: [] });

const isWhole = ({ count, first, last }: Hits): boolean => count === first.length + last.length;

export function joinHits(earlier: Hits, later: Hits): Hits {
  const count = earlier.count + later.count;
  const head = isWhole(earlier)
    ? [...earlier.first, ...earlier.last, ...later.first]
    : earlier.first;
  const first = head.slice(0, FIRST_HITS);
  const before = isWhole(earlier) ? [...earlier.first, ...earlier.last] : earlier.last;
  const tail = isWhole(later) ? [...before, ...later.first, ...later.last] : later.last;
  return {
    count,
    first,
    last: tail.slice(tail.length - Math.min(LAST_HITS, count - first.length, tail.length)),
  };
}

export const numberedHits = ({ count, first, last }: Hits): { index: number; text: string }[] => [
  ...first.map((text, index) => ({ index: index + 1, text })),
  ...last.map((text, index) => ({ index: count - last.length + index + 1, text })),
];

/** `0, 2, 4`, or `0, 1, 2, …, 999` where they do not all fit. */
export function hitsText(hits: Hits): string {
  if (hits.count === 1 && hits.first[0] !== undefined) return cut(hits.first[0], PREVIEW_LENGTH);
  const known = [...hits.first, ...hits.last];
  // The hits of `const a = …, b = …` have commas of their own.
  const gap = /^[\w$]+ = .*, [\w$]+ = /.test(known[0] ?? '') ? '; ' : ', ';
  const all = known.join(gap);
  if (isWhole(hits) && all.length <= PREVIEW_LENGTH) return cut(all, PREVIEW_LENGTH);
  const half = PREVIEW_LENGTH / 2 - 3;
  // The last hit of an object is not known once there are too many to preview.
  const end = isWhole(hits) || hits.last.length ? [cut(known.at(-1) ?? '', half)] : [];
  const shown = [cut(known[0] ?? '', half)];
  for (const hit of hits.first.slice(1, known.length - 1)) {
    if ([...shown, hit, '…', ...end].join(', ').length > PREVIEW_LENGTH * 0.7) break;
    shown.push(hit);
  }
  return [...shown, ...(shown.length + end.length < hits.count ? ['…'] : []), ...end].join(gap);
}

/** `…, 997, 998, 999`, for code that has long been running. */
export function latestHitsText(hits: Hits): string {
  const known = isWhole(hits) ? [...hits.first, ...hits.last] : hits.last;
  const shown = known.slice(-1).map((hit) => cut(hit, PREVIEW_LENGTH - 3));
  for (const hit of known.slice(-LAST_HITS, -1).reverse()) {
    if (['…', hit, ...shown].join(', ').length > PREVIEW_LENGTH * 0.7) break;
    shown.unshift(hit);
  }
  if (!shown.length || shown.length === hits.count) return hitsText(hits);
  return ['…', ...shown].join(', ');
}
