// Builds, and writes gloss.vsix, which works on every platform.
//
//     npm run package -- [--target darwin-arm64] [--out FILE] [--repository URL]
import { statSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { build } from './build.mjs';
import { inCheckout } from './checkout.mjs';
import { findRepository } from './repository.mjs';
import { writeVsix } from './vsix.mjs';

const text = { type: 'string' };
const { values } = parseArgs({ options: { target: text, out: text, repository: text } });
const { target } = values;
const out = path.resolve(values.out ?? inCheckout(target ? `gloss-${target}.vsix` : 'gloss.vsix'));

const repository = await findRepository(values.repository);
if (!repository)
  console.error(
    'With no git remote and no --repository, its README has no links or pictures. Do not publish it.',
  );
await build();
await writeVsix({ out, target, repository });
console.log(`Wrote ${path.relative('.', out)} (${(statSync(out).size / 1e6).toFixed(1)} MB)`);
