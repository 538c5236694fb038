// A workspace's console history, in the format of Node's own: a line for each entry, the newest first.
import { createHash } from 'node:crypto';
import { closeSync, openSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { realPathOf } from '../project/folders';
import { stateFolder } from '../state-folder';
import { readText } from '../text/read-text';
import { replaceFile } from '../text/write-text';

const VERSION = 1;
const DEFAULT_SIZE = 1000;
/** A lock is held for a moment, so one this old was left by a crash. */
const STALE_LOCK_MS = 2000;

function fileFor(root: string, given: string | undefined): string | undefined {
  if (given !== undefined) {
    const file = given.trim() && path.resolve(given.trim());
    // An empty name, or a device such as /dev/null, means that nothing is to be kept.
    return file && (statSync(file, { throwIfNoEntry: false })?.isFile() ?? true)
      ? realPathOf(file)
      : undefined;
  }
  const hash = createHash('sha256').update(realPathOf(root)).digest('hex').slice(0, 16);
  return path.join(stateFolder('history'), `${hash}.v${VERSION}`);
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
  readonly size: number;
  lines: string[] = [];
  private file: string | undefined;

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
      if (this.file && statSync(this.file, { throwIfNoEntry: false }))
        this.lines = readText(this.file).text.split(/\r?\n/).filter(Boolean).slice(0, this.size);
    } catch (error) {
      this.giveUp(error);
    }
  }

  /** It is on the disk before the line runs. */
  async add(line: string): Promise<void> {
    if (!line.trim()) return;
    const put = (): void => {
      this.refresh();
      if (this.lines[0] !== line) this.lines = [line, ...this.lines].slice(0, this.size);
      if (this.file) replaceFile(this.file, this.lines.join('\n'), 0o600);
    };
    if (this.file) await locked(this.file, put).catch((error: unknown) => this.giveUp(error));
    if (!this.file) put();
  }

  private giveUp(error: unknown): void {
    this.file = undefined;
    this.warn(`History will not be saved: ${(error as Error).message}`);
  }
}
