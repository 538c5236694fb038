// Makes a file's entries into the notes that its margin shows.
import type { LineIndex } from '../../protocol/line-index';
import type { MarginNote } from '../api/host-types';
import type { Document } from '../documents/document';
import type { Content, Entry } from './entry';
import { hitsText, joinHits, latestHitsText, type Hits } from './hits';
import { isObvious } from './obvious';

/** A note, and the entries behind it, the latest last. */
export interface Group {
  note: MarginNote;
  entries: Entry[];
  hits: Hits;
  /** What its first entry held when the note was made. */
  content: Content;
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

/** What all the notes of a view share. */
interface Sheet {
  lines: LineIndex;
  target: string;
  showsLatest: boolean;
}

function groupOf(entries: Entry[], line: number, { lines, target, showsLatest }: Sheet): Group {
  if (entries.length > 1) entries.sort((a, b) => timeOf(a) - timeOf(b) || a.id - b.id);
  const first = entries[0]!;
  const { id, content, isStale: stale } = first;
  const hits = entries.map((entry) => entry.content.hits).reduce(joinHits);
  // An error that repeats is one text with a count.
  const text = content.error
    ? (hits.first[0] ?? '')
    : (showsLatest ? latestHitsText : hitsText)(hits);
  const note: MarginNote = { id, target, line, kind: content.kind, text, count: hits.count, stale };
  if (content.error) {
    const column = first.spot && lines.positionAt(first.span!.start).column;
    Object.assign(note, { error: content.error(), isOrigin: content.isOrigin, column });
  }
  if (stale && first.owner?.isDoubted) note.isDoubted = true;
  if (content.offer && !stale) note.offer = { kind: content.offer, ...first.span! };
  if (isObvious(first, text)) note.isObvious = true;
  if (content.verdict) note.verdict = content.verdict;
  if (content.isRefusal) note.isRefusal = true;
  if (content.isFatal) note.isFatal = true;
  if (entries.some(({ owner }) => owner?.isReplayed)) note.isReplayed = true;
  const { moment } = entries.at(-1)!.content;
  if (moment !== undefined) note.moment = moment;
  return { note, entries, hits, content };
}

/** An edit leaves most of a long file's notes as they were, and to make them all again is most of its cost. */
function ownGroupOf(entry: Entry, line: number, sheet: Sheet): Group {
  const { content, lastGroup: last } = entry;
  const isAsItWas =
    last?.content === content &&
    last.note.line === line &&
    last.note.stale === entry.isStale &&
    !!last.note.isReplayed === !!entry.owner?.isReplayed &&
    // An error's frames move with edits elsewhere, and so does an offer's statement.
    !content.error &&
    !content.offer;
  return isAsItWas ? last : (entry.lastGroup = groupOf([entry], line, sheet));
}

/** On one line: each statement's own value, and then what came from inside, from left to right. */
function inOrder({ note: a, entries: ofA }: Group, { note: b, entries: ofB }: Group): number {
  if (a.line !== b.line) return a.line - b.line;
  const [first, second] = [ofA[0]!, ofB[0]!];
  return (
    KINDS[a.kind] - KINDS[b.kind] ||
    Number(!!first.spot) - Number(!!second.spot) ||
    first.span!.start - second.span!.start ||
    ownerStart(first) - ownerStart(second) ||
    a.id - b.id
  );
}

export function viewOf(
  document: Document,
  entries: Iterable<Entry>,
  target: string,
  showsLatest: boolean,
): View {
  const { lines } = document.now;
  const sheet = { lines, target, showsLatest };
  const groups: Group[] = [];
  // The values or the logs of one place make one note, whichever statements caused them.
  const shared = new Map<number, number>();
  const joined = new Map<number, Entry[]>();
  let hasReplaced = false;
  for (const entry of entries) {
    const { span, content, spot, owner } = entry;
    if (!span || owner?.standing === 'hidden') continue;
    hasReplaced ||= owner?.standing === 'replaced';
    const kind = KINDS[content.kind];
    if (spot && kind < KINDS.error) {
      const key = span.start * 4 + kind * 2 + Number(entry.isStale);
      const at = shared.get(key);
      if (at === undefined) shared.set(key, groups.length);
      else if (!joined.get(at)?.push(entry)) joined.set(at, [groups[at]!.entries[0]!, entry]);
      if (at !== undefined) continue;
    }
    groups.push(ownGroupOf(entry, lines.lineAt(Math.max(span.start, span.end - 1)), sheet));
  }
  for (const [at, all] of joined) groups[at] = groupOf(all, groups[at]!.note.line, sheet);

  // What a statement showed last time stays, dimmed, until its line has something new.
  const renewed = new Set(
    hasReplaced ? groups.flatMap(({ note }) => (note.stale ? [] : note.line)) : [],
  );
  const shown = groups.filter(
    ({ note, entries: [first] }) =>
      first!.owner?.standing !== 'replaced' || !renewed.has(note.line),
  );
  return { notes: shown.sort(inOrder).map(({ note }) => note), groups };
}
