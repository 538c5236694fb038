import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import path from 'node:path';
import { inCheckout } from './checkout.mjs';
import { temporaryFolder } from './temporary-folder.mjs';

const parts = ['package.json', 'README.md', 'LICENSE', 'dist', 'media', 'types'];

/** Copies the built extension to a folder of its own, where a later build cannot disturb it. */
export async function stageExtension() {
  const stage = temporaryFolder('stage');
  for (const part of parts.filter((name) => existsSync(inCheckout(name)))) {
    await cp(inCheckout(part), path.join(stage, part), { recursive: true });
  }
  for (const name of ['parser', 'transform', 'resolver']) {
    const file = `${name}.linux-x64-gnu.node`;
    await cp(
      inCheckout(`node_modules/@oxc-${name}/binding-linux-x64-gnu`, file),
      path.join(stage, 'dist/bindings', file),
    );
  }
  return stage;
}
