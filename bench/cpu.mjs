// CPU-bound code, timed by the program itself, so that no start-up is in the figure.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { inFolder, inTurns, withGloss } from './measure.mjs';
import { MARKDOWN, sourceOf } from './real-programs.mjs';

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

const withoutExports = (text) => text.replace(/export\s*\{[^}]*\};?/g, '');
const repeated = (unit, count) => `${JSON.stringify(unit)}.repeat(${count})`;

/** Each is the evaluated file itself, so all of it has probes. */
const REAL = {
  'acorn parsing itself': `${withoutExports(sourceOf('acorn/dist/acorn.mjs'))}
const input = ${JSON.stringify(sourceOf('acorn/dist/acorn.mjs'))};
const work = () => Array.from({ length: 10 }, () => parse(input, { ecmaVersion: 2022, sourceType: 'module' }).end);`,
  'marked on 1 MB': `${sourceOf('marked/lib/marked.esm.js').replace(/export\s*\{[^}]*?(\w+) as parse\b[^}]*\};?/, 'const render = $1;')}
const input = ${repeated(MARKDOWN, 300)};
const work = () => Array.from({ length: 45 }, () => render(input).length);`,
  'a report from 200,000 lines of CSV': `const csv = Array.from({ length: 2e5 }, (_, id) =>
  [id, 'shop' + (id % 97), '2026-0' + (1 + (id % 9)) + '-1' + (id % 10), (id * 37) % 1000 / 10].join()).join('\\n');
function parseLine(line) {
  const [id, shop, date, price] = line.split(',');
  return { id: Number(id), shop, month: date.slice(0, 7), cents: Math.round(parseFloat(price) * 100) };
}
function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups;
}
function work() {
  const rows = csv.split('\\n').map(parseLine).filter((row) => row.cents > 500);
  const report = [...groupBy(rows, (row) => row.shop + ' ' + row.month)].map(([name, sales]) => {
    const sorted = sales.map((sale) => sale.cents).sort((a, b) => a - b);
    return { name, total: sorted.reduce((sum, cents) => sum + cents, 0), median: sorted[sorted.length >> 1] };
  });
  return JSON.stringify(report.sort((a, b) => b.total - a.total)).length;
}`,
};

const TIMING = '\n((start) => (work(), performance.now() - start))(performance.now())';

export default async function cpu() {
  const rows = [];
  for (const [name, program] of Object.entries({ ...PROGRAMS, ...REAL })) {
    const text = program + TIMING;
    const samples = await inFolder({ 'plain.js': `${program}\nconsole.log(${TIMING})` }, (root) =>
      inTurns(9, {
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
