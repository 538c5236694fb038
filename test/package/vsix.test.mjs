import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { writeVsix } from '../../scripts/vsix.mjs';
import { packagedExtension } from '../support/packaged-extension.mjs';
import { writeFiles } from '../support/folders.mjs';
import { assertRunsSample, writeSample } from './sample-project.mjs';

// @vscode/test-electron already brings a reader of zip files.
const require = createRequire(import.meta.url);
const JSZip = createRequire(require.resolve('@vscode/test-electron'))('jszip');

/** The extension's files, as `{ name: Buffer }`. */
async function readVsix(vsix) {
  const zip = await JSZip.loadAsync(readFileSync(vsix));
  const entries = zip.file(/^extension\//).map(async (entry) => {
    return [entry.name.slice('extension/'.length), await entry.async('nodebuffer')];
  });
  return Object.fromEntries(await Promise.all(entries));
}

const nativeBindings = (files) => Object.keys(files).filter((name) => name.endsWith('.node'));

describe('the .vsix', function () {
  this.timeout(5 * 60_000);
  let files;
  let project;

  before(async () => {
    files = await readVsix(await packagedExtension());
    project = writeSample(temporaryFolder('project'));
  });

  function unpackWithout(unwanted) {
    const kept = Object.entries(files).filter(([name]) => !unwanted.test(name));
    const folder = writeFiles(temporaryFolder('unpacked'), Object.fromEntries(kept));
    return [process.execPath, path.join(folder, 'dist', 'cli.js')];
  }

  it('holds the files that its manifest names', () => {
    const { main, icon } = JSON.parse(files['package.json']);
    for (const name of [main, icon]) assert.ok(files[path.posix.normalize(name)], name);
  });

  it('holds no sources, source maps or tests, and no package but for the TypeScript server', () => {
    const unneeded =
      /^(src|test|scripts|bench|examples|dist\/types|\.)|node_modules\/(?!gloss-|@types\/node\/|undici-types\/)|\.map$/;
    assert.deepEqual(
      Object.keys(files).filter((name) => unneeded.test(name)),
      [],
    );
  });

  it('gives the licences of what it bundles', () => {
    const notices = files['THIRD-PARTY-NOTICES.txt'].toString();
    for (const name of ['oxc-parser', '@emnapi/core', '@jridgewell/trace-mapping']) {
      assert.match(notices, new RegExp(`^${name} \\S+ \\(MIT\\)\\n\\n(?!By )`, 'm'));
    }
  });

  it('evaluates TypeScript with the native bindings alone', async () => {
    await assertRunsSample(unpackWithout(/\.(wasm|wasi\.cjs)$/), { cwd: project });
  });

  it('evaluates TypeScript on a platform that it was not built on', async () => {
    const absent = /^(?!.*resolver\.win32).*\.node$/;
    await assertRunsSample(unpackWithout(absent), { cwd: project });
  });

  it('has a native resolver for Windows, whose paths the wasm one cannot read', () => {
    for (const arch of ['x64', 'arm64']) {
      assert.ok(files[`dist/bindings/resolver.win32-${arch}-msvc.node`], arch);
    }
  });

  it("holds one platform's native bindings when given a target", async () => {
    const out = path.join(temporaryFolder('target'), 'gloss.vsix');
    const targeted = await readVsix(await writeVsix({ out, target: 'darwin-arm64' }));
    assert.deepEqual(nativeBindings(targeted).sort(), [
      'dist/bindings/parser.darwin-arm64.node',
      'dist/bindings/resolver.darwin-arm64.node',
      'dist/bindings/transform.darwin-arm64.node',
    ]);
  });
});
