// How a history's entries are stored. Each file has a line for an entry, the newest first.
import { statSync } from 'node:fs';
import { readText } from '../text/read-text';
import { replaceFile } from '../text/write-text';

export interface HistoryFile {
  readonly path: string;
  /** Nothing if there is no file yet. */
  read(): string[] | undefined;
  write(entries: readonly string[]): void;
}

const BLOCKS_VERSION = 2;

const textOf = (file: string): string | undefined =>
  statSync(file, { throwIfNoEntry: false }) && readText(file).text;

const linesIn = (file: string): string[] | undefined =>
  textOf(file)?.split(/\r?\n/).filter(Boolean);

const newestFirst = (entry: string): string[] =>
  entry
    .split('\n')
    .filter((line) => line.trim())
    .reverse();

/** A file that Node's REPL may share. From Node 24, an entry's lines are parted by CR, the last first. */
export const nodeHistoryFile = (path: string): HistoryFile => ({
  path,
  read: () => linesIn(path)?.map((line) => line.split('\r').reverse().join('\n')),
  write(entries) {
    const lines = entries.map((entry) => entry.split('\n').reverse().join('\r'));
    replaceFile(path, lines.join('\n'), 0o600);
  },
});

function blocksIn(file: string): string[] {
  try {
    const { version, blocks } = JSON.parse(textOf(file) ?? '{}') as Record<string, unknown>;
    const isKnown = version === BLOCKS_VERSION && Array.isArray(blocks);
    return isKnown ? blocks.filter((block) => typeof block === 'string') : [];
  } catch {
    // Their lines are all in the other file.
    return [];
  }
}

function grouped(lines: readonly string[], blocks: readonly string[]): string[] {
  const parted = blocks.map((text) => ({ text, parts: newestFirst(text) }));
  const entries: string[] = [];
  for (let at = 0; at < lines.length;) {
    const index = parted.findIndex(
      ({ parts }) => parts.length && parts.every((part, next) => part === lines[at + next]),
    );
    const [block] = index < 0 ? [] : parted.splice(index, 1);
    entries.push(block?.text ?? lines[at]!);
    at += block?.parts.length ?? 1;
  }
  return entries;
}

/**
 * A workspace's own. Version 1 has every line as an entry, and an older Gloss may still read it and add to
 * it. Version 2 adds a file beside it, with the entries of several lines that those lines make up.
 */
export function ownHistoryFile(stem: string): HistoryFile {
  const [path, blocksPath] = [`${stem}.v1`, `${stem}.v${BLOCKS_VERSION}`];
  return {
    path,
    read() {
      const lines = linesIn(path);
      return lines && grouped(lines, blocksIn(blocksPath));
    },
    write(entries) {
      const blocks = entries.filter((entry) => entry.includes('\n'));
      if (blocks.length || blocksIn(blocksPath).length)
        replaceFile(blocksPath, JSON.stringify({ version: BLOCKS_VERSION, blocks }), 0o600);
      replaceFile(path, entries.flatMap(newestFirst).join('\n'), 0o600);
    },
  };
}
