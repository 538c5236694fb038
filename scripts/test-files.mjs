import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { inCheckout } from './checkout.mjs';

/** The test files in and below a folder of test/, in a steady order. */
export function testFiles(name) {
  const folder = inCheckout('test', name);
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true })
    .filter((file) => /\.test\.[cm]js$/.test(file))
    .sort()
    .map((file) => path.join(folder, file));
}
