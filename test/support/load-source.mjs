import fs from 'node:fs';
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';
import { inCheckout } from '../../scripts/checkout.mjs';

let count = 0;

/** A source file's exports, bundled as it would be and finding its sibling bundles in dist/. */
export function loadSource(file) {
  const outfile = inCheckout(`.cache/source-${process.pid}-${count++}.cjs`);
  buildSync({
    entryPoints: [inCheckout(file)],
    define: { __dirname: JSON.stringify(inCheckout('dist')) },
    mainFields: ['module', 'main'],
    platform: 'node',
    bundle: true,
    outfile,
  });
  const exports = createRequire(import.meta.url)(outfile);
  fs.rmSync(outfile);
  return exports;
}
