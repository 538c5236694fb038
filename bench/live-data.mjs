// Live mode on a million rows, beside plain Node running the same file.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';

const PROGRAM = `const orders = JSON.parse(require('fs').readFileSync('orders.json', 'utf8'));
const taxed = orders.map((order) => ({ ...order, total: order.net * 1.19 }));
const large = taxed.filter((order) => order.total > 100);
const byShop = large.reduce((shops, order) => ((shops[order.shop] ??= []).push(order), shops), {});
const sums = Object.values(byShop).map((list) => list.reduce((sum, { total }) => sum + total, 0));
const ranked = [...large].sort((a, b) => b.total - a.total);
ranked[0].id + sums.length`;

const EDITS = [
  ['first run', '', '', 1.5],
  ['edit of the last line', 'ranked[0]', 'ranked[1]', 0.02],
  ['edit in the middle', '> 100', '> 200', 0.7],
  ['edit of the first line', "'utf8'", "'utf-8'", 1.5],
];
const PEAK = 'process.resourceUsage().maxRSS / 1024';

const orderOf = (_, id) => ({
  id,
  shop: `s${(id * 613) % 200}`,
  net: (id * 7907) % 1000,
  at: 2e9 + id,
});

async function runPlain(root) {
  let printed;
  const code = `console.log(eval(${JSON.stringify(PROGRAM)}), ${PEAK})`;
  const ms = await timed(
    () => (printed = execFileSync(process.execPath, ['-e', code], { cwd: root })),
  );
  const [value, peak] = String(printed).split(' ');
  return { ms, value, peak: Number(peak) };
}

const runLive = (root) =>
  withGloss(
    root,
    async ({ repl, evaluate, checked }) => {
      const file = path.join(root, 'live.cjs');
      const [times, values] = [[], []];
      let text = PROGRAM;
      for (const [, from, to] of EDITS) {
        text = text.replace(from, to);
        times.push(
          await timed(async () => values.push(await checked(repl.update({ file, text })))),
        );
      }
      return { times, value: values[0], peak: Number(await evaluate(PEAK)) };
    },
    { liveTimeout: 60_000 },
  );

export default () =>
  inFolder({ 'orders.json': Array.from({ length: 1e6 }, orderOf) }, async (root) => {
    const { plain, live } = await inTurns(5, {
      plain: () => runPlain(root),
      live: () => runLive(root),
    });
    assert.equal(live[0].value, plain[0].value);
    const against = 'Node running the file';
    return [
      ...EDITS.map(([name, , , target], at) => ({
        figure: `a million rows, live: ${name}`,
        gloss: live.map(({ times }) => times[at]),
        against,
        peer: plain.map(({ ms }) => ms),
        target,
      })),
      {
        figure: 'a million rows, live: peak memory',
        unit: 'MB',
        gloss: live.map(({ peak }) => peak),
        against,
        peer: plain.map(({ peak }) => peak),
        target: 2,
      },
    ];
  });
