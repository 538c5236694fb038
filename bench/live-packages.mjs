// Live edits that have a package loaded anew: their time beside tsx, and what 2,000 of them leave.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cachedPackages } from '../scripts/cached-packages.mjs';
import { writeFiles } from '../test/support/folders.mjs';
import { linkPackages, PACKAGES } from '../test/support/real-projects.mjs';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';
import { TSX } from './peers.mjs';
import { setTimeout as sleep } from 'node:timers/promises';

await cachedPackages('libraries', PACKAGES.libraries);

/** The pause in typing after which the editor runs a live file. */
const PAUSE_MS = 200;

/** Each gives its number back. */
const PROGRAMS = {
  'decimal.js': (n) =>
    `import Decimal from 'decimal.js';\nDecimal.set({ precision: ${n} });\nDecimal.precision`,
  lodash: (n) => `import _ from 'lodash';\n_.uniqueId();\n_.uniqueId() * ${n} / 2`,
  zod: (n) =>
    `import { z } from 'zod';\nconst Item = z.object({ n: z.number().default(${n}) });\nItem.parse({}).n`,
  mongoose: (n) =>
    `import m from 'mongoose';\nconst Cat = m.model('Cat', new m.Schema({ n: { type: Number, default: ${n} } }));\nnew Cat().n`,
};

async function edit({ repl, file }, program, n) {
  const { value, ran } = await repl.update({ file, text: program(n) });
  assert.deepEqual([value, ran], [String(n), [1, 2, 3]]);
}

const speed = (root, name) =>
  withGloss(root, async (gloss) => {
    let n = 0;
    const samples = await inTurns(15, {
      tsx() {
        writeFiles(root, { 'peer.ts': PROGRAMS[name](++n) });
        return timed(() => execFileSync(process.execPath, [TSX, 'peer.ts'], { cwd: root }));
      },
      async gloss() {
        await sleep(PAUSE_MS);
        return timed(() => edit(gloss, PROGRAMS[name], n));
      },
    });
    const figure = `live edit that loads ${name} anew`;
    return {
      figure,
      gloss: samples.gloss,
      against: 'tsx running the edited file',
      peer: samples.tsx,
      target: 1 / 3,
    };
  });

const growth = (root, name) =>
  withGloss(root, async (gloss) => {
    const resident = {};
    for (let n = 1; n <= 2000; n++) {
      await edit(gloss, PROGRAMS[name], n);
      if (n === 100 || n === 2000)
        resident[n] = [(await gloss.evaluate('process.memoryUsage.rss()')) / 2 ** 20];
    }
    const figure = `worker's memory after 2,000 such edits with ${name}`;
    return {
      figure,
      unit: 'MB',
      gloss: resident[2000],
      against: 'after 100',
      peer: resident[100],
      target: 1.5,
    };
  });

export default () =>
  inFolder({ 'package.json': { type: 'module' } }, async (root) => {
    await linkPackages(root, 'libraries');
    const rows = [];
    for (const name of Object.keys(PROGRAMS)) rows.push(await speed(root, name));
    for (const name of ['lodash', 'zod']) rows.push(await growth(root, name));
    return rows;
  });
