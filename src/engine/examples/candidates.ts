// Which of a file's notes an example may speak of.
import type { Document } from '../documents/document';
import type { Entry } from '../margin/entry';

export const lastLineOf = (document: Document, span: Entry['span']): number | undefined =>
  span && document.now.lines.lineAt(Math.max(span.start, span.end - 1));

function grouped<Key>(entries: readonly Entry[], keyOf: (entry: Entry) => Key): Map<Key, Entry[]> {
  const groups = new Map<Key, Entry[]>();
  for (const entry of entries)
    if (!groups.get(keyOf(entry))?.push(entry)) groups.set(keyOf(entry), [entry]);
  return groups;
}

/** A statement with such a value is run for what it logs. */
const isIncidental = ({ content }: Entry): boolean =>
  /^(undefined$|Promise |Timeout |Immediate )/.test(content.hits.first[0] ?? '');

/** Gives, for a line, each set of entries that an example there may mean, the likeliest first. */
export function candidatesIn(
  document: Document,
  all: readonly Entry[],
): (line: number) => Entry[][] {
  const current = all.filter(
    ({ span, isStale, content }) => span && !isStale && content.kind !== 'info',
  );
  const byLine = grouped(current, ({ span }) => lastLineOf(document, span));
  const byStatement = grouped(current, ({ owner }) =>
    owner?.document === document ? lastLineOf(document, owner.snippet.span) : undefined,
  );
  const ofKind = (entries: readonly Entry[], kind: Entry['content']['kind']): Entry[] =>
    entries.filter(({ content }) => content.kind === kind);
  const startOf = ({ owner }: Entry): number => owner?.snippet.span?.start ?? -1;

  return (line) => {
    const here = byLine.get(line) ?? [];
    const ending = byStatement.get(line) ?? [];
    const lastStart = ending.reduce((latest, entry) => Math.max(latest, startOf(entry)), -1);
    const ofLast = ending.filter((entry) => startOf(entry) === lastStart);
    // A line that threw has not done as a log before the throw says. In a statement of several
    // lines, the error's note is on the one that threw.
    const errors = [here, ofLast]
      .map((entries) => ofKind(entries, 'error'))
      .find(({ length }) => length);
    if (errors) return errors.map((entry) => [entry]);
    const own = ofKind(ofLast, 'value').filter(({ spot }) => !spot);
    const probed = ofKind(here, 'value').filter(({ spot }) => spot);
    const values = [
      ...own.map((entry) => [entry]),
      ...grouped(probed, ({ span }) => span!.start).values(),
    ];
    const logged = ofKind(here, 'log');
    const isForLogs = own.every(isIncidental);
    const logs = [
      logged,
      [...grouped(logged, ({ span }) => span!.start)].sort(([a], [b]) => b - a)[0]?.[1] ?? [],
      isForLogs ? ofKind(ofLast, 'log') : [],
    ];
    const isLogFirst = isForLogs && (own.length > 0 || probed.every(isIncidental));
    return (isLogFirst ? [...logs, ...values] : [...values, ...logs]).filter(
      ({ length }) => length,
    );
  };
}
