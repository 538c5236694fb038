import type { LineCoverage } from '../api/host-types';
import type { Document } from '../documents/document';
import type { Margin } from '../margin/margin';
import type { TestFile } from './test-file';

/** What the tests whose notes are current have reached of a module. */
export function coverageOf(
  document: Document,
  files: Iterable<TestFile>,
  margin: Margin,
): LineCoverage[] {
  const outcomes = [...files].flatMap((file) => (file.document === document ? [] : file.outcomes));
  const reaches = outcomes
    .filter(({ isCurrent }) => isCurrent)
    .flatMap(({ reached }) => [...reached].filter(([module]) => module.document === document));
  const latest = reaches.find(([{ snippet }]) => snippet.isIntact)?.[0];
  if (!latest) return [];
  const reached = new Set(
    reaches.flatMap(([{ snippet }, offsets]) => [...offsets].map((each) => snippet.follow(each))),
  );
  const states = new Map<number, LineCoverage['state']>();
  for (const offset of latest.points) {
    const line = document.now.lines.lineAt(offset);
    const state = reached.has(offset) ? 'covered' : 'unreached';
    states.set(line, (states.get(line) ?? state) === state ? state : 'partial');
  }
  for (const { line, kind, stale } of margin.notes(document))
    if (kind === 'error' && !stale) states.set(line, 'failed');
  return [...states].map(([line, state]) => ({ line, state })).sort((a, b) => a.line - b.line);
}
