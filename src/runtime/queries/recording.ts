// Answers the engine's questions about the recording.
import { countUpTo } from '../../protocol/count-up-to';
import type { RecordingOperations, RecordingRequest } from '../../protocol/recording';
import { hooks } from '../hooks';
import { keepPastValue } from '../inspect/roots';
import { realm } from '../realm';
import { head } from '../record/events';
import { recording, tables } from '../record/log';
import { indexAt, spanOf } from '../record/reading/call-index';
import { CallReader, holds } from '../record/reading/call-reader';
import { changesOf, describeChange } from '../record/reading/changes';
import { describe } from '../record/reading/describe';
import { rowsOf } from '../record/reading/rows';
import { callAt, pathOf, search, sibling } from '../record/reading/search';
import { edgeOf, iterate, stackAt, step } from '../record/reading/stepping';
import { Variable, variablesIn } from '../record/reading/variables';
import { startRecording, stopRecording } from '../record/recorder';
import { PastExpression } from '../run/in-past';
import { descriptorOf } from '../values/members';
import { runTo } from './breakpoints';
import { answerOf, refuse } from './inside';
import { subjectOf } from './subjects';

const readerAt = (moment: number): CallReader => new CallReader(indexAt(moment), moment);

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
  start: ({ bytes }) => (startRecording(bytes), null),
  stop: () => (stopRecording(), null),
  calls({ parent, start, count, withLogs }) {
    const index = indexAt(typeof parent === 'number' ? parent : undefined);
    const all = index.childrenOf(parent, withLogs);
    const length = Math.max(0, Math.min(count, all.length - start));
    const calls = Array.from({ length }, (_, at) => describe(index, all[start + at]!));
    return { calls, hasMore: start + count < all.length };
  },
  rows: (group) =>
    rowsOf(indexAt(typeof group.parent === 'number' ? group.parent : undefined), group),
  search({ text, isFailed }) {
    const { calls, ...rest } = search(indexAt(), text, isFailed);
    return { calls: calls.map((call) => describe(indexAt(), call)), ...rest };
  },
  functions: () =>
    [...indexAt().firstCalls].flatMap(([site, first]) => {
      const call = sibling(indexAt(), first, 1, true);
      return call === undefined ? [] : [{ at: spanOf(site), call }];
    }),
  sibling: ({ call, direction }) => sibling(indexAt(call), indexAt().callAt(call), direction),
  view({ moment }) {
    const reader = readerAt(moment);
    return { ...reader.view(), last: edgeOf(reader.index, reader.call, -1) };
  },
  stack: ({ moment }) => stackAt(indexAt(moment), moment),

  variables({ moment }) {
    const reader = readerAt(moment);
    const { log } = reader.index;
    return [...variablesIn(reader, true)].flatMap(([name, variable]) => {
      const found = variable.valueAt(moment);
      const isGlobal = variable.isTopLevel && !!descriptorOf(realm.global, name);
      if (!found || (isGlobal && Reflect.get(realm.global, name) === log.valueAt(found.event)))
        return [];
      const scope = variable.isTopLevel
        ? 'module'
        : variable.isOwn || name === 'this'
          ? 'local'
          : 'closure';
      return { name, scope, ...found };
    });
  },

  sites({ moment }) {
    const reader = readerAt(moment);
    const sites = reader.sites();
    const nearest = (number: number): number | undefined => {
      const events = reader.inView(number);
      return events[countUpTo(events.length, (at) => events[at]! < stop)] ?? events.at(-1);
    };
    const { stop } = reader;
    return sites.flatMap(([number, site]) => {
      const { kind, role, isSteady } = site;
      const at = spanOf(number);
      if (kind !== 'value' || role === 'home')
        return kind === 'statement' || kind === 'iteration'
          ? { at, kind, event: nearest(number) }
          : [];
      if (!isSteady) return { at, kind, event: nearest(number) };
      const [statement] =
        sites.findLast(([, each]) => each.kind === 'statement' && holds(each, site)) ?? [];
      const when = statement === undefined ? undefined : nearest(statement);
      const variable =
        when && new Variable(new CallReader(reader.index, when, reader.call), number);
      return {
        at,
        kind,
        event: variable ? variable.valueAt(when, true)?.event : undefined,
        moment: when,
      };
    });
  },

  evaluate({ moment, text, chunk, code }) {
    const { value, remark } = new PastExpression(chunk, code).at(moment, true);
    keepPastValue(moment, text, { value, isRebuilt: code.levels === undefined });
    return { remark };
  },

  changes({ path, around, count }) {
    const index = indexAt();
    const all = changesOf(index, subjectOf(index, path));
    const before = countUpTo(all.length, (at) => all[at]!.moment <= (around ?? Infinity));
    const start = Math.max(0, Math.min(before - Math.ceil(count / 2), all.length - count));
    const changes = all.slice(start, start + count).map((each) => describeChange(index, each));
    return { changes, start, before, total: all.length };
  },

  step: ({ moment, kind, direction }) => step(indexAt(moment), moment, kind, direction),
  runTo: (input) => runTo(indexAt(input.moment), input),
  iterate: ({ moment, direction, loop }) => iterate(indexAt(moment), moment, direction, loop),
  lastStatement({ moment }) {
    const reader = readerAt(moment);
    const last = reader.stopBeyond(Infinity, -1)!;
    const site = reader.index.log.siteAt(last);
    return last === reader.call || reader.inView(site).at(-1) === last ? spanOf(site) : undefined;
  },
  statements: ({ chunks }) =>
    tables
      .filter(({ chunk }) => chunks.includes(chunk))
      .flatMap(({ chunk, sites }) =>
        sites.flatMap(({ kind, start, end }) =>
          kind === 'statement' || kind === 'top'
            ? [{ chunk, start, end, isTopLevel: kind === 'top' }]
            : [],
        ),
      ),
  functionAt: ({ moment }) => spanOf(indexAt(moment).log.siteAt(indexAt().callAt(moment))),
  pathOf: ({ call }) => pathOf(indexAt(call), call),
  callAt: ({ path }) => callAt(indexAt(), path),
  pick: ({ action }) => hooks.pickElement?.(action) ?? refuse('Only a page has elements to pick.'),
};

export const readRecording = ({
  operation,
  input,
}: RecordingRequest): ReturnType<typeof answerOf> =>
  answerOf(() => (operations[operation] as (input: unknown) => unknown)(input));
