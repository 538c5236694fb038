import { existsSync } from 'node:fs';
import { cp, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { inCheckout } from './checkout.mjs';
import { writeBindings } from './oxc-bindings.mjs';
import { temporaryFolder } from './temporary-folder.mjs';
import { thirdPartyNotices } from './third-party-notices.mjs';

const parts = ['package.json', 'README.md', 'LICENSE', 'dist', 'media', 'types'];

/** Copies the built extension to a folder of its own, where a later build cannot disturb it. */
export async function stageExtension({ target } = {}) {
  const stage = temporaryFolder('stage');
  for (const part of parts.filter((name) => existsSync(inCheckout(name)))) {
    await cp(inCheckout(part), path.join(stage, part), { recursive: true });
  }
  const inBindings = await writeBindings(path.join(stage, 'dist', 'bindings'), target);
  await writeFile(path.join(stage, 'THIRD-PARTY-NOTICES.txt'), await thirdPartyNotices(inBindings));
  return stage;
}
