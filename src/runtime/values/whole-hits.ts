// Keeps what the sites of a file with examples show, in full. A preview would hide a difference, and
// by the time an example is judged its object may have changed.
import { QUICK_WHOLE_LENGTH, type WholeHit } from '../../protocol/whole-hits';
import { executionOf } from '../code/ownership';
import { siteById, type Site } from '../sites';
import { fullText } from './preview';
import { Printer } from './printer';
import { privates } from './private-fields';

const MAX_HITS = 1000;
const MAX_DEPTH = 500;
const PRIVATE_FIELD = /[{,]\s+#(…|[\p{ID_Continue}$]+: )/u;

/** How much is kept of each site, by file. */
const lengths = new Map<string, number>();
const kept = new WeakMap<Site, { hits: WholeHit[]; left: number }>();
let lastOrder = 0;

export const keepWholeHitsOf = (file: string, length = QUICK_WHOLE_LENGTH): void =>
  void lengths.set(file, length);

function whole(value: unknown, budget: number): string {
  try {
    return new Printer({ budget, depth: MAX_DEPTH, hidesPrivates: true }).print(value);
  } catch {
    return '…';
  }
}

/** What a hit shows: one value, the values of names, words of Gloss's own, or a log. */
export type Shown =
  | { value: unknown }
  | { names: readonly (readonly [string, unknown])[] }
  | { words: string }
  | { text: string; args?: readonly unknown[] };

function valuesOf(shown: Shown, budget: number): string[] {
  if ('value' in shown) return [whole(shown.value, budget)];
  if ('words' in shown) return [shown.words];
  if ('names' in shown)
    return [shown.names.map(([name, value]) => `${name} = ${whole(value, budget)}`).join(', ')];
  const { args = [] } = shown;
  const isFormatted =
    args.length > 1 && typeof args[0] === 'string' && /%[sdifjoOc%]/.test(args[0]);
  return isFormatted ? [] : Array.from(args, (value) => whole(value, budget));
}

export function keepWholeHit(site: Site, shown: Shown): void {
  const length = lengths.size && lengths.get(executionOf(site.execution ?? 0)?.file ?? '');
  if (!length) return;
  const store = kept.get(site) ?? { hits: [], left: length };
  kept.set(site, store);
  if (store.left <= 0 || store.hits.length >= MAX_HITS) return;
  const text = 'text' in shown ? shown.text : undefined;
  const values = valuesOf(shown, store.left);
  store.left -= Math.max(text?.length ?? 0, values.join().length);
  if (store.left >= 0) store.hits.push({ values, text, order: ++lastOrder });
}

/** For a site with one hit, which has changed: a promise has settled. */
export function reviseWholeHit(site: Site, shown: Shown): void {
  kept.delete(site);
  keepWholeHit(site, shown);
}

/** Of a site that ran before its file had examples, it gives the last hit as a hover has it. */
export function wholeHitsOf(id: number): WholeHit[] {
  const site = siteById(id);
  if (!site) return [];
  const { kind, value, record, text } = site;
  const hits = kept.get(site)?.hits;
  if (hits) return hits;
  if (kind === 'log') {
    const isSaid = typeof value === 'string' && text === `${value}\n`;
    return [{ values: isSaid ? [whole(value, QUICK_WHOLE_LENGTH)] : [], text, order: 0 }];
  }
  // The record of several names is that of an object that holds them.
  const isOfNames = /^[\p{ID_Continue}$]+ = /u.test(text ?? '');
  const shown = (isOfNames ? text : (record ?? text)) ?? '…';
  if (!privates.areShown || !PRIVATE_FIELD.test(shown)) return [{ values: [shown], order: 0 }];
  // An example must be met by `gloss check` too, which shows no private field.
  const isAsItWas = !isOfNames && fullText(value) === record;
  return [{ values: [isAsItWas ? whole(value, QUICK_WHOLE_LENGTH) : '…'], order: 0 }];
}
