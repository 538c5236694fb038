import { realpathSync } from 'node:fs';
import path from 'node:path';

/** Node's other `realpathSync` keeps the case that it was given. A program may replace either. */
const { native } = realpathSync;

/**
 * A path's one spelling: with its links followed, and in the disk's own case, drive letter included.
 * For a file that does not exist, that of the nearest folder that does.
 */
export function realPathOf(file: string): string {
  try {
    return native(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(realPathOf(folder), path.basename(file));
  }
}
