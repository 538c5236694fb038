import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { inCheckout } from '../../scripts/checkout.mjs';
import { findRepository } from '../../scripts/repository.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { writeVsix } from '../../scripts/vsix.mjs';
import { packagedExtension } from '../support/packaged-extension.mjs';
import { writeFiles } from '../support/folders.mjs';
import { readVsix } from '../support/read-vsix.mjs';
import { assertRunsSample, writeSample } from './sample-project.mjs';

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
      /^(src|test|scripts|bench|examples|dist\/types\/|\.)|node_modules\/(?!gloss-|@types\/node\/|undici-types\/)|\.map$/;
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
    await assertRunsSample(unpackWithout(/\.node$/), { cwd: project });
  });

  it('is under 15 MB', async () => assert.ok(statSync(await packagedExtension()).size < 15e6));

  it('has no dead link in its README, with a repository or without', async () => {
    const linksIn = (all) =>
      Array.from(String(all['readme.md']).matchAll(/\]\(([^)]*)\)/g), ([, link]) => link);
    assert.deepEqual(
      linksIn(files).filter((link) => !link.startsWith('https:')),
      [],
    );
    const out = path.join(temporaryFolder('linked'), 'gloss.vsix');
    const repository = await findRepository('git@example.com:owner/name.git');
    const links = linksIn(await readVsix(await writeVsix({ out, repository })));
    assert.ok(links.includes('https://example.com/owner/name/raw/HEAD/media/screenshot.png'));
    for (const link of links) {
      const [, file] = /^https:\/\/example\.com\/owner\/name\/\w+\/HEAD\/([^#]+)/.exec(link) ?? [];
      assert.ok(file ? existsSync(inCheckout(file)) : link.startsWith('https:'), link);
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
