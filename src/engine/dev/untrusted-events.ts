// What a page sends is nobody's word. Each event is made anew, of bounded texts and of places in the
// modules that were served to it, so it can name no other file.
import { cut } from '../../protocol/cut';
import {
  DETAIL_LENGTH,
  FIRST_HITS,
  LAST_HITS,
  OUTPUT_BURST,
  PREVIEW_LENGTH,
} from '../../protocol/limits';
import type { Location, Place } from '../../protocol/places';
import type { RawError, RawFrame, Request, WorkerEvent } from '../../protocol/worker-messages';

type Given = Record<string, unknown>;
/** The place that a source's name and position stand for, if that is a served file. */
export type Locate = (location: Location) => Place | undefined;
/** The workspace's file that a source's name stands for. */
type FileOf = (name: string) => string | undefined;

const MAX_FRAMES = 30;
const MAX_MEMBERS = 21;
const MAX_DEPTH = 3;
const MAX_SHOWN = 4 * DETAIL_LENGTH;
const MAX_ITEMS = 2000;
const MAX_SITES = 100_000;
/** What these give is saved or drawn, and bounded by the size of a message. */
const WHOLE = ['text', 'literal', 'csv', 'picture'];

const record = (given: unknown): Given =>
  typeof given === 'object' && given ? (given as Given) : {};
const integer = (given: unknown): number | undefined =>
  Number.isSafeInteger(given) ? (given as number) : undefined;
const text = (given: unknown, most: number): string | undefined =>
  typeof given === 'string' ? cut(given, most) : undefined;

const listOf = <Item>(
  given: unknown,
  most: number,
  read: (item: unknown) => Item | undefined,
): Item[] =>
  (Array.isArray(given) ? given : []).slice(0, most).flatMap((item) => read(item) ?? []) as Item[];

function placeOf(given: unknown, locate?: Locate): Place | undefined {
  const fields = record(given);
  const [chunk, offset, line, column] = ['chunk', 'offset', 'line', 'column'].map((key) =>
    integer(fields[key]),
  );
  if (chunk !== undefined && offset !== undefined && offset >= 0)
    return { chunk, offset, ...(fields.isInSource === true && { isInSource: true }) };
  const file = text(fields.file, 2000);
  return file && line && column && line > 0 && column > 0
    ? locate?.({ file, line, column })
    : undefined;
}

function errorOf(given: unknown, locate: Locate, depth = 0): RawError {
  const fields = record(given);
  const frameOf = (frame: unknown): RawFrame | undefined => {
    const [place, name] = [placeOf(frame, locate), text(record(frame).name, PREVIEW_LENGTH)];
    return place && { ...place, ...(name && { name }) };
  };
  const inner = (each: unknown): RawError => errorOf(each, locate, depth + 1);
  const properties = listOf(fields.properties, MAX_MEMBERS, (each) => text(each, 2000));
  const members = depth === 0 ? listOf(fields.members, MAX_MEMBERS, inner) : [];
  return {
    name: text(fields.name, PREVIEW_LENGTH) ?? 'Error',
    code: text(fields.code, PREVIEW_LENGTH),
    message: text(fields.message, DETAIL_LENGTH) ?? '',
    text: text(fields.text, DETAIL_LENGTH) ?? 'Error',
    frames: listOf(fields.frames, MAX_FRAMES, frameOf),
    thrownAt: placeOf(fields.thrownAt),
    site: integer(fields.site),
    moment: integer(fields.moment),
    ...(properties.length > 0 && { properties }),
    ...(members.length > 0 && { members }),
    ...(!!fields.cause && depth < MAX_DEPTH && { cause: inner(fields.cause) }),
  };
}

