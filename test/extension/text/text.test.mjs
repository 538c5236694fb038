import assert from 'node:assert/strict';
import fc from 'fast-check';
import { AnsiFilter, stripAnsi } from '../../../src/extension/text/ansi-filter.ts';
import { commandLink, fenced, literal } from '../../../src/extension/text/markdown.ts';
import { oneLine, plainLabel } from '../../../src/extension/text/plain-text.ts';
import { crossesTemplate, valueComment } from '../../../src/extension/text/value-comment.ts';

describe('ANSI codes', () => {
  const coloured =
    '\x1b[1;38;2;255;0;0mred\x1b[0m \x1b]8;;file:///a\x1b\\link\x1b]8;;\x07 \x1b(B\x1b[?25l\x1b7[ok]\n';

  it('are removed: colours, links, modes and short escapes', () => {
    assert.equal(stripAnsi(coloured), 'red link [ok]\n');
  });

  it('are removed wherever the chunks end', () => {
    const cuts = fc.uniqueArray(fc.nat(coloured.length)).map((list) => list.sort((a, b) => a - b));
    fc.assert(
      fc.property(cuts, (ends) => {
        const filter = new AnsiFilter();
        const chunks = [0, ...ends].map((start, index) => coloured.slice(start, ends[index]));
        assert.equal(chunks.map((chunk) => filter.push(chunk)).join(''), 'red link [ok]\n');
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('hide no output when one never ends', () => {
    assert.match(new AnsiFilter().push('\x1b]0;title\nnext line'), /next line$/);
    assert.ok(new AnsiFilter().push(`\x1b]${'x'.repeat(5000)}`).length >= 5000);
  });
});

describe('plain text', () => {
  it('keeps to one line, and shows control characters', () => {
    assert.equal(oneLine('a\r\nb\u2028c\td\f\u202e\x1b[31me'), 'a ⏎ b ⏎ c d\\u000c\\u202ee');
  });

  it('holds no link or icon for a notification or a quick pick', () => {
    const label = plainLabel('[x](command:y) $(bug)');
    assert.doesNotMatch(label, /\]\(|\$\(/);
    assert.equal(label.replaceAll('\u200b', ''), '[x](command:y) $(bug)');
  });
});

describe('Markdown', () => {
  it('fences text with more backticks than it holds', () => {
    assert.equal(fenced('a', 'plaintext'), '```plaintext\na\n```');
    assert.equal(fenced('````\nb', 'javascript'), '`````javascript\n````\nb\n`````');
  });

  it('escapes every mark, and ends no paragraph', () => {
    assert.equal(literal('[a](b)\n<i>'), '\\[a\\]\\(b\\) ⏎ \\<i\\>');
  });

  it('puts ids into a link', () => {
    assert.equal(
      commandLink('a.ts', 'gloss.openFrame', { note: 1 }, 2),
      '[a\\.ts](command:gloss.openFrame?%5B%7B%22note%22%3A1%7D%2C2%5D)',
    );
  });
});

describe('a value as a comment', () => {
  const cases = [
    ['1 + 1', '1 + 1 //=> 2'],
    ['1 + 1;  ', '1 + 1; //=> 2'],
    ["x //=> 'a //=> b'", 'x //=> 2'],
    ['x // why', 'x // why //=> 2'],
    ["x // it's //=> 'a'", "x // it's //=> 2"],
    ['"//=> 1"', '"//=> 1" //=> 2'],
    ['`//=> 1` //=> 1', '`//=> 1` //=> 2'],
    ["s.split(/'/) //=> [ 'a' ]", "s.split(/'/) //=> 2"],
    ['a / b //=> 1 / 2', 'a / b //=> 2'],
    ['x /* //=> 1 */', 'x /* //=> 1 */ //=> 2'],
    ['end`; //=> 1', 'end`; //=> 2'],
  ];
  for (const [line, expected] of cases) {
    it(`turns ${line} into ${expected}`, () => {
      const { start, text } = valueComment(line, '2');
      assert.equal(line.slice(0, start) + text, expected);
    });
  }

  it('lets no part of a value become code', () => {
    assert.equal(valueComment('x', 'a\nb\u2029c').text, ' //=> a ⏎ b ⏎ c');
  });

  it('knows a line that ends inside a template', () => {
    assert.equal(crossesTemplate('console.log(`a'), true);
    assert.equal(crossesTemplate('console.log(`a`, "`")'), false);
  });
});
