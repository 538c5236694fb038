import { existsSync } from 'node:fs';
import { cp, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { inCheckout, readJson } from './checkout.mjs';
import { writeBindings } from './oxc-bindings.mjs';
import { PLUGIN, writePluginPackage } from './plugin-package.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { thirdPartyNotices } from './third-party-notices.mjs';

const parts = ['README.md', 'LICENSE', 'dist', 'media', 'types'];
/** For scratch files in a workspace that has no types for Node. */
const TYPES = ['@types/node', 'undici-types'];

/** vsce takes from node_modules what npm lists there, and all else is bundled. */
async function writePackages(stage) {
  const dependencies = { [PLUGIN.name]: PLUGIN.version };
  writePluginPackage(stage);
  for (const name of TYPES) {
    const from = inCheckout('node_modules', name);
    await cp(from, path.join(stage, 'node_modules', name), { recursive: true });
    dependencies[name] = readJson(path.join(from, 'package.json')).version;
  }
  const manifest = { ...readJson(inCheckout('package.json')), dependencies };
  for (const name of TYPES) delete manifest.devDependencies[name];
  await writeFile(path.join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
}

/** Copies the built extension to a folder of its own, where a later build cannot disturb it. */
export async function stageExtension({ target } = {}) {
  const stage = temporaryFolder('stage');
  for (const part of parts.filter((name) => existsSync(inCheckout(name)))) {
    await cp(inCheckout(part), path.join(stage, part), { recursive: true });
  }
  await writePackages(stage);
  const inBindings = await writeBindings(path.join(stage, 'dist', 'bindings'), target);
  await writeFile(path.join(stage, 'THIRD-PARTY-NOTICES.txt'), await thirdPartyNotices(inBindings));
  return stage;
}
