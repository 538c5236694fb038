// A call as a row: its arguments as they were when it began, and its outcome.
import { cut } from '../../../protocol/cut';
import { PREVIEW_LENGTH } from '../../../protocol/limits';
import type { RawCall, RecordSite } from '../../../protocol/recording';
import { types } from '../../inspection';
import { isObject } from '../../realm';
import { descriptorOf, isError, promiseState } from '../../values/members';
import { readLimited } from '../../values/read-limited';
import { timeBetween } from '../clock';
import { FAILED, LEFT, LOGGED } from '../events';
import { errorText } from '../recorder';
import { spanOf, type CallIndex } from './call-index';
import { latestOf } from './moments';

type Outcome = Pick<RawCall, 'result' | 'error'>;

/** How many calls a promise is followed down. */
const MAX_HANDS = 50;

function eventsWith(index: CallIndex, call: number, role: RecordSite['role']): number[] {
  return [...index.bySite(call)].flatMap(([site, list]) =>
    index.log.site(site)?.role === role ? list.lastTo(Infinity)! : [],
  );
}

/** The call that gave an event's value, where the event is that of the call's expression. */
function giverOf(index: CallIndex, event: number): number | undefined {
  const sites = index.bySite(index.log.callOf(event));
  const before = latestOf(Array.from(sites.values(), (list) => list.lastTo(event - 1)));
  return before !== undefined && index.isCall(before) ? before : undefined;
}

/** What a promise that a call returned came to, as that was when it did. */
function outcomeOfPromise(index: CallIndex, event: number, hands: number): Outcome | undefined {
  const { log } = index;
  const promise = log.valueAt(event) as object;
  const state = promiseState(promise);
  let giver = hands < MAX_HANDS ? giverOf(index, event) : undefined;
  // A function that is not async has only passed it on, or has made another of it.
  for (let count = 0; giver !== undefined && !index.siteOf(giver)?.isAsync; count++) {
    const result = latestOf(eventsWith(index, giver, 'result'));
    const isSame = result !== undefined && log.valueAt(result) === promise && count < MAX_HANDS;
    giver = isSame ? giverOf(index, result) : undefined;
  }
  if (giver !== undefined) return outcomeOf(index, giver, hands + 1);
  if (!state || state.state === 'pending') return state && {};
  if (state.state === 'rejected') return { error: errorText(state.value) };
  const first = isObject(state.value) && log.objects.find(state.value)?.checkpoints[0]?.moment;
  return { result: log.previewAt(state.value, Math.max(event, first || 0)) };
}

/** A message that a getter makes, as Zod's does, is not read while the program runs. */
export function failureText(log: CallIndex['log'], moment: number): string {
  const [text, error] = [log.textAt(moment), log.valueAt(moment)];
  const isUnread = isObject(error) && isError(error) && descriptorOf(error, 'message')?.get;
  const message = isUnread && !text.includes(': ') && readLimited(error, 'message');
  if (!message || typeof message !== 'string') return text;
  return cut(`${text}: ${message.slice(0, 1000).replace(/\s+/g, ' ')}`, 2 * PREVIEW_LENGTH);
}

function outcomeOf(index: CallIndex, call: number, hands = 0): Outcome {
  const { log } = index;
  const sites = index.bySite(call);
  const [failed, left] = [FAILED, LEFT].map((site) => sites.get(site)?.at(0));
  if (failed !== undefined) return { error: failureText(log, failed) };
  if (left === undefined) return {};
  const result = latestOf(eventsWith(index, call, 'result'));
  const value = result && log.valueAt(result);
  const [made] = eventsWith(index, call, 'made');
  if (made !== undefined && !isObject(value)) return { result: log.textAt(made, left) };
  if (result === undefined) return { result: 'undefined' };
  const settled = types.isPromise(value) && outcomeOfPromise(index, result, hands);
  if (!settled) return { result: log.textAt(result, left) };
  if (index.siteOf(call)?.isAsync) return settled;
  const inside = settled.result ?? (settled.error ? `<rejected> ${settled.error}` : '<pending>');
  return { result: `Promise { ${inside} }` };
}

/** The statement that a call was at. */
export function stopAt(index: CallIndex, call: number, moment: number): number | undefined {
  return latestOf(
    Array.from(index.bySite(call), ([site, list]) =>
      index.log.site(site)?.kind === 'statement' ? list.lastTo(moment) : undefined,
    ),
  );
}

/** A log is described as a call is. */
export function describe(index: CallIndex, call: number): RawCall {
  const { log } = index;
  if (log.siteAt(call) === LOGGED) {
    const caller = log.callOf(call);
    const at = spanOf(log.siteAt(stopAt(index, caller, call) ?? caller));
    return {
      call,
      name: 'log',
      at,
      isTopLevel: false,
      args: [],
      hasCalls: false,
      log: log.textAt(call),
    };
  }
  const { name = '', kind } = index.siteOf(call)!;
  const sites = index.bySite(call);
  const left = sites.get(LEFT)?.at(0);
  return {
    call,
    name,
    at: spanOf(log.siteAt(call)),
    isTopLevel: kind === 'top',
    args: eventsWith(index, call, 'argument').map((event) => log.textAt(event)),
    hasCalls: [...sites.keys()].some((site) => log.isCallSite(site)),
    ...(sites.has(LOGGED) && { hasLogs: true }),
    ...outcomeOf(index, call),
    ...(left !== undefined && timeBetween(call, left)),
  };
}
