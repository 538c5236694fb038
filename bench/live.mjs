// From a one-line edit in the middle of a live file to having all of its notes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';
import { TSX } from './peers.mjs';

const section = (n) => `interface Order${n} { id: number; total: number }
const rate${n}: number = 1;
function price${n}(order: Order${n}): number {
  const gross = order.total * rate${n};
  return Math.round(gross);
}
const orders${n}: Order${n}[] = [{ id: 1, total: 20 }, { id: 2, total: ${n} }];
const prices${n} = orders${n}.map(price${n});

prices${n}[0];
`;

const program = (lines) => Array.from({ length: lines / 10 }, (_, n) => section(n)).join('');

const edits = (root, lines) =>
  withGloss(root, async ({ repl, file, checked }) => {
    const first = program(lines);
    const middle = lines / 20;
    await checked(repl.update({ file, text: first }));
    const samples = [];
    for (let rate = 2; rate < 62; rate++) {
      const text = first.replace(`rate${middle}: number = 1`, `rate${middle}: number = ${rate}`);
      let notes;
      samples.push(
        await timed(async () => {
          await checked(repl.update({ file, text }));
          notes = repl.notes(file);
        }),
      );
      assert.equal(notes.find(({ line }) => line === middle * 10 + 10).text, String(20 * rate));
    }
    return samples;
  });

export default () =>
  inFolder({ 'peer.ts': program(2000) }, async (root) => {
    const samples = await inTurns(3, {
      tsx: () =>
        timed(() => execFileSync(process.execPath, [TSX, '--no-cache', 'peer.ts'], { cwd: root })),
      small: () => edits(root, 200),
      medium: () => edits(root, 2000),
      large: () => edits(root, 20_000),
    });
    const [small, medium, large] = [samples.small, samples.medium, samples.large].map((each) =>
      each.flat(),
    );
    const figure = 'live edit in 2,000 lines';
    return [
      {
        figure,
        gloss: medium,
        against: 'tsx running the edited file',
        peer: samples.tsx,
        target: 1 / 50,
      },
      { figure, gloss: medium, against: 'the edit in 200 lines', peer: small, target: 3 },
      {
        figure: 'live edit in 20,000 lines',
        gloss: large,
        against: 'the edit in 2,000 lines',
        peer: medium,
        target: 5,
      },
    ];
  });
