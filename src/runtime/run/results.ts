// A statement's own note.
import type { StatementToRun } from '../../protocol/worker-messages';
import { queue } from '../channel';
import { host } from '../host';
import { types } from '../inspection';
import { isObject } from '../realm';
import type { Scope } from '../scopes/scope';
import { reportSoon, Site } from '../sites';
import { promiseState } from '../values/members';
import { fullText, preview, previewNames } from '../values/preview';
import { nodeText } from '../values/shapes';
import { refText } from '../values/vue-refs';
import { keepWholeHit, reviseWholeHit, type Shown } from '../values/whole-hits';
import { printed } from './printing';

const SLOWEST_POLL_MS = 250;

/** The pending promises that notes show. They are polled, as `then` would change their fate. */
const pending = new Map<Site, { promises: object[]; describe: () => string; shown: Shown }>();
let delay = 1;
let isPolling = false;

/** A restricted worker has no inspector to ask. */
const stateByNode = (promise: object): string | undefined =>
  /^[^{]*\{ <(pending)>/.exec(nodeText(promise))?.[1];

const isPending = (value: unknown): value is object =>
  types.isPromise(value) && (promiseState(value)?.state ?? stateByNode(value)) === 'pending';

export function pollPromises(): void {
  for (const [site, entry] of pending) {
    const left = site.isReleased ? [] : entry.promises.filter(isPending);
    if (left.length < entry.promises.length && !site.isReleased) {
      site.revise((site.text = entry.describe()));
      site.record = fullText(site.value);
      reviseWholeHit(site, entry.shown);
      reportSoon(site);
    }
    if (left.length) entry.promises = left;
    else pending.delete(site);
  }
}

function keepPolling(): void {
  if (isPolling || !pending.size) return;
  isPolling = true;
  host.clock.later(delay, () => {
    isPolling = false;
    delay = Math.min(delay * 1.5, SLOWEST_POLL_MS);
    pollPromises();
    keepPolling();
  });
}

/** As far as a hover would show it. */
export const hasChanged = ({ record, value }: Site): boolean =>
  record !== undefined && isObject(value) && fullText(value) !== record;

function valuesOf(names: readonly string[], scope: Scope): [string, unknown][] {
  return names.flatMap((name) => {
    const binding = scope.binding(name);
    try {
      return binding.isBound ? [[name, binding.current()]] : [];
    } catch {
      // An imported name that turns out to be a type.
      return [];
    }
  });
}

export function showResult(
  { execution, kind, shows, isQuiet, prints }: StatementToRun,
  scope: Scope,
  completion: unknown,
  hasLogged: boolean,
): void {
  const entries = valuesOf(shows, scope);
  const isOne = entries.length <= 1;
  const value = isOne ? (entries[0] ? entries[0][1] : completion) : Object.fromEntries(entries);
  const describe = (): string =>
    isOne ? ((scope.instance && refText(value)) ?? preview(value)) : previewNames(entries);
  const promises = (isOne ? [value] : entries.map(([, each]) => each)).filter(isPending);
  const text = describe();
  if (kind !== 'import' && (prints?.form ?? 'value') === 'value')
    scope.recent.set('_', isOne ? value : entries.at(-1)?.[1]);

  const isSilent = value === undefined && !entries.length && (kind !== 'expression' || hasLogged);
  if (prints) {
    const isBrief = prints.isBrief || prints.form !== 'value';
    const isLeftOut =
      kind === 'expression'
        ? isBrief && value === undefined
        : isSilent || kind === 'import' || (isBrief && kind !== 'other');
    const shown = isLeftOut ? undefined : isOne ? printed(value, prints) : text;
    return queue({ type: 'finished', execution, value: shown });
  }
  if (!isSilent && kind !== 'loop' && !isQuiet) {
    const site = new Site('value', execution);
    site.value = value;
    site.add((site.text = text));
    queue(site.report());
    site.record = isObject(value) || typeof value === 'string' ? fullText(value) : text;
    const words = isOne && scope.instance && refText(value);
    const shown = words ? { words } : isOne ? { value } : { names: entries };
    keepWholeHit(site, shown);
    if (promises.length) {
      pending.set(site, { promises, describe, shown });
      delay = 1;
      keepPolling();
    }
  }
  queue({ type: 'finished', execution, value: text });
}
