import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';
import { writeFiles } from '../../support/folders.mjs';

export function describeHovers(workbench, gloss) {
  const inHover = (selector) => gloss.locate(`.editor-instance .monaco-hover:visible ${selector}`);

  describe('hovers', () => {
    it('show the whole value, highlighted, and copy or insert it', async () => {
      await gloss.evaluateFile('value.js', ["({ text: 'x'.repeat(150), last: 42 });", '6 * 7;']);
      await gloss.note(2, /42/);
      assert.match(await workbench.hoverDecoration(1), /last: 42/);
      await eventually(async () => {
        const tokens = await inHover('[class^="mtk"]').evaluateAll((spans) =>
          spans.map((span) => span.className),
        );
        assert.ok(new Set(tokens).size > 2);
      });
      await workbench.clickHoverLink('Copy as JSON');
      await eventually(async () =>
        assert.deepEqual(JSON.parse(await workbench.clipboard()), {
          text: 'x'.repeat(150),
          last: 42,
        }),
      );
      await workbench.hoverDecoration(2);
      await workbench.clickHoverLink('Copy');
      await eventually(async () => assert.equal(await workbench.clipboard(), '42'));
      await workbench.hoverDecoration(2);
      await workbench.clickHoverLink('Insert as comment');
      await eventually(async () => assert.equal((await workbench.lines())[2], '6 * 7; //=> 42'));
    });

    it('list the hits of a line', async () => {
      await gloss.evaluateFile('hits.js', ['for (let n = 0; n < 500; n++) console.log(n);']);
      await gloss.note(1, /×500/);
      assert.match(await workbench.hoverDecoration(1), /Reached 500 times[^]*#1 +0[^]*#500 +499/);
    });

    it('show the current value of a property path', async () => {
      await gloss.evaluateFile('path.js', ['const o = { a: { count: 1 } };', 'o.a.count += 41;']);
      await gloss.note(2, /42/);
      await eventually(async () =>
        assert.match(await workbench.hover(2, 'o.a.cou'), /Value now\s+42/),
      );
    });

    it('give a stack whose frames can be clicked, with packages folded', async () => {
      writeFiles(workbench.folder, {
        'node_modules/caller/index.js':
          'const deep = (f) => f();\nexports.call = (f) => deep(f);\n',
      });
      await gloss.evaluateFile('stack.ts', [
        "import { call } from 'caller';",
        'interface Gone {}',
        'function fail(): Gone {',
        "  throw new Error('no', { cause: new RangeError('why') });",
        '}',
        'call(fail);',
      ]);
      await gloss.note(6, /Error: no/);
      assert.match(
        await workbench.hoverDecoration(6),
        /Error: no\s+at fail \(stack\.ts:4:9\)\s+… 2 frames in caller\s+at stack\.ts:6:1\s+Caused by\s+RangeError: why/,
      );
      await workbench.clickHoverLink('stack.ts:4:9');
      await eventually(async () =>
        assert.deepEqual(await workbench.cursor(), { line: 4, column: 9 }),
      );
      await workbench.runCommand('View: Focus Problems (Errors, Warnings, Infos)');
      await gloss
        .locate('.markers-panel .monaco-list-row', { hasText: /Error: no.*Gloss/ })
        .waitFor();
      await workbench.hoverDecoration(6);
      await workbench.clickHoverLink('2 frames in caller');
      await workbench.pick('deep');
      await gloss.locate('.tab.active', { hasText: 'index.js' }).waitFor();
    });

    it('show a program’s Markdown, HTML, links and icons as text', async () => {
      const markup =
        '``` **b** <b>h</b> [x](command:gloss.restart) $(bug) www.example.com &amp; \\[y\\]';
      const name = '[a](b) $(bug) _c_ 100%.js';
      writeFiles(workbench.folder, {
        [name]: 'exports.fail = (text) => ({ [text]() {\nthrow new Error(text);\n} })[text]();\n',
      });
      await gloss.evaluateFile('markup.js', [
        `const text = ${JSON.stringify(markup)};`,
        "console.log('\\n```\\n' + text);",
        `require('./${name}').fail(text);`,
      ]);
      await gloss.note(3, /Error/);
      assert.ok((await workbench.decorations())[2].endsWith(markup));
      const frames = [
        'Copy',
        'Insert as comment',
        'Inspect',
        'Search',
        'Compare',
        `${name}:2:7`,
        `${name}:3:11`,
        'markup.js:3:40',
      ];
      const expectations = [
        [2, markup, ['Copy', 'Copy as JSON', 'Insert as comment']],
        [3, `Error: ${markup}`, frames],
        [3, `${markup} (${name}:2:7)`, frames],
      ];
      for (const [line, text, links] of expectations) {
        const shown = await workbench.hoverDecoration(line);
        assert.ok(shown.includes(text), shown);
        assert.deepEqual(await inHover('.hover-contents a').allInnerTexts(), links);
        assert.equal(await inHover('.hover-contents :is(b, strong, .codicon)').count(), 0);
      }
    });
  });
}
