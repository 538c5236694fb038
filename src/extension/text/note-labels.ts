import { TESTS } from '../../engine/api/capabilities';
import type { MarginNote } from '../../engine/api/host-types';
import type { Note } from '../../engine/api/public-types';
import { isHalfTyped } from './half-typed';
import { oneLine } from './plain-text';

/** In the order in which they stand on a line. A long value must not push a log out of sight. */
export const labelStyles = ['error', 'log', 'value', 'test', 'info', 'stale'] as const;

export interface Label {
  line: number;
  style: (typeof labelStyles)[number];
  text: string;
}

// The kinds differ by more than colour.
const signs: Record<Note['kind'], string> = { value: '⇒', log: '›', error: '✗', info: '•' };
const verdictSigns = { passed: '✓', failed: '✗', skipped: '○' };
const verdictStyles = { passed: 'value', failed: 'error', skipped: 'info' } as const;
const longestLabel = 300;

export function styleOf({ stale, kind, verdict, target }: MarginNote): Label['style'] {
  if (stale) return 'stale';
  if (verdict) return verdictStyles[verdict];
  return kind === 'value' && target === TESTS ? 'test' : kind;
}

function signOf({ kind, verdict, target, isReplayed }: MarginNote): string {
  if (verdict) return verdictSigns[verdict];
  const isFromTest = target === TESTS && (kind === 'value' || kind === 'log');
  return `${isReplayed ? '↻ ' : isFromTest ? '◇ ' : ''}${signs[kind]}`;
}

/** One label for each style on each line. `origin` is for a note whose target is worth naming. */
export function labelsOf(
  notes: readonly (MarginNote & { origin?: string })[],
  isLive = false,
): Label[] {
  const labels = new Map<string, Label>();
  for (const note of notes) {
    const isQuiet = isLive && isHalfTyped(note);
    const style = isQuiet ? 'stale' : styleOf(note);
    // The count comes first: a long list of hits would push it out of the window.
    const count = note.count > 1 ? `×${note.count}: ` : '';
    const text = isQuiet
      ? `… ${cut(oneLine(note.error?.message ?? note.text))}`
      : `${signOf(note)} ${note.origin ? `[${oneLine(note.origin)}] ` : ''}${count}${cut(oneLine(note.text))}`;
    const key = `${note.line} ${style}`;
    const earlier = labels.get(key);
    labels.set(key, {
      line: note.line,
      style,
      text: earlier ? cut(`${earlier.text}  ${text}`) : text,
    });
  }
  return [...labels.values()];
}

function cut(text: string): string {
  return text.length > longestLabel ? `${text.slice(0, longestLabel).toWellFormed()}…` : text;
}
