// After every edit, a live file's notes are those of a fresh run.
//
// A long run: GLOSS_TEST_EDITS=10000 npx mocha test/engine/live-equals-fresh.test.mjs
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { editSequences, MIXES, STORE, versionsOf } from '../../support/live-programs.mjs';
import { openPlayer } from '../../support/play.mjs';

const EDITS = Number(process.env.GLOSS_TEST_EDITS ?? 400);
const SEED = Number(process.env.GLOSS_TEST_SEED ?? 4);
const PER_PROGRAM = 40;
// Nothing of live mode is trusted to clear up after the run that it is compared with.
const CLEAR = 'delete globalThis.g; delete globalThis.h; delete Array.prototype.sum';

async function outcome(player, text) {
  const { status, error } = await player.type(text);
  await player.repl.settle();
  return {
    status,
    error: error?.text,
    margin: player.margin(),
    coverage: player.repl.coverage(player.at()),
  };
}

describe('live mode', () => {
  for (const [mix, actions] of Object.entries(MIXES))
    it(`equals a fresh run after each of ${EDITS} edits of ${mix}`, async function () {
      this.timeout(60_000 + EDITS * 300);
      const [live, fresh] = [0, 1].map(() =>
        openPlayer({ file: 'main.mjs', files: { 'store.mjs': STORE } }),
      );
      const counts = { edits: 0, failing: 0 };
      async function check(edits) {
        await live.run(CLEAR);
        const versions = versionsOf(edits, actions);
        let previous = '';
        for (let next = versions.next(); !next.done; counts.edits++) {
          const text = next.value;
          const actual = await outcome(live, text);
          if (!actual.error?.startsWith('SyntaxError')) {
            await fresh.run(CLEAR);
            fresh.write({ 'store.mjs': `${STORE}void ${counts.edits};` });
            const expected = await outcome(fresh, text);
            assert.deepEqual(
              actual,
              expected,
              `From:\n${previous}\nTo:\n${text}\n${JSON.stringify([actual.margin, expected.margin])}`,
            );
            previous = text;
          }
          counts.failing += Number(actual.status !== 'ok');
          next = versions.next(actual.status !== 'ok');
        }
      }
      try {
        const runs = { seed: SEED, numRuns: Math.ceil(EDITS / PER_PROGRAM), endOnFailure: true };
        await fc.assert(fc.asyncProperty(editSequences(PER_PROGRAM), check), runs);
        assert.ok(counts.edits >= EDITS);
        assert.ok(
          counts.failing > 0 && counts.failing < counts.edits / 2,
          `${counts.failing} versions failed`,
        );
      } finally {
        await Promise.all([live.close(), fresh.close()]);
      }
    });
});
