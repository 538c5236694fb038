import type { LineCoverage } from '../api/host-types';
import type { Placements } from '../documents/placements';
import type { Margin } from '../margin/margin';
import type { LiveFile } from './live-file';

/** For each line on which a statement or a branch starts. Code that has been edited has none. */
export function coverageOf(live: LiveFile, margin: Margin, placements: Placements): LineCoverage[] {
  const { lines } = live.document.now;
  const shown = live.statements.flatMap(({ execution }) =>
    execution?.standing === 'hidden' ? [] : (execution ?? []),
  );
  const reached = new Set(
    shown.flatMap((execution) =>
      [...(execution.reached ?? [])].flatMap(([chunk, offsets]) =>
        offsets.map((offset) => `${chunk} ${offset}`),
      ),
    ),
  );
  const states = new Map<number, LineCoverage['state']>();
  const mark = (offset: number | undefined, wasReached: boolean): void => {
    if (offset === undefined) return;
    const line = lines.lineAt(offset);
    const state = wasReached ? 'covered' : 'unreached';
    states.set(line, (states.get(line) ?? state) === state ? state : 'partial');
  };
  for (const { snippet, execution, traced, outline } of live.statements) {
    if (!snippet.isIntact) continue;
    // A function is declared wherever the run stops; it is its body that tells.
    if (outline.kind !== 'function')
      mark(snippet.span?.start, !!execution && execution.standing !== 'hidden');
    for (const offset of traced?.points ?? []) {
      const spot = placements.spotOf({ chunk: traced!.chunk, offset, isInSource: true });
      mark(spot && snippet.follow(spot.offset), reached.has(`${traced!.chunk} ${offset}`));
    }
  }
  for (const { line, kind, stale } of margin.notes(live.document)) {
    if (kind === 'error' && !stale) states.set(line, 'failed');
  }
  return [...states].map(([line, state]) => ({ line, state })).sort((a, b) => a.line - b.line);
}
