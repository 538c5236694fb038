import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { atExit } from './at-exit.mjs';

/** A new folder that is removed when this process ends. */
export function temporaryFolder(purpose) {
  // macOS reaches its temporary folder through a link, and Windows through a shortened name.
  const folder = realpathSync.native(mkdtempSync(path.join(tmpdir(), `gloss-${purpose}-`)));
  atExit(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
