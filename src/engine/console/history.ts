// A workspace's console history, which several consoles can add to at once.
import { createHash } from 'node:crypto';
import { closeSync, openSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { realPathOf } from '../../system/real-path';
import { stateFolder } from '../../system/state-folder';
import { nodeHistoryFile, ownHistoryFile, type HistoryFile } from './history-formats';

const DEFAULT_SIZE = 1000;
/** A lock is held for a moment, so one this old was left by a crash. */
const STALE_LOCK_MS = 2000;

function fileFor(root: string, given: string | undefined): HistoryFile | undefined {
  if (given !== undefined) {
    const file = given.trim() && path.resolve(given.trim());
    // An empty name, or a device such as /dev/null, means that nothing is to be kept.
    return file && (statSync(file, { throwIfNoEntry: false })?.isFile() ?? true)
      ? nodeHistoryFile(realPathOf(file))
      : undefined;
  }
  const hash = createHash('sha256').update(realPathOf(root)).digest('hex').slice(0, 16);
  return ownHistoryFile(path.join(stateFolder('history'), hash));
}

async function locked(file: string, action: () => void): Promise<void> {
  const lock = `${file}.lock`;
  for (;;) {
    try {
      closeSync(openSync(lock, 'wx'));
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      const made = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Math.abs(Date.now() - made) > STALE_LOCK_MS) rmSync(lock, { force: true });
      else await sleep(5);
    }
  }
  try {
    action();
  } finally {
    rmSync(lock, { force: true });
  }
}

export class History {
  /** The newest first. */
  entries: string[] = [];
  private readonly size: number;
  private file: HistoryFile | undefined;

  constructor(
    root: string,
    env: NodeJS.ProcessEnv,
    private readonly warn: (message: string) => void,
  ) {
    const size = Math.floor(Number(env.NODE_REPL_HISTORY_SIZE));
    this.size = size > 0 ? size : DEFAULT_SIZE;
    try {
      this.file = fileFor(root, env.NODE_REPL_HISTORY);
    } catch (error) {
      this.giveUp(error);
    }
    this.refresh();
  }

  /** Takes in what other consoles have added. */
  refresh(): void {
    try {
      this.entries = this.file?.read()?.slice(0, this.size) ?? this.entries;
    } catch (error) {
      this.giveUp(error);
    }
  }

  /** It is on the disk before the input runs. */
  async add(input: string): Promise<void> {
    if (!input.trim()) return;
    const entry = input.replace(/^\s*\n|\n\s*$/g, '');
    const put = (): void => {
      this.refresh();
      if (this.entries[0] !== entry) this.entries = [entry, ...this.entries].slice(0, this.size);
      this.file?.write(this.entries);
    };
    if (this.file) await locked(this.file.path, put).catch((error: unknown) => this.giveUp(error));
    if (!this.file) put();
  }

  private giveUp(error: unknown): void {
    this.file = undefined;
    this.warn(`History will not be saved: ${(error as Error).message}`);
  }
}
