import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const makeFolder = (prefix = 'gloss-test-') =>
  fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), prefix)));

/** A content is text, bytes, `{ link }` for a link to another of the paths, or data for JSON. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (typeof content === 'string' || Buffer.isBuffer(content)) fs.writeFileSync(file, content);
    else if (content.link) fs.symlinkSync(path.join(root, content.link), file, 'junction');
    else fs.writeFileSync(file, JSON.stringify(content));
  }
  return root;
}
