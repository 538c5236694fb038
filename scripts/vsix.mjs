import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { inCheckout, readJson } from './checkout.mjs';
import { run } from './commands.mjs';
import { withoutRelativeLinks } from './repository.mjs';
import { stageExtension } from './stage-extension.mjs';

/** Gives vsce's flags for the README's links. */
async function linkTo(repository, stage) {
  const [manifest, readme] = ['package.json', 'README.md'].map((name) => path.join(stage, name));
  if (!repository) {
    await writeFile(readme, withoutRelativeLinks(await readFile(readme, 'utf8')));
    return ['--allow-missing-repository'];
  }
  const linked = { ...readJson(manifest), repository: { type: 'git', url: repository } };
  await writeFile(manifest, JSON.stringify(linked, null, 2));
  // vsce knows these two by itself, and most other hosts follow the first.
  if (/^https:\/\/git(hub|lab)\.com\//.test(repository)) return [];
  return [
    '--baseContentUrl',
    `${repository}/blob/HEAD`,
    '--baseImagesUrl',
    `${repository}/raw/HEAD`,
  ];
}

/** Packages the current build as `out`, an absolute path, and resolves to it. */
export async function writeVsix({ out, target, repository }) {
  const stage = await stageExtension({ target });
  const vsce = inCheckout('node_modules/@vscode/vsce/vsce');
  const args = ['package', '--out', out, '--ignoreFile', inCheckout('.vscodeignore'), '--no-yarn'];
  args.push(...(await linkTo(repository, stage)), ...(target ? ['--target', target] : []));
  await run(process.execPath, [vsce, ...args], { cwd: stage });
  return out;
}
