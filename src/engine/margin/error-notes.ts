// Puts an error on the line that threw it, and on the statement that led there.
import type { Location, Place } from '../../protocol/places';
import type { RawError } from '../../protocol/worker-messages';
import type { ErrorReport, MissingVariable } from '../api/host-types';
import type { Frame } from '../api/public-types';
import type { Document } from '../documents/document';
import type { Documents } from '../documents/documents';
import { locationOf, type Placements, type Spot } from '../documents/placements';
import { Snippet } from '../text/snippet';
import type { Snapshot } from '../text/tracked-text';
import { Entry, type Content } from './entry';
import { errorLine } from './error-line';
import type { Execution } from './execution';

export type ExplainedError = RawError & { missingVariable?: MissingVariable };

interface Places {
  placements: Placements;
  documents: Documents;
}

/** Gives a function that makes the report, with each frame where its code then is. */
export function reporterOf(raw: ExplainedError, places: Places): () => ErrorReport {
  const { name, code, message, text, properties, missingPackage, missingVariable } = raw;
  const frames = raw.frames.flatMap((frame): (() => Frame)[] => {
    const named = frame.name ? { name: frame.name } : {};
    if (!('chunk' in frame))
      return [() => ({ ...frame, file: places.documents.nameOf(frame.file) })];
    const spot = places.placements.spotOf(frame);
    return spot ? [() => ({ ...named, ...locationOf(spot) })] : [];
  });
  const cause = raw.cause && reporterOf(raw.cause, places);
  const members = raw.members?.map((member) => reporterOf(member, places));
  return () => ({
    name,
    ...(code !== undefined && { code }),
    message,
    text,
    frames: frames.map((frame) => frame()),
    ...(properties && { properties }),
    ...(cause && { cause: cause() }),
    ...(members && { members: members.map((member) => member()) }),
    ...(missingPackage && { missingPackage }),
    ...(missingVariable && { missingVariable }),
  });
}

/** An error of Gloss's own finding, such as a syntax error. */
export const plainReport = (name: string, message: string, at?: Location): ErrorReport => ({
  name,
  message,
  text: `${name}: ${message}`,
  frames: at ? [at] : [],
});

export function errorContent(error: () => ErrorReport, isOrigin: boolean, count = 1): Content {
  const text = errorLine(error());
  return { kind: 'error', error, isOrigin, hits: { count, first: [text], last: [] } };
}

export const spotAt = (document: Document, { text }: Snapshot, offset: number): Spot => ({
  document,
  snippet: Snippet.ofModule(document, text),
  offset,
});

function spotOf(
  where: Place | Location | undefined,
  { placements, documents }: Places,
): Spot | undefined {
  if (!where || 'chunk' in where) return where && placements.spotOf(where);
  const document = documents.find(where.file);
  return (
    document &&
    spotAt(document, document.now, document.now.lines.offsetAt(where.line, where.column))
  );
}

export function errorEntries(
  raw: RawError,
  report: () => ErrorReport,
  { owner, count }: { owner: Execution | undefined; count: number },
  places: Places,
): Entry[] {
  const inChunks = raw.frames.filter((frame) => 'chunk' in frame);
  const spots = [raw.thrownAt, ...inChunks].flatMap((where) => spotOf(where, places) ?? []);
  let origin: Entry | undefined;
  let thrower: Spot | undefined;
  for (const spot of spots) {
    origin ??= Entry.at((thrower = spot), owner, errorContent(report, true, count));
  }
  if (!owner) return origin ? [origin] : [];
  const span = owner.snippet.span;
  const isWithin =
    origin?.document === owner.document &&
    span &&
    origin.span &&
    origin.span.start >= span.start &&
    origin.span.start < span.end;
  if (origin && (isWithin || thrower?.snippet === owner.snippet)) return [origin];
  const content = errorContent(report, !origin, count);
  const call = spots.findLast(({ snippet }) => snippet === owner.snippet);
  const lead = (call && Entry.at(call, owner, content)) ?? Entry.after(owner, content);
  return origin ? [origin, lead] : [lead];
}
