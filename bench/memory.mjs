// What is left on the heaps after much use, and what an idle worker takes.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';
import { inFolder, inTurns, withGloss } from './measure.mjs';

v8.setFlagsFromString('--expose-gc');
const collect = vm.runInNewContext('gc');
const MB = 2 ** 20;

async function heaps(evaluate) {
  let worker;
  // Chunks are freed in rounds: the worker collects, tells the engine, and the engine lets go.
  for (let round = 0; round < 3; round++) {
    worker = Number(
      await evaluate(
        'gc(); await new Promise((done) => setTimeout(done, 20)); process.memoryUsage().heapUsed',
      ),
    );
    collect();
  }
  return { worker: worker / MB, host: process.memoryUsage().heapUsed / MB };
}

async function growth(root) {
  const module = (n) =>
    `const rows = Array(5000).fill(${n});\nexport const size = (): number => rows[0];`;
  const use = async ({ evaluate }) => {
    fs.writeFileSync(path.join(root, 'data.ts'), module(0));
    await evaluate('import { size } from "./data"');
    const before = await heaps(evaluate);
    for (let n = 0; n < 10_000; n++)
      await evaluate(`const make = (k: number) => Array(500).fill(k + ${n}); make(1)`);
    for (let n = 1; n <= 1000; n++) {
      fs.writeFileSync(path.join(root, 'data.ts'), module(n));
      if ((await evaluate('size()')) !== String(n)) throw new Error('A module was stale.');
    }
    const after = await heaps(evaluate);
    return ['worker', 'host'].map((side) => ({
      figure: `${side}'s heap growth over 10,000 evaluations and 1,000 reloads`,
      unit: 'MB',
      gloss: [after[side] - before[side]],
      target: 20,
    }));
  };
  return withGloss(root, use, { nodeArgs: ['--expose-gc'] });
}

export default () =>
  inFolder({}, async (root) => {
    const idle = await inTurns(3, {
      node: () =>
        Number(
          execFileSync(process.execPath, [
            '-e',
            'setTimeout(() => console.log(process.memoryUsage.rss()), 500)',
          ]),
        ) / MB,
      gloss: () =>
        withGloss(root, async ({ evaluate }) => {
          await evaluate('1');
          await sleep(500);
          return Number(await evaluate('process.memoryUsage.rss()')) / MB;
        }),
    });
    const resident = {
      figure: "idle worker's memory",
      unit: 'MB',
      gloss: idle.gloss,
      against: 'bare Node',
      peer: idle.node,
      target: 1.5,
    };
    return [resident, ...(await growth(root))];
  });
