// Each program must print under Gloss exactly what it prints under Node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { sharedPlayer, workerNode } from '../support/play.mjs';
import { MODULES, SCRIPTS } from '../support/programs.mjs';

describe('a program behaves as under Node', () => {
  const player = sharedPlayer();
  for (const [extension, programs] of [
    ['cjs', SCRIPTS],
    ['mjs', MODULES],
  ]) {
    for (const [title, text] of Object.entries(programs)) {
      it(title, async () => {
        const name = player.fresh(extension);
        player.write({ [name]: text });
        const expected = execFileSync(workerNode, [player.at(name)], { encoding: 'utf8', env: {} });
        assert.notEqual(expected, '');
        const before = player.output().length;
        const run = await player.run(text, name);
        await player.repl.settle();
        assert.equal(run.error?.text, undefined);
        assert.equal(player.output().slice(before), expected);
      });
    }
  }
});
