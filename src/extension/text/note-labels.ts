import type { MarginNote } from '../../engine/api/host-types';
import type { Note } from '../../engine/api/public-types';
import { isHalfTyped } from './half-typed';
import { oneLine } from './plain-text';

/** In the order in which they stand on a line. A long value must not push a log out of sight. */
export const labelStyles = ['error', 'log', 'value', 'info', 'stale'] as const;

export interface Label {
  line: number;
  style: (typeof labelStyles)[number];
  text: string;
}

// The kinds differ by more than colour.
const signs: Record<Note['kind'], string> = { value: '⇒', log: '›', error: '✗', info: '•' };
const longestLabel = 300;

export function styleOf({ stale, kind }: Note): Label['style'] {
  return stale ? 'stale' : kind;
}

/** One label for each style on each line. */
export function labelsOf(notes: readonly MarginNote[], isLive = false): Label[] {
  const labels = new Map<string, Label>();
  for (const note of notes) {
    const isQuiet = isLive && isHalfTyped(note);
    const style = isQuiet ? 'stale' : styleOf(note);
    // The count comes first: a long list of hits would push it out of the window.
    const count = note.count > 1 ? `×${note.count}: ` : '';
    const sign = note.isReplayed ? `↻ ${signs[note.kind]}` : signs[note.kind];
    const text = isQuiet
      ? `… ${cut(oneLine(note.error?.message ?? note.text))}`
      : `${sign} ${count}${cut(oneLine(note.text))}`;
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
