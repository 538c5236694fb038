// The errors of an application whose stacks Gloss does not format. Their frames are read from the text.
import { Allowance } from '../../protocol/allowance';
import type { Location } from '../../protocol/places';
import type { RawError, RawFrame } from '../../protocol/worker-messages';
import { send } from '../channel';
import { cleanName } from '../code/call-sites';
import { chunkOfScript } from '../code/chunks';
import { reportError } from '../errors/error-report';
import { readLimited } from '../values/read-limited';
import { host } from '../host';
import { isObject } from '../realm';
import { isError } from '../values/members';
import type { Platform } from './platform';

/** V8's `at name (script:1:2)`, and the other engines' `name@script:1:2`. */
const FRAME = /^(?:\s+at (?:async )?(?:(.*?) \()?|([^\s@]*)@)(.+?):(\d+):(\d+)\)?$/;
const MAX_FRAMES = 30;
const MAX_KINDS = 200;

const stackOf = (error: object): string => {
  const stack = readLimited(error, 'stack');
  return typeof stack === 'string' ? stack.slice(-10_000) : '';
};

export const framesIn = (stack: string): (Location & { name?: string })[] =>
  stack
    .split('\n')
    .flatMap((text) => {
      const [, name = '', other = '', file, line, column] = FRAME.exec(text) ?? [];
      const shown = cleanName(name + other);
      return file
        ? { ...(shown && { name: shown }), file, line: Number(line), column: Number(column) }
        : [];
    })
    .slice(0, MAX_FRAMES);

/** The error that each list of frames is of, until they have been located. */
const origins = new WeakMap<RawFrame[], object>();

export function framesOf(error: object): RawFrame[] {
  const frames = framesIn(stackOf(error));
  origins.set(frames, error);
  return frames;
}

/** An evaluated chunk starts on the second line of its script. */
function inChunk({ file, line, column }: Location): RawFrame | undefined {
  return chunkOfScript(file)?.placeAt(line - 1, column);
}

export async function locateFrames(error: RawError, platform: Platform): Promise<RawError> {
  const frames = error.frames as (Location & { name?: string })[];
  const origin = origins.get(frames);
  const found = origin ? await platform.locate(frames, origin).catch(() => []) : [];
  error.frames = frames.flatMap((frame, at) => {
    const where = inChunk(frame) ?? found[at];
    return where ? { ...(frame.name && { name: frame.name }), ...where } : [];
  });
  for (const inner of [error.cause ?? [], error.members ?? []].flat())
    await locateFrames(inner, platform);
  return error;
}

/** Reports the errors that nothing has caught, or that a framework has caught and logged. */
export class Failures {
  private readonly seen = new WeakSet<object>();
  /** Each kind is described a few times a second at most, and otherwise counted. */
  private readonly kinds = new Map<string, { count: number; thrown: object }>();
  private readonly allowance = new Allowance(MAX_KINDS, MAX_KINDS);

  constructor(private readonly platform: Platform) {}

  add(thrown: unknown): void {
    if (!isObject(thrown) || !isError(thrown) || this.seen.has(thrown)) return;
    this.seen.add(thrown);
    const key = JSON.stringify(framesIn(stackOf(thrown)).slice(0, 3));
    const known = this.kinds.get(key);
    if (known) return void Object.assign(known, { count: known.count + 1, thrown });
    if (!this.allowance.take(1)) return;
    this.kinds.set(key, { count: 1, thrown });
    host.clock.later(30, () => void this.report(key).catch(() => {}));
  }

  private async report(key: string): Promise<void> {
    const { count, thrown } = this.kinds.get(key)!;
    this.kinds.delete(key);
    const error = await locateFrames(reportError(thrown), this.platform);
    // The engine adds the counts up, as it knows when a line has been served anew.
    if (error.frames.length) send({ type: 'uncaught', key: '', count, error });
  }
}
