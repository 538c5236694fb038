// Each program must print under Gloss exactly what it prints under Node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { sharedPlayer, workerNode } from '../../support/play.mjs';
import { MODULES, SCRIPTS } from '../../support/programs.mjs';

for (const [title, how] of [
  ['a program behaves as under Node', 'run'],
  ['and so it does with probes', 'type'],
  ['and while it is recorded', 'record'],
]) {
  describe(title, () => {
    const player = sharedPlayer();
    const programs = [
      ...Object.entries(SCRIPTS).map((entry) => [...entry, 'cjs']),
      ...Object.entries(MODULES).map((entry) => [...entry, 'mjs']),
    ];
    for (const [name, text, extension] of programs) {
      it(name, async () => {
        const file = player.fresh(extension);
        player.write({ [file]: text });
        const expected = execFileSync(workerNode, [player.at(file)], { encoding: 'utf8', env: {} });
        assert.notEqual(expected, '');
        const before = player.output().length;
        const run = await player[how](text, file);
        await player.repl.settle();
        assert.equal(run.error?.text, undefined);
        assert.equal(player.output().slice(before), expected);
      });
    }
  });
}

describe('a program recurses as deeply as under Node', () => {
  const player = sharedPlayer();
  const sum = (n) => `const sum = (n) => (n ? n + sum(n - 1) : 0);\nsum(${n})`;
  for (const how of ['run', 'type']) {
    it(how === 'run' ? 'when asked' : 'with probes', async () => {
      assert.equal((await player[how](sum(10_000), player.fresh('js'))).value, '50005000');
      assert.equal((await player[how](sum(100_000), player.fresh('js'))).error.name, 'RangeError');
    });
  }
});
