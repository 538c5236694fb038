import assert from 'node:assert/strict';
import { play, readMarks } from '../../support/play.mjs';

const prints = { form: 'value', depth: 2, showsHidden: false, hasColours: false, width: 80 };

describe('a console and the editor', () => {
  play('share a file’s scope, both ways', async ({ repl, at, value, margin }) => {
    const enter = async (text) =>
      (await repl.console.enter({ file: at(), text, prints, isStrict: false })).value;
    const text = 'const a = 1;\nconst b = 2;\n';
    await value(`‸${text}`, '1');
    assert.equal(await enter('a + 1'), '2');
    await enter('const b = 20, c = 300');
    assert.deepEqual(margin(), { 1: '1' });
    await value(`${text}«a + b + c»`, '321');
  });

  play(
    'complete members and names in the editor, but not a local’s',
    async ({ repl, at, value }) => {
      await value('const row: any = JSON.parse(\'{ "price": 1, "prize": {"gold": 1} }\'); 0', '0');
      const names = async (marked) => {
        const { text, selections } = readMarks(marked);
        return (await repl.console.completeAt({ file: at(), text }, selections[0].start)).map(
          ({ name }) => name,
        );
      };
      assert.deepEqual(await names('String(row.pri‸)'), ['price', 'prize']);
      assert.equal((await names('row?.prize.‸'))[0], 'gold');
      assert.deepEqual(await names('ro‸'), ['row']);
      assert.deepEqual(await names('(row) => row.pri‸'), []);
      assert.deepEqual(await names('other().row.pri‸'), []);
      assert.deepEqual(await names('// row.pri‸'), []);
    },
  );

  play(
    'get the setup file again after a restart',
    { preload: 'setup.js', files: { 'setup.js': 'globalThis.seed = 4' } },
    async ({ repl, value }) => {
      await value('seed++', '4');
      await repl.restart();
      await value('seed', '4');
    },
  );
});
