import path from 'node:path';
import { build } from '../../scripts/build.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { writeVsix } from '../../scripts/vsix.mjs';

let packaging;

/** The .vsix under test: the one GLOSS_TEST_VSIX names, or else a fresh one, made once. */
export function packagedExtension() {
  if (process.env.GLOSS_TEST_VSIX) return path.resolve(process.env.GLOSS_TEST_VSIX);
  packaging ??= build().then(() =>
    writeVsix({ out: path.join(temporaryFolder('vsix'), 'gloss.vsix') }),
  );
  return packaging;
}
