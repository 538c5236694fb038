// Prints a file with its notes beside its lines.
import type { MarginNote } from '../engine/api/host-types';

const MARKS = { value: '=>', log: '>', error: '✗', info: 'ℹ' } as const;
const COLOURS = { value: 32, log: 36, error: 31, info: 33 } as const;
/** Notes line up at this column, unless their line is longer. */
const WIDEST_ALIGNED = 60;

export const wantsColour = (stream: NodeJS.WriteStream): boolean =>
  !process.env.NO_COLOR && (!!stream.isTTY || /^[1-3]$/.test(process.env.FORCE_COLOR ?? ''));

/** A program's text must not drive the terminal. */
export const harmless = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) => (control === '\t' || control === '\n' ? control : '�'));

export function annotate(text: string, notes: readonly MarginNote[], useColour: boolean): string {
  const lines = text.replace(/\r?\n$/, '').split(/\r\n?|\n/);
  const margins = new Map<number, string[]>();
  for (const { line, kind, text: shown, count, isReplayed } of notes) {
    const plain = `${MARKS[kind]} ${harmless(shown)}${count > 1 ? ` (×${count})` : ''}${isReplayed ? ' (replayed)' : ''}`;
    const painted = useColour ? `\x1b[${COLOURS[kind]}m${plain}\x1b[0m` : plain;
    margins.set(line, [...(margins.get(line) ?? []), painted]);
  }
  const column = [...margins.keys()]
    .map((line) => lines[line - 1]?.length ?? 0)
    .reduce((widest, width) => (width > WIDEST_ALIGNED ? widest : Math.max(widest, width)), 0);
  const printed = lines.map((code, index) => {
    const margin = margins.get(index + 1);
    return `${margin ? `${harmless(code).padEnd(column)}  ${margin.join('  ')}` : harmless(code)}\n`;
  });
  return printed.join('');
}
