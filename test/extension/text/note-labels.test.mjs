import assert from 'node:assert/strict';
import { labelsOf } from '../../../src/extension/text/note-labels.ts';

const note = (kind, text, more) => ({ line: 1, kind, text, count: 1, stale: false, ...more });
const shown = (...notes) => labelsOf(notes).map(({ line, style, text }) => [line, style, text]);

describe('labels', () => {
  it('join the notes of one kind on one line', () => {
    assert.deepEqual(
      shown(note('log', 'a'), note('value', '1'), note('log', 'b'), note('log', 'c', { line: 2 })),
      [
        [1, 'log', '› a  › b'],
        [1, 'value', '⇒ 1'],
        [2, 'log', '› c'],
      ],
    );
  });

  it('give the count of a line reached many times', () => {
    assert.deepEqual(shown(note('log', '0, 1', { count: 2 })), [[1, 'log', '› ×2: 0, 1']]);
  });

  it('keep stale notes apart from current ones', () => {
    assert.deepEqual(shown(note('error', 'E', { stale: true }), note('error', 'F')), [
      [1, 'stale', '✗ E'],
      [1, 'error', '✗ F'],
    ]);
  });

  it('are bounded, and show the cut', () => {
    const [{ text }] = labelsOf(Array.from({ length: 1000 }, () => note('value', '😀😀')));
    assert.ok(text.length <= 301 && text.endsWith('…') && text.isWellFormed());
  });
});
