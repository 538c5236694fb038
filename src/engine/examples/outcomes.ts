// Gathers what lines have shown, in full.
import { WHOLE_LENGTH, type WholeHit } from '../../protocol/whole-hits';
import type { ErrorReport } from '../api/host-types';
import type { Entry } from '../margin/entry';
import type { Session } from '../session/session';
import { within } from '../within';

const PATIENCE_MS = 5000;

export type Outcome =
  | { kind: 'error'; error: ErrorReport; note: string }
  | { kind: 'value' | 'log'; hits: WholeHit[] }
  | { kind: 'unknown'; obstacle: string };

const STRINGS = /'(?:\\.|[^\\'])*'|"(?:\\.|[^\\"])*"|`(?:\\[^]|[^\\`])*`/g;
const CUT = /…|\.\.\. \d+ more|\[(?:Object|Array|cannot be shown.*)\]/;
/** Below its depth a preview has only a class's name. */
const CUT_IN_PREVIEW = /\[(?![GS]etter|\w*Error)[A-Z][\w$]*(?:: null prototype)?\](?! \{)/;

function isCut(printed: string, isPreview: boolean): boolean {
  const isIn = (text: string): boolean =>
    CUT.test(text) || (isPreview && CUT_IN_PREVIEW.test(text));
  return isIn(printed) && isIn(printed.replace(STRINGS, "''"));
}

/** Nothing if a part of it is missing. A log's text will do without its values. */
function checked(hit: WholeHit): WholeHit | undefined {
  const isPreview = hit.order === 0;
  const hasValues = !hit.values.some((value) => isCut(value, isPreview));
  if (hit.text === undefined) return hasValues ? hit : undefined;
  if (isPreview && (hit.text.endsWith('…') || isCut(hit.text, true))) return undefined;
  return hasValues ? hit : { ...hit, values: [] };
}

function hitsOf(
  { content: { kind, hits } }: Entry,
  kept: readonly WholeHit[],
): readonly WholeHit[] {
  if (kept.length === hits.count) return kept;
  const previews = [...hits.first, ...hits.last];
  return previews.map((text) =>
    kind === 'log' ? { values: [], text, order: 0 } : { values: [text], order: 0 },
  );
}

/** Asks the worker once for all of these entries, and gives the outcome of any set of them. */
export async function readOutcomes(
  session: Session | undefined,
  entries: readonly Entry[],
): Promise<(some: readonly Entry[]) => Outcome> {
  const sites = [
    ...new Set(entries.flatMap(({ site, content }) => (content.error ? [] : (site ?? [])))),
  ];
  const asking = sites.length ? session?.worker.query('wholeHits', { sites }) : undefined;
  const answers = (asking && (await within(PATIENCE_MS, asking))) ?? [];
  const kept = new Map<number | undefined, WholeHit[]>(
    answers.map((hits, at) => [sites[at], hits]),
  );

  return (some) => {
    const { content } = some[0]!;
    if (content.error)
      return { kind: 'error', error: content.error(), note: content.hits.first[0] ?? '' };
    const known = some.flatMap((entry) => hitsOf(entry, kept.get(entry.site) ?? []));
    const count = some.reduce((sum, entry) => sum + entry.content.hits.count, 0);
    if (known.length < count)
      return { kind: 'unknown', obstacle: `its line ran ${count} times, too many to compare` };
    const hits = known.flatMap((hit) => checked(hit) ?? []).sort((a, b) => a.order - b.order);
    if (hits.length === count) return { kind: content.kind === 'log' ? 'log' : 'value', hits };
    const limit = WHOLE_LENGTH.toLocaleString('en');
    return {
      kind: 'unknown',
      obstacle: `its value does not print in full, or takes over ${limit} characters`,
    };
  };
}

/** The results whose objects are no longer as they were, or of which that is not known. */
export async function changedAmong(
  session: Session | undefined,
  results: readonly Entry[],
): Promise<Set<Entry>> {
  const asking = results.map(({ site }) =>
    site === undefined ? undefined : session?.worker.query('detail', { site }),
  );
  const details = (await within(PATIENCE_MS, Promise.all(asking))) ?? [];
  return new Set(results.filter((_, at) => (details[at]?.age ?? 'changed') === 'changed'));
}
