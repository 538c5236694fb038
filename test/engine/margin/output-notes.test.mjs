import assert from 'node:assert/strict';
import { play, soon } from '../../support/play.mjs';

describe('output gets its note', () => {
  play('as rows, for a table, which its hover draws', async ({ run, repl, at, shows }) => {
    await run(
      `console.table([{ name: 'tea', n: 3 }, { name: 'jam' }]);\nconsole.table({ a: 1 });\nconsole.table([{ a: 1, b: 2 }], ['b']);\nconsole.table('text');`,
    );
    await shows({
      1: "{ name: 'tea', n: 3 }, { name: 'jam' }",
      2: 'a: 1',
      3: '{ b: 2 }',
      4: 'text',
    });
    const { text, picture } = await repl.detail(repl.notes(at())[0].id);
    assert.match(text, /^┌[^]*│ 'tea' │ 3 │/);
    assert.equal(picture, 'table');
  });

  play(
    'on the line that piped it',
    { files: { a: 'tea\n', b: 'jam\n' } },
    async ({ run, margin }) => {
      await run(
        `void fs.createReadStream('a').pipe(process.stdout);\nvoid fs.createReadStream('b').pipe(process.stdout);\n1`,
      );
      await soon(() =>
        assert.deepEqual(margin(), { 1: 'undefined | tea', 2: 'undefined | jam', 3: '1' }),
      );
    },
  );

  play('whole, where a character is split or the text encoded', async ({ run, output }) => {
    await run(
      `for (const byte of Buffer.from('€😀')) process.stdout.write(Uint8Array.of(byte));\nprocess.stdout.write('6869', 'hex')`,
    );
    assert.equal(output(), '€😀hi');
  });
});