/** Nothing for a kind that no served runtime sends, such as a question. A reply is its request's to check. */
export function trustedEvent(given: unknown, locate: Locate): WorkerEvent | undefined {
  const fields = record(given);
  const [id, execution, site, chunk] = ['id', 'execution', 'site', 'chunk'].map((key) =>
    integer(fields[key]),
  );
  const count = Math.max(0, integer(fields.count) ?? 0);
  const hit = (each: unknown): string | undefined => text(each, 2 * PREVIEW_LENGTH);
  switch (fields.type) {
    case 'served':
      return chunk ? { type: 'served', chunk } : undefined;
    case 'site': {
      const kind = fields.kind === 'value' || fields.kind === 'log' ? fields.kind : 'info';
      const first = listOf(fields.first, Math.min(count, FIRST_HITS), hit);
      const last = listOf(fields.last, Math.min(count - first.length, LAST_HITS), hit);
      const [place, moment] = [placeOf(fields.place), integer(fields.moment)];
      return site
        ? { type: 'site', site, kind, execution, place, moment, count, first, last }
        : undefined;
    }
    case 'uncaught': {
      const error = errorOf(fields.error, locate);
      const [frame] = error.frames as Place[];
      return (
        frame && {
          type: 'uncaught',
          error,
          count: count || 1,
          key: `${frame.chunk} ${frame.offset}`,
        }
      );
    }
    case 'started':
      return execution ? { type: 'started', execution } : undefined;
    case 'finished':
      return execution
        ? { type: 'finished', execution, value: text(fields.value, OUTPUT_BURST) }
        : undefined;
    case 'done': {
      const failed = record(fields.failure);
      const failure = fields.failure
        ? { error: errorOf(failed.error, locate), execution: integer(failed.execution) }
        : undefined;
      return id ? { type: 'done', id, failure } : undefined;
    }
    case 'output':
      return {
        type: 'output',
        stream: fields.stream === 'stdout' ? 'stdout' : 'stderr',
        text: text(fields.text, OUTPUT_BURST) ?? '',
      };
    case 'recorded':
      return { type: 'recorded' };
    case 'reply':
      return id ? { type: 'reply', id, output: fields.output } : undefined;
    default:
      return undefined;
  }
}

function bounded(given: unknown, most = MAX_ITEMS, depth = 8): unknown {
  if (typeof given === 'string') return cut(given, MAX_SHOWN);
  if (typeof given !== 'object' || !given) return given;
  if (depth === 0) return undefined;
  const inner = (each: unknown): unknown => bounded(each, most, depth - 1);
  if (Array.isArray(given)) return given.slice(0, most).map(inner);
  const entries = Object.entries(given).slice(0, MAX_MEMBERS);
  return Object.fromEntries(entries.map(([key, each]) => [key, inner(each)]));
}

/** The editor opens the file that this names. */
function pickedIn(given: unknown, fileOf: FileOf): unknown {
  const reply = record(bounded(given));
  const picked = record(reply.output);
  const { file: name, line, column } = record(picked.location);
  const file = typeof name === 'string' && fileOf(name);
  const position = {
    line: Math.max(1, integer(line) ?? 1),
    column: Math.max(1, integer(column) ?? 1),
  };
  return { ...reply, output: { ...picked, location: file ? { file, ...position } : undefined } };
}

export function trustedReply(request: Request, given: unknown, fileOf: FileOf): unknown {
  if (given === undefined) return undefined;
  if (request.type === 'recording')
    return request.input.operation === 'pick' ? pickedIn(given, fileOf) : bounded(given, MAX_SITES);
  if (request.type === 'peek') return text(given, MAX_SHOWN);
  if (request.type === 'cancel') return {};
  if (request.type === 'value' && WHOLE.includes(request.input.operation)) return given;
  if (request.type !== 'detail') return bounded(given);
  const { age, picture, isFunction, isObject, text: shown } = record(given);
  return {
    text: text(shown, MAX_SHOWN) ?? '',
    age: age === 'current' || age === 'changed' ? age : 'recorded',
    picture: ['table', 'chart', 'svg', 'html', 'image', 'markdown'].find(
      (each) => each === picture,
    ),
    isFunction: isFunction === true,
    isObject: isObject === true,
  };
}
