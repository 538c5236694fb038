import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

// @vscode/test-electron already brings a reader of zip files.
const require = createRequire(import.meta.url);
const JSZip = createRequire(require.resolve('@vscode/test-electron'))('jszip');

/** The extension's files, as `{ name: Buffer }`. */
export async function readVsix(vsix) {
  const zip = await JSZip.loadAsync(readFileSync(vsix));
  const entries = zip.file(/^extension\//).map(async (entry) => {
    return [entry.name.slice('extension/'.length), await entry.async('nodebuffer')];
  });
  return Object.fromEntries(await Promise.all(entries));
}
