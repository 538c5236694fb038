import assert from 'node:assert/strict';
import { openPlayer } from '../support/play.mjs';
import { CODEBASES, prepare } from './codebases.mjs';

describe('a real codebase, as workspace files, gives what Node gives', function () {
  this.timeout(300_000);
  for (const [title, codebase] of Object.entries(CODEBASES)) {
    it(title, async () => {
      const { root, file, text, expected } = await prepare(codebase);
      const player = openPlayer({ root, file });
      try {
        await player.run(text);
        assert.equal(player.output(), expected);
      } finally {
        await player.close();
      }
    });
  }
});
