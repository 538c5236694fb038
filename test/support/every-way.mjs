// Node loads packages at first, and Gloss does once live mode or a fresh run needs them anew.
import assert from 'node:assert/strict';
import { play } from './play.mjs';

const WAYS = {
  'in a run': ['run'],
  'in live mode': ['type'],
  'in fresh runs': ['runFresh', 'runFresh', 'runFresh'],
};

/** A whole file must give this value in each. `playWith` is `play`, or its like. */
export function playEveryWay(title, files, text, expected, options = {}, playWith = play) {
  for (const [way, steps] of Object.entries(WAYS))
    playWith(`${title} (${way})`, { files, ...options }, async (player) => {
      for (const step of steps) {
        const { error, value } = await player[step](text);
        assert.equal(error?.text ?? value, expected);
      }
    });
}
