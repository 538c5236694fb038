// How soon a result comes: the first, and each after it.
import assert from 'node:assert/strict';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';
import { REPLS, startRepl } from './peers.mjs';

const NEXT = 200;
const line = (n, isTyped) => `const v${n}${isTyped ? ': number' : ''} = ${n} + 1000; v${n} * 1001`;
const answer = (n) => String((n + 1000) * 1001);

async function session(start, enter) {
  await enter(0);
  const first = performance.now() - start;
  const next = [];
  for (let n = 1; n <= NEXT; n++) next.push(await timed(() => enter(n)));
  return { first, next };
}

export default () =>
  inFolder({}, async (root) => {
    const contenders = {
      gloss() {
        const start = performance.now();
        return withGloss(root, ({ evaluate }) =>
          session(start, async (n) => assert.equal(await evaluate(line(n, true)), answer(n))),
        );
      },
    };
    for (const [name, command] of Object.entries(REPLS)) {
      contenders[name] = async () => {
        const start = performance.now();
        const repl = startRepl(command, root);
        return session(start, (n) => repl.enter(line(n, name !== 'Node'), answer(n))).finally(
          repl.close,
        );
      };
    }
    const samples = await inTurns(11, contenders);
    const rows = (figure, key, targets) =>
      Object.keys(REPLS).map((name) => ({
        figure,
        gloss: samples.gloss.flatMap((each) => each[key]),
        against: name === 'Node' ? "Node's REPL, no types" : `${name}'s REPL`,
        peer: samples[name].flatMap((each) => each[key]),
        target: targets[name],
      }));
    return [
      ...rows('start to first TypeScript result', 'first', { tsx: 0.33, Deno: 1 }),
      ...rows('each next TypeScript result', 'next', { Deno: 2.5 }),
    ];
  });
