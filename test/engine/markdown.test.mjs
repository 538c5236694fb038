import assert from 'node:assert/strict';
import { loadSource } from '../support/load-source.mjs';
import { play, readMarks } from '../support/play.mjs';

const { slidesOf } = loadSource('src/engine/markdown/slides.ts');
const md = (...lines) => lines.join('\n');
const file = 'notes.md';

describe('Markdown', () => {
  const TEXT = md(
    '# Title, with `code` and it’s 🙂 prose\n```ts\nconst a: number = 1\n```\n',
    '- item\n  ```js title=x\n  [a, 2]\n  ```',
    '> ~~~JavaScript\n> const b = a +\n>   1\n> ~~~',
    '```py\nprint(1)\n```',
    '```ts ignore\nnonsense here\n```',
    '<!--\n```js\nhidden()\n```\n-->\n',
    '````md\n```js\nquoted()\n```\n````',
    '```js\nb * 2',
  );

  for (const [ends, text] of [
    ['LF', TEXT],
    ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ]) {
    play(
      `runs its script fences, and nothing else, in one scope (${ends})`,
      { file },
      async ({ run, margin }) => {
        assert.deepEqual((await run(text)).ran, [3, 8, 11, 32]);
        assert.deepEqual(margin(), { 3: '1', 8: '[ 1, 2 ]', 12: '2', 32: '4' });
      },
    );
  }

  play(
    'runs what a cursor needs, points errors at its own lines, and has hovers',
    { file },
    async ({ repl, at, fails, frames, select }) => {
      const text = md(
        'Prose\n```js\nconst o = { n: 1 }; function f() {\n  return o.x.y;\n}\n```',
        '```js\nbroken(\n```',
        '```js\n‸f()\n```',
      );
      assert.deepEqual(frames(await fails(text, /^TypeError/)), ['notes.md:4', 'notes.md:11']);
      const source = { file: at(), text: readMarks(text).text };
      assert.equal((await repl.peek(source, source.text.indexOf('o.x'))).text, '{ n: 1 }');
      assert.deepEqual((await select(`‸${source.text}`)).ran, []);
      const cell = await repl.cellAt(source, source.text.indexOf('broken'));
      assert.equal(source.text.slice(cell.start, cell.end), 'broken(\n');
    },
  );

  play('is live, and an edit to its prose runs nothing', { file }, async ({ type, margin }) => {
    const text = (prose, n) =>
      md(prose, '```js', `const a = ${n}`, '```\n```js\na * 2\n```\n```js\n7\n```');
    await type(text('One', 1));
    assert.deepEqual((await type(text('One\nand two', 1))).ran, []);
    assert.deepEqual((await type(text('One\nand two', 5))).ran, [4, 7]);
    assert.deepEqual(margin(), { 4: '5', 7: '10', 10: '7' });
  });

  it('is cut into slides and steps, without the speaker’s notes', () => {
    const slides = slidesOf(
      md(
        '---\ntitle: x\n---',
        '# One\nNote: secret\n```js\nsecret\n```\n---',
        'Two <!-- secret\n---\nsecret --> `<!-- kept -->`\n```yaml\n---\n```\n--\nLater\n???\nsecret\n---\n',
      ),
    );
    assert.deepEqual(
      slides.map(({ blocks }) =>
        blocks.map(({ step, markdown, fence }) => `${step} ${(markdown ?? fence.content).trim()}`),
      ),
      [['0 # One'], ['0 Two  `<!-- kept -->`', '0 ---', '1 Later']],
    );
  });
});
