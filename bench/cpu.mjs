// CPU-bound code, timed by the program itself, so that no start-up is in the figure.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { inFolder, inTurns, withGloss } from './measure.mjs';

const PROGRAMS = {
  calls: `function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}
const work = () => fib(36);`,
  'top-level variables': `let total = 0;
const scale = 0.5;
function work() {
  for (let i = 0; i < 3e7; i++) {
    total += Math.sqrt(i) * scale;
  }
  return total;
}`,
  'objects and arrays': `class Point {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
}
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
function work() {
  const counts = new Map();
  for (let round = 0; round < 10; round++) {
    const points = Array.from({ length: 3e4 }, (_, i) => new Point((i * 7919) % 1009, i % 997));
    const origin = new Point(round, round);
    points.sort((a, b) => a.x - b.x || a.y - b.y);
    for (const point of points) {
      const ring = Math.floor(distance(point, origin));
      counts.set(ring, (counts.get(ring) ?? 0) + 1);
    }
  }
  return counts.size;
}`,
};

const TIMING = '\n((start) => (work(), performance.now() - start))(performance.now())';

export default async function cpu() {
  const rows = [];
  for (const [name, program] of Object.entries(PROGRAMS)) {
    const text = program + TIMING;
    const samples = await inFolder({ 'plain.js': `${program}\nconsole.log(${TIMING})` }, (root) =>
      inTurns(15, {
        node: () => Number(execFileSync(process.execPath, [path.join(root, 'plain.js')])),
        asked: () => withGloss(root, async ({ evaluate }) => Number(await evaluate(text))),
        live: () =>
          withGloss(root, async ({ repl, file, checked }) =>
            Number(await checked(repl.update({ file, text }))),
          ),
      }),
    );
    const against = { against: 'plain Node', peer: samples.node };
    rows.push({
      figure: `CPU-bound, asked for: ${name}`,
      gloss: samples.asked,
      ...against,
      target: 1.1,
    });
    rows.push({
      figure: `CPU-bound, with probes: ${name}`,
      gloss: samples.live,
      ...against,
      target: 1.5,
    });
  }
  return rows;
}
