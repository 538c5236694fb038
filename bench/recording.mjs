// Recording a million calls, and choosing one of them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { loadSource } from '../test/support/load-source.mjs';
import { inFolder, inTurns, timed } from './measure.mjs';

const { createRepl } = loadSource('src/engine/repl.ts');

// fib(28) makes 1,028,457 calls, and fib(14) makes 1,219.
const program = (n) => `function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}
const [began, before] = [performance.now(), process.memoryUsage.rss()];
fib(${n});
`;
const TIME = 'performance.now() - began';
const GROWTH = '(process.memoryUsage.rss() - before) / 2 ** 20';

async function recorded(root, n, use) {
  const repl = createRepl({ root, nodePath: process.execPath });
  const file = path.join(root, 'main.js');
  try {
    const text = program(n) + TIME;
    const time = Number((await repl.record({ file, text })).value);
    const { isFull, calls } = await repl.recording.state();
    assert.ok(!isFull && calls > 1000, `It was full after ${calls} calls.`);
    const selection = { start: text.length + 2, end: text.length + 2 + GROWTH.length };
    const memory = Number(
      (await repl.evaluate({ file, text: `${text};\n${GROWTH}`, selection })).value,
    );
    return await use({ time, memory, recording: repl.recording });
  } finally {
    await repl.close();
  }
}

async function chooser({ recording }) {
  const { call } = (await recording.search('13')).calls[0];
  return () => timed(async () => assert.ok((await recording.view(call)).values.length > 0));
}

export default () =>
  inFolder({ 'plain.js': `${program(28)}console.log(${TIME})` }, async (root) => {
    const memory = [];
    const times = await inTurns(7, {
      node: () => Number(execFileSync(process.execPath, [path.join(root, 'plain.js')])),
      gloss: () => recorded(root, 28, (run) => (memory.push(run.memory), run.time)),
    });
    const choices = await recorded(root, 14, (small) =>
      recorded(root, 28, async (large) =>
        inTurns(100, { small: await chooser(small), large: await chooser(large) }),
      ),
    );
    return [
      {
        figure: 'recording 10⁶ calls',
        gloss: times.gloss,
        against: 'plain Node',
        peer: times.node,
        target: 25,
      },
      {
        figure: 'memory of 10⁶ recorded calls, with their index',
        unit: 'MB',
        gloss: memory,
        target: 250,
      },
      {
        figure: 'choosing a call among 10⁶',
        gloss: choices.large,
        against: 'among 10³',
        peer: choices.small,
        target: 2,
      },
    ];
  });
