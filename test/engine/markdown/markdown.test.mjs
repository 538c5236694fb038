import assert from 'node:assert/strict';
import { applied, offersFor } from '../../support/editing.mjs';
import { loadSource } from '../../support/load-source.mjs';
import { play, readMarks } from '../../support/play.mjs';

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

  const NESTINGS = {
    list: (lines) => ['1. item', ...lines.map((line) => `   ${line}`)],
    quote: (lines) => ['> quote', ...lines.map((line) => `> ${line}`.trimEnd())],
    'list in a quote': (lines) => ['> - item', ...lines.map((line) => `>   ${line}`)],
    'list of tabs': (lines) => ['-\titem', ...lines.map((line) => `\t${line}`)],
  };
  const STRINGS = [
    'const text = `a',
    '  b ${1 + 1}',
    '',
    '> c`;',
    'String.raw`\\d',
    'e`;',
    '"f\\',
    'g";',
    'function fail(n) {',
    '  const twice = n * 2;',
    '  return `x',
    'y` + missing;',
    '}',
    'fail(4);',
  ];
  for (const [name, nest] of Object.entries(NESTINGS)) {
    for (const [language, end] of [
      ['js', '\n'],
      ['ts', '\r\n'],
    ]) {
      play(
        `keeps a ${name} out of a ${language} fence’s strings`,
        { file },
        async ({ type, margin }) => {
          const lines = nest([`\`\`\`${language}`, ...STRINGS, '```']);
          const { error } = await type(lines.join(end));
          const notes = margin();
          assert.deepEqual(
            [6, 8, 10, 12].map((line) => notes[line]),
            ["'a\\n  b 2\\n\\n> c'", "'\\\\d\\ne'", "'fg'", '8'],
          );
          const [{ line, column }] = error.frames;
          assert.equal(lines[line - 1].slice(column - 1), 'missing;');
        },
      );
    }
  }

  play('leaves a script’s own zero-width spaces alone', async ({ value }) => {
    await value('`a\n\ufeffb`.length', '4');
  });

  play('edits a value in a quoted fence, and leaves the quote whole', { file }, async (player) => {
    const quoted = (...lines) => NESTINGS.quote(['```js', ...lines, '```']).join('\n');
    const offers = async (text, wanted) =>
      (await offersFor(player, text, wanted, { file })).map((edits) => applied(text, edits));
    assert.deepEqual(await offers(quoted('`one', 'two`'), "'one\\nsix'"), [quoted('`one', 'six`')]);
    assert.deepEqual(await offers(quoted('[', '  1,', ']'), '[1, 2]'), [
      quoted('[', '  1, 2,', ']'),
    ]);
    await assert.rejects(offers(quoted('`one', 'two`'), "'one\\ntwo\\nmore'"), /indented fence/);
  });

  play('stops checking examples at an edit', { file }, async ({ repl, at }) => {
    const text = (last) => md('```js\nconsole.log("begun");\n```\n```js', last, '```');
    repl.on('output', () => repl.setText({ file: at(), text: text('1; throw 2; 33333') }));
    const runs = await repl.runExamples({ file: at(), text: text('4') });
    assert.deepEqual(
      runs.flatMap(({ ran }) => ran),
      [2],
    );
  });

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
