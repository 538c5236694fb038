import assert from 'node:assert/strict';
import { errorText } from '../../../src/extension/hover/error-chain.ts';
import { noteBlocks } from '../../../src/extension/hover/note-blocks.ts';

const report = (text, more) => ({ name: 'Error', message: text, text, frames: [], ...more });
const frame = (file, name) => ({ name, file, line: 2, column: 3 });

/** The hover's lines, with links as `<label>`, and without fences and escapes. */
function hover(note, more) {
  return noteBlocks({
    note: { id: 1, line: 1, kind: 'value', text: '1', count: 1, stale: false, ...note },
    address: { repl: 1, note: 1 },
    canInsert: false,
    labelOf: (file) => file,
    ...more,
  })
    .flatMap(({ markdown }) => markdown.split('\n'))
    .filter((line) => !line.startsWith('```'))
    .map((line) =>
      line
        .replace(/\[(.*?)\]\(command:.*?\)/g, '<$1>')
        .replace(/\\(.)/g, '$1')
        .trim(),
    );
}

describe('a note’s hover', () => {
  it('keeps the reason for a run as text, apart from the links', () => {
    const reason = 'Ran because [a](command:b).ts was loaded again.';
    const note = { id: 1, line: 1, kind: 'value', text: '1', count: 1, stale: false };
    const detail = { text: '1', age: 'recorded', reason };
    const block = noteBlocks({ note, address: {}, detail }).find(({ markdown }) =>
      markdown.startsWith('Ran'),
    );
    assert.ok(!block.hasLinks && !block.markdown.includes(']('));
  });

  it('offers to forget a replayed value only while its file is live', () => {
    assert.match(
      hover({ isReplayed: true }, { isLive: true })[1],
      /Replayed.*<Forget the record>$/,
    );
    assert.match(hover({ isReplayed: true })[1], /Replayed[^<]*$/);
  });

  it('has the actions, the age and the full value', () => {
    assert.deepEqual(hover({}, { canInsert: true, detail: { text: '[\n1]', age: 'changed' } }), [
      '<Copy> · <Copy as JSON> · <Insert as comment> · <Edit value> · <Inspect> · <Search> · <Compare> · *As it is now: changed since its note*',
      '[',
      '1]',
    ]);
  });

  it('names its kind when the line has several notes', () => {
    assert.match(hover({ kind: 'log' }, { isOneOfSeveral: true })[0], /^\*\*Log\*\* · <Copy>/);
  });

  it('lists hits, and says how many are left out', () => {
    const hits = [1, 2, 100].map((index) => ({ index, text: `v${index}` }));
    const detail = { text: 'v100', age: 'recorded', hits };
    const [heading, ...rows] = hover({ kind: 'log', count: 100 }, { detail });
    assert.match(heading, /Reached 100 times/);
    assert.deepEqual(rows, ['#1    v1', '#2    v2', '… 97 more', '#100  v100']);
  });

  it('folds each run of frames in packages', () => {
    const frames = [
      frame('/p/a.ts', 'inner'),
      frame('/p/node_modules/.pnpm/x@1/node_modules/x/i.js'),
      frame('C:\\p\\node_modules\\@s\\y\\i.js'),
      frame('/p/node_modules/x/j.js'),
      frame('/p/a.ts'),
    ];
    assert.deepEqual(hover({ kind: 'error', error: report('Error: e', { frames }) }), [
      '<Copy>',
      'Error: e',
      'at inner (</p/a.ts:2:3>)',
      '… <3 frames in x, @s/y>',
      'at </p/a.ts:2:3>',
    ]);
  });

  it('says whose each cause is', () => {
    const members = [report('A', { cause: report('B'), frames: [frame('/a.ts', 'f')] })];
    assert.deepEqual(errorText(report('All', { members, cause: report('C') })).split('\n'), [
      'All',
      'Error 1 of 1: A',
      '    at f (/a.ts:2:3)',
      'Caused by: B',
      'All caused by: C',
    ]);
  });

  it('offers to install a missing package, if that is what the name is', () => {
    const missing = (name) =>
      hover({ kind: 'error', error: report('E', { missingPackage: name }) });
    assert.equal(missing('left-pad')[0], '<Install left-pad> · <Copy>');
    assert.equal(missing('--global')[0], '<Copy>');
  });
});
