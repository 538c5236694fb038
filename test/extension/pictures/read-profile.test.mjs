import assert from 'node:assert/strict';
import { readProfile } from '../../../src/extension/pictures/profile/read-profile.ts';

describe('a profile’s times', () => {
  it('count a time once under recursion, direct or not, and leave waiting out', () => {
    const node = (id, functionName, children) => ({
      id,
      children,
      callFrame: { functionName, url: '', lineNumber: 0, columnNumber: 0 },
    });
    const { functions, root } = readProfile({
      nodes: [
        node(1, '(root)', [2, 6]),
        node(2, 'a', [3]),
        node(3, 'b', [4]),
        node(4, 'a', [5]),
        node(5, 'a'),
        node(6, '(idle)'),
      ],
      samples: [2, 3, 4, 5, 6, 6],
      timeDeltas: [0, 1000, 2000, 4000, 8000, 16_000],
    });
    const times = Object.fromEntries(
      functions.map(({ name, self, total }) => [name, [self, total]]),
    );
    assert.deepEqual([times.a, times.b, root.value], [[13, 15], [2, 14], 15]);
  });
});
