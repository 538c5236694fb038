import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Writes `{ 'relative/path': text }` under `folder`, and returns the folder. */
export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(folder, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  return folder;
}
