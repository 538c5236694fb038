// Makes a file's entries into the notes that its margin shows.
import type { Document } from '../document';
import type { MarginNote } from '../host-types';
import type { Entry } from './entry';
import { hitsText, joinHits, type Hits } from './hits';

/** The entries behind a note, the latest last. */
export interface Group {
  entries: Entry[];
  hits: Hits;
}

export interface View {
  notes: MarginNote[];
  groups: Group[];
}

const KINDS = { value: 0, log: 1, error: 2, info: 3 };

/** When its hits came, as the place in the file that the run had reached. */
const timeOf = ({ owner, during }: Entry): number =>
  (during ? during.snippet : owner?.snippet)?.span?.start ?? Number.MAX_SAFE_INTEGER;

const ownerStart = ({ owner }: Entry): number => owner?.snippet.span?.start ?? 0;

function groupsOf(entries: Iterable<Entry>): Entry[][] {
  const groups: Entry[][] = [];
  const shared = new Map<number, Entry[]>();
  for (const entry of entries) {
    const { span, content, spot, owner } = entry;
    if (!span || owner?.standing === 'hidden') continue;
    const kind = KINDS[content.kind];
    const key = span.start * 4 + kind * 2 + Number(entry.isStale);
    const isShared = spot && kind < KINDS.error;
    if (isShared && shared.get(key)?.push(entry)) continue;
    const group = [entry];
    groups.push(group);
    if (isShared) shared.set(key, group);
  }
  return groups;
}

export function viewOf(document: Document, entries: Iterable<Entry>): View {
  const { lines } = document.now;
  const groups: Group[] = [];
  let placed: { note: MarginNote; first: Entry }[] = [];
  let hasReplaced = false;
  for (const group of groupsOf(entries)) {
    if (group.length > 1) group.sort((a, b) => timeOf(a) - timeOf(b) || a.id - b.id);
    const first = group[0]!;
    const { id, content, isStale: stale } = first;
    const { start, end } = first.span!;
    const hits =
      group.length > 1 ? group.map((entry) => entry.content.hits).reduce(joinHits) : content.hits;
    // An error that repeats is one text with a count.
    const text = content.error ? (hits.first[0] ?? '') : hitsText(hits);
    const line = lines.lineAt(Math.max(start, end - 1));
    const note: MarginNote = { id, line, kind: content.kind, text, count: hits.count, stale };
    if (content.error) {
      const column = first.spot && lines.positionAt(start).column;
      Object.assign(note, { error: content.error(), isOrigin: content.isOrigin, column });
    }
    if (content.isRefusal) note.isRefusal = true;
    if (group.some(({ owner }) => owner?.isReplayed)) note.isReplayed = true;
    const { moment } = group.at(-1)!.content;
    if (moment !== undefined) note.moment = moment;
    hasReplaced ||= first.owner?.standing === 'replaced';
    placed.push({ note, first });
    groups.push({ entries: group, hits });
  }

  // What a statement showed last time stays, dimmed, until its line has something new.
  if (hasReplaced) {
    const renewed = new Set(placed.filter(({ note }) => !note.stale).map(({ note }) => note.line));
    placed = placed.filter(
      ({ note, first }) => first.owner?.standing !== 'replaced' || !renewed.has(note.line),
    );
  }
  // On one line: each statement's own value, and then what came from inside, from left to right.
  placed.sort(
    (a, b) =>
      a.note.line - b.note.line ||
      KINDS[a.note.kind] - KINDS[b.note.kind] ||
      Number(!!a.first.spot) - Number(!!b.first.spot) ||
      a.first.span!.start - b.first.span!.start ||
      ownerStart(a.first) - ownerStart(b.first) ||
      a.note.id - b.note.id,
  );
  return { notes: placed.map(({ note }) => note), groups };
}
