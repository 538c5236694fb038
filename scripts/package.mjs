// Builds, and writes gloss.vsix, which works on every platform.
//
//     npm run package -- [--target darwin-arm64] [--out FILE]
import { statSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { build } from './build.mjs';
import { inCheckout } from './checkout.mjs';
import { writeVsix } from './vsix.mjs';

const { values } = parseArgs({ options: { target: { type: 'string' }, out: { type: 'string' } } });
const { target } = values;
const out = path.resolve(values.out ?? inCheckout(target ? `gloss-${target}.vsix` : 'gloss.vsix'));

await build();
await writeVsix({ out, target });
console.log(`Wrote ${path.relative('.', out)} (${(statSync(out).size / 1e6).toFixed(1)} MB)`);
