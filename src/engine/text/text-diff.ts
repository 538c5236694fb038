// Guesses the edits between two texts, for when no editor has told them.
import { diffArrays } from 'diff';
import type { Span } from '../api/public-types';

/** An edit without its text: the span that went, and how much came. */
export interface Change extends Span {
  length: number;
}

const MAX_CHANGED_LINES = 400;
const BLOCK = 1024;

/** How much of two texts is the same at their starts, and at their ends. */
export function commonEnds(before: string, after: string): { prefix: number; suffix: number } {
  const most = Math.min(before.length, after.length);
  let prefix = 0;
  let suffix = 0;
  for (const step of [BLOCK, 1]) {
    const at = (text: string): string => text.slice(prefix, prefix + step);
    while (prefix + step <= most && at(before) === at(after)) prefix += step;
  }
  for (const step of [BLOCK, 1]) {
    const at = (text: string): string =>
      text.slice(text.length - suffix - step, text.length - suffix);
    while (prefix + suffix + step <= most && at(before) === at(after)) suffix += step;
  }
  return { prefix, suffix };
}

/** Lines that are much alike were edited. Others were replaced, whatever letters they share. */
function changeOf(before: string, after: string, start: number): Change {
  const { prefix, suffix } = commonEnds(before, after);
  const shorter = Math.min(before.length, after.length);
  const isEdit = prefix + suffix >= Math.min(shorter, 0.6 * Math.max(before.length, after.length));
  if (!isEdit) return { start, end: start + before.length, length: after.length };
  const length = after.length - prefix - suffix;
  return { start: start + prefix, end: start + before.length - suffix, length };
}

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

function hunkChanges(
  removed: readonly string[],
  added: readonly string[],
  start: number,
): Change[] {
  if (removed.length !== added.length) return [changeOf(removed.join(''), added.join(''), start)];
  return removed.map((line, index) => {
    const change = changeOf(line, added[index]!, start);
    start += added[index]!.length;
    return change;
  });
}

/** Each change is in offsets of the text that those before it leave. */
export function diffText(earlier: string, later: string): Change[] {
  if (!earlier) return [{ start: 0, end: 0, length: later.length }];
  const ends = commonEnds(earlier, later);
  const from = ends.prefix && earlier.lastIndexOf('\n', ends.prefix - 1) + 1;
  const lineEnd = earlier.indexOf('\n', earlier.length - ends.suffix);
  // A last line is the same line once another follows it, so it gets a line end of its own.
  const changedLines = (text: string): string[] =>
    linesOf(`${text.slice(from, text.length - (lineEnd < 0 ? 0 : earlier.length - lineEnd))}\n`);
  const [old, fresh] = [changedLines(earlier), changedLines(later)];
  const parts =
    old.length + fresh.length > 2 && diffArrays(old, fresh, { maxEditLength: MAX_CHANGED_LINES });
  if (!parts) return hunkChanges(old, fresh, from);

  const changes: Change[] = [];
  let offset = from;
  let removed: string[] = [];
  let added: string[] = [];
  for (const part of [...parts, { value: [], added: false, removed: false }]) {
    if (part.removed) removed = part.value;
    else if (part.added) added = part.value;
    else {
      changes.push(...hunkChanges(removed, added, offset));
      offset += added.join('').length + part.value.join('').length;
      removed = added = [];
    }
  }
  return changes;
}

/** Where an offset is after the changes. One inside a change stays as far in as it can. */
export function followOffset(offset: number, changes: readonly Change[]): number {
  for (const { start, end, length } of changes) {
    if (offset >= end) offset += length - (end - start);
    else if (offset > start) offset = Math.min(offset, start + Math.max(length - 1, 0));
  }
  return offset;
}
