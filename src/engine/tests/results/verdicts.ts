// Finds the test that a result is of, and says how it went.
import type { TestSite } from '../../../protocol/instrumented';
import type { LineIndex } from '../../../protocol/line-index';
import type { TestResult } from '../../../protocol/test-messages';
import type { MarginNote } from '../../api/host-types';
import { lineageOf } from '../choice';

/** By its titles and its line, for a test whose own function has not told. `counts` has the results so far. */
export function siteOf(
  { titles, line }: TestResult,
  sites: readonly TestSite[],
  {
    skipped,
    lines,
    counts,
  }: { skipped: ReadonlySet<number>; lines: LineIndex; counts: ReadonlyMap<number, unknown[]> },
): number | undefined {
  const fits = ({ pattern }: TestSite, title = ''): boolean =>
    new RegExp(`^${pattern}$`).test(title);
  const isCandidate = (at: number): boolean => {
    const [own, ...above] = lineageOf(sites, at).map((each) => sites[each]!);
    if (own!.kind !== 'test' || skipped.has(at) || !fits(own!, titles.at(-1))) return false;
    return above.every((site) => titles.slice(0, -1).some((title) => fits(site, title)));
  };
  const candidates = [...sites.keys()].filter(isCandidate);
  const isOnLine = (at: number): boolean =>
    lines.lineAt(sites[at]!.start) <= line! && line! <= lines.lineAt(sites[at]!.inside);
  const exact = candidates.filter((at) => sites[at]!.title === titles.at(-1));
  return (
    (line === undefined ? undefined : candidates.find(isOnLine)) ??
    [...exact, ...candidates].find((at) => !counts.has(at)) ??
    exact.at(-1) ??
    candidates.at(-1)
  );
}

export function verdictOf(results: readonly TestResult[]): {
  verdict: NonNullable<MarginNote['verdict']>;
  text: string;
} {
  const states = (['failed', 'passed', 'skipped'] as const)
    .map((state) => ({ state, count: results.filter((each) => each.state === state).length }))
    .filter(({ count }) => count > 0);
  const verdict = states[0]!.state;
  const told =
    results.length > 1 ? states.map(({ state, count }) => `${count} ${state}`).join(', ') : verdict;
  const time = results.reduce((sum, { milliseconds = 0 }) => sum + milliseconds, 0);
  return {
    verdict,
    text: verdict === 'skipped' ? told : `${told} in ${time < 1 ? '<1' : Math.round(time)} ms`,
  };
}
