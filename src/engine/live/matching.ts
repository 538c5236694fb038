// Matches a live file's statements to those that it had before.
import { diffArrays } from 'diff';
import type { Dialect, Statement } from '../../protocol/code';
import { unneededImports } from '../documents/needed-declarations';

const MAX_CHANGES = 500;

/** Two statements with one identity compile to the same code. */
export function identitiesOf(
  statements: readonly Statement[],
  all: readonly Statement[],
  dialect: Dialect,
  text: string,
): string[] {
  const isTypeScript = dialect.language.startsWith('ts');
  const unneeded = new Set(dialect.keepsImports ? [] : unneededImports(statements, all, true));
  const merging = new Map<string, string>();
  const isMerger = ({ kind, start }: Statement): boolean =>
    kind === 'declaration' &&
    /^(export\s+)?(const\s+)?(enum|namespace|module)\b/.test(text.slice(start, start + 40));
  // TypeScript compiles the parts of an enum or a namespace by what came before, so they go together.
  if (isTypeScript && /\b(enum|namespace|module)\s+\w/.test(text)) {
    for (const { declares } of statements.filter(isMerger)) merging.set(declares[0] ?? '', '');
    for (const { declares, key } of statements) {
      if (merging.has(declares[0] ?? ''))
        merging.set(declares[0]!, merging.get(declares[0]!) + key);
    }
  }
  return statements.map(({ key, kind, declares, watches, isOnce }) => {
    if (kind === 'import') return `${key} ${declares.filter((name) => unneeded.has(name)).join()}`;
    const merged = merging.size > 0 && merging.get(declares[0] ?? '');
    if (!watches && !isOnce && !merged) return key;
    const watched = watches?.map(({ ordinal, code, isTiming }) => [ordinal, code, isTiming]);
    return JSON.stringify([key, watched, isOnce, merged]);
  });
}

export interface Match {
  /** The stretch of old statements that changed. */
  start: number;
  count: number;
  /** For each new statement of that stretch: the old one that it is, or that it is an edit of. */
  middle: { same?: number; replaces?: number }[];
}

/** `isAlike` says whether a new statement is likely to be an edit of an old one. */
export function match(
  before: readonly string[],
  after: readonly string[],
  isAlike: (old: number, fresh: number) => boolean,
): Match {
  const most = Math.min(before.length, after.length);
  let start = 0;
  let tail = 0;
  while (start < most && before[start] === after[start]) start++;
  while (start + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const old = before.slice(start, before.length - tail);
  const fresh = after.slice(start, after.length - tail);
  const parts = (old.length &&
    fresh.length &&
    diffArrays(old, fresh, { maxEditLength: MAX_CHANGES })) || [
    { count: old.length, removed: true, added: false },
    { count: fresh.length, removed: false, added: true },
  ];

  const middle: Match['middle'] = [];
  let next = start;
  let removed: number[] = [];
  for (const { count, added, removed: isRemoved } of parts) {
    const indices = Array.from(
      { length: count },
      (_, offset) => (added ? start + middle.length : next) + offset,
    );
    if (!added) next += count;
    if (isRemoved) removed = indices;
    else if (!added) {
      for (const same of indices) middle.push({ same });
      removed = [];
    } else {
      const isOneForOne = removed.length === count;
      for (const index of indices) {
        const at = isOneForOne ? 0 : removed.slice(0, 20).findIndex((each) => isAlike(each, index));
        middle.push({ replaces: removed[at] });
        removed = removed.slice(at + 1);
      }
    }
  }
  return { start, count: old.length, middle };
}
