// Answers the engine's questions about the recording.
import { textTest } from '../../protocol/patterns';
import type {
  RawCall,
  RawFrame,
  RecordingOperations,
  RecordingRequest,
} from '../../protocol/recording';
import { Refusal } from '../refusal';
import { CallIndex, spanOf } from './call-index';
import { FAILED, head } from './events';
import { recording, tables } from './log';
import { CallReader } from './moments';
import { stopRecording } from './recorder';
import { iterate, runTo, step } from './stepping';

const MAX_MATCHES = 200;
const MAX_FRAMES = 200;

let latest: CallIndex | undefined;

/** With a moment, it makes sure that the moment is of this recording. */
export function indexAt(moment?: number): CallIndex {
  const { log } = recording;
  if (!log || (moment !== undefined && !log.has(moment)))
    throw new Refusal('That recording is gone. Record again.');
  if (latest?.log !== log) latest = new CallIndex(log);
  return latest.catchUp();
}

const readerAt = (moment: number): CallReader => new CallReader(indexAt(moment), moment);

function page(
  index: CallIndex,
  calls: Iterable<number>,
  start: number,
  count: number,
): { calls: RawCall[]; hasMore: boolean } {
  const found: RawCall[] = [];
  let skipped = 0;
  for (const call of calls) {
    if (found.length === count) return { calls: found, hasMore: true };
    if (skipped++ >= start) found.push(index.describe(call));
  }
  return { calls: found, hasMore: false };
}

function* matching(index: CallIndex, text: string): Generator<number> {
  const { log } = index;
  const test = textTest(text);
  const seen = new Set<number>();
  for (let moment = head.start; log.has(moment); moment++) {
    const site = index.siteOf(moment);
    const isTold =
      site?.role === 'argument' || site?.role === 'result' || log.siteAt(moment) === FAILED;
    if (!(site?.kind === 'function' ? test(site.name ?? '') : isTold && test(log.textAt(moment))))
      continue;
    const call = index.callAt(moment);
    if (!seen.has(call) && index.siteOf(call)?.kind === 'function' && index.isShown(call))
      yield call;
    seen.add(call);
  }
}

function sibling(
  index: CallIndex,
  call: number,
  direction: number,
  includesSelf = false,
): number | undefined {
  const { log } = index;
  const site = log.siteAt(call);
  for (let at = includesSelf ? call : call + direction; log.has(at); at += direction) {
    if (log.siteAt(at) === site && index.isShown(at)) return at;
  }
  return undefined;
}

const namesakes = (
  index: CallIndex,
  parent: number | undefined,
  name: string | undefined,
): number[] => [...index.childrenOf(parent)].filter((each) => index.siteOf(each)?.name === name);

const operations: RecordingOperations = {
  state() {
    const { log } = recording;
    const isFull = !!log?.isFull;
    return (
      log && {
        id: log.id,
        isOn: log.isOn && !isFull,
        calls: indexAt().callCount,
        missed: isFull ? head.missed : 0,
        isFull,
      }
    );
  },
  stop: () => (stopRecording(), null),
  calls: ({ parent, start, count }) =>
    page(
      indexAt(typeof parent === 'number' ? parent : undefined),
      indexAt().childrenOf(parent),
      start,
      count,
    ),
  search: ({ text }) => page(indexAt(), matching(indexAt(), text), 0, MAX_MATCHES),
  functions: () =>
    [...indexAt().firstCalls].flatMap(([site, first]) => {
      const call = sibling(indexAt(), first, 1, true);
      return call === undefined ? [] : [{ at: spanOf(site), call }];
    }),
  sibling: ({ call, direction }) => sibling(indexAt(call), indexAt().callAt(call), direction),
  view: ({ moment }) => readerAt(moment).view(),

  stack({ moment }) {
    const index = indexAt(moment);
    const frames: RawFrame[] = [];
    let call: number | undefined = index.callAt(moment);
    for (
      let at = moment;
      call !== undefined && frames.length < MAX_FRAMES;
      at = call, call = index.parentOf(call)
    ) {
      const frame = new CallReader(index, at, call).frame();
      // In a caller, the moment is that of the statement that made the call.
      frames.push(
        at === moment
          ? frame
          : {
              ...frame,
              moment: new CallReader(index, at, call).stops().findLast((each) => each < at) ?? call,
            },
      );
    }
    return frames;
  },

  variables: ({ moment }) =>
    [...readerAt(moment).variables(moment, false)].map(([name, event]) => ({
      name,
      text: indexAt().log.textAt(event),
    })),

  sites({ moment }) {
    const reader = readerAt(moment);
    const hits = reader.hits();
    const sites = reader.sites();
    const passed = (name: string | undefined): number[] | undefined =>
      hits.get(sites.find(([, site]) => site.role === 'argument' && site.name === name)?.[0] ?? 0);
    return sites.map(([number, { kind, name, isArgument }]) => {
      const own = kind === 'value' ? hits.get(number) : undefined;
      const events = own ?? (isArgument ? passed(name) : undefined);
      const nearest = events?.find((event) => event >= moment) ?? events?.at(-1);
      return {
        at: spanOf(number),
        kind,
        text: nearest ? indexAt().log.textAt(nearest) : undefined,
      };
    });
  },

  step: ({ moment, kind, direction }) => step(indexAt(moment), moment, kind, direction),
  runTo: ({ moment, direction, stops }) => runTo(indexAt(moment), moment, direction, stops),
  iterate: ({ moment, direction, loop }) => iterate(indexAt(moment), moment, direction, loop),
  lastStatement({ moment }) {
    const reader = readerAt(moment);
    const last = reader.stops().at(-1)!;
    const isInView = last === reader.call || reader.inView().includes(last);
    return isInView ? spanOf(indexAt().log.siteAt(last)) : undefined;
  },
  statements: ({ chunks }) =>
    tables
      .filter(({ chunk }) => chunks.includes(chunk))
      .flatMap(({ chunk, sites }) =>
        sites.flatMap(({ kind, start, end }) =>
          kind === 'statement' || kind === 'top' ? [{ chunk, start, end }] : [],
        ),
      ),

  pathOf({ call: moment }) {
    const index = indexAt(moment);
    const path: [string, number][] = [];
    for (
      let call: number | undefined = index.callAt(moment);
      call !== undefined && index.siteOf(call)?.kind === 'function';
      call = index.parentOf(call)
    ) {
      const parent = index.parentOf(call);
      const name = index.siteOf(call)?.name ?? '';
      const isRoot = parent === undefined || index.siteOf(parent)?.kind === 'top';
      path.unshift([name, namesakes(index, isRoot ? undefined : parent, name).indexOf(call)]);
    }
    return path;
  },

  callAt({ path }) {
    let call: number | undefined;
    for (const [name, count] of path) {
      const candidates = namesakes(indexAt(), call, name);
      // If that very call is no longer made, the nearest to it will do.
      const found = candidates[count] ?? candidates.at(-1);
      if (found === undefined) return call;
      call = found;
    }
    return call;
  },
};

export function readRecording({
  operation,
  input,
}: RecordingRequest): { output: unknown } | { refusal: string } {
  try {
    return { output: (operations[operation] as (input: unknown) => unknown)(input) };
  } catch (error) {
    return { refusal: (error as Error).message };
  }
}
