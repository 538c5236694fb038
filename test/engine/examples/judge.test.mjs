import assert from 'node:assert/strict';
import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { play } from '../../support/play.mjs';

async function judged({ repl, at }, text, name = 'main.js') {
  const source = { file: at(name), text };
  await repl.runExamples(source);
  await repl.settle();
  return repl.examples(source);
}

const updated = (text, examples) =>
  examples.reduceRight(
    (all, { start, end, update }) => (update ? all.slice(0, start) + update + all.slice(end) : all),
    text,
  );

/** Each row is code, what states its result, and what does not. An update must mend the latter. */
function table(title, rows, prelude = '') {
  play(title, async (player) => {
    const cases = rows.flatMap(([code, right, wrong = []]) => [
      ...right.map((wanted) => [`${code}; //=> ${wanted}`, true]),
      ...wrong.map((wanted) => [`${code}; //=> ${wanted}`, false]),
    ]);
    const text = [prelude, ...cases.map(([line]) => line)].join('\n');
    const examples = await judged(player, text);
    assert.equal(examples.length, cases.length);
    const misjudged = (all, isRight) =>
      cases.filter(([, isMet], at) => all[at].isMet !== isRight(isMet));
    assert.deepEqual(misjudged(examples, Boolean), []);
    assert.deepEqual(
      misjudged(await judged(player, updated(text, examples)), () => true),
      [],
    );
  });
}

const numbers = (length) => Array.from({ length }, (_, at) => at);
const nested = (depth, inner) => `${'{a: '.repeat(depth)}${inner}${'}'.repeat(depth)}`;

describe('examples', () => {
  table('compare primitives by value and type', [
    [
      '1000',
      ['1000', '1e3', '1_000', '0x3e8', '1000.0', '+1000'],
      ["'1000'", '1000n', '100', '10000', ''],
    ],
    ['0', ['0'], ['-0', 'false', 'null', "''"]],
    ['-0', ['-0'], ['0']],
    ['10n', ['10n'], ['10']],
    ['0.1 + 0.2', ['0.30000000000000004'], ['0.3']],
    ['undefined', ['undefined'], ['null', "'undefined'"]],
    ['"1"', ['"1"', "'1'", '`1`', "'\\x31'", "'\\u{31}'"], ['1', "' 1'"]],
    ['"true"', ['"true"'], ['true']],
    ['"[]"', ['"[]"'], ['[]']],
    ['"a b"', ['a b', "'a' + ' b'"], ['a', "'a  b'", 'a b c']],
    ['"it\'s\\n\\"x\\" // y"', ['"it\'s\\n\\"x\\" // y"'], ["'it\\'s'"]],
    ['"\\ufeffa"', ["'\\uFEFFa'"], ["'a'", 'a']],
    ['"a\\\\n"', ["'a\\\\n'"], ["'a\\n'"]],
    ['"uni…"', ["'uni…'"], ["'uni'"]],
    ['Symbol("a")', ['Symbol(a)'], ['Symbol(b)']],
    ['/a, b/g', ['/a, b/g'], ['/a,b/g', '/a, b/']],
  ]);

  table('compare all of a long or deep value', [
    ['"x".repeat(20000)', [`"${'x'.repeat(20000)}"`], [`"${'x'.repeat(19999)}y"`]],
    [
      'Array.from({ length: 3000 }, (_, at) => at)',
      [`[${numbers(3000)}]`, '[0, 1, ...]'],
      [`[${numbers(2999)}, 0]`, '[ 0, 1, ... 2998 more items ]', '[1, ...]'],
    ],
    [`(${nested(40, 1)})`, [nested(40, 1)], [nested(40, 2), '{ a: { a: { a: [Object] } } }']],
    [`console.log(${nested(9, 1)})`, [nested(9, 1)], [nested(9, 2)]],
    ['console.log("x".repeat(20000))', ['x'.repeat(20000)], [`${'x'.repeat(19999)}y`]],
  ]);

  table(
    'compare objects by their members',
    [
      [
        '({ a: 1, "b-c": [2] })',
        ['{"b-c": [2,], \'a\': 1}', '{a: 1, ...}'],
        ['{a: 1}', '{a: 1, a: 1}', '{a: 1, "b-c": [2], d: undefined}'],
      ],
      ['({ a: undefined })', ['{a: undefined}'], ['{}']],
      ['[1, 2]', ['[1,2]'], ['[2, 1]', '[1]', '[1, 2, 3]', '{0: 1, 1: 2}', '1, 2']],
      ['[, 1]', ['[ <1 empty item>, 1 ]'], ['[undefined, 1]']],
      ['({})', ['{}'], ['[]']],
      ['Object.create(null)', ['{}', '[Object: null prototype] {}']],
      ['new Point()', ['Point {x: 1}', '{x: 1}'], ['Other {x: 1}', '{x: 2}']],
      ['({ x: 1 })', [], ['Point {x: 1}']],
      ['new Map()', ['Map {}', 'Map(0) {}', 'new Map()'], ['{}', 'new Set()']],
      [
        'new Map([["a", 1], [{}, 2]])',
        ['Map {{} => 2, "a" => 1}', 'new Map([["a", 1], [{}, 2]])'],
        ['{a: 1}', 'Map(3) {"a" => 1, {} => 2}', 'Map {"a" => 2, {} => 1}'],
      ],
      ['new Set([1, 2])', ['Set {2, 1}', 'new Set([1, 2])'], ['[1, 2]', 'Set {1, 1}']],
      [
        'new Uint8Array([1, 2])',
        ['Uint8Array [1, 2]', 'new Uint8Array([1, 2])'],
        ['Int8Array [1, 2]'],
      ],
      [
        '[new Date(0)]',
        ['[1970-01-01T00:00:00.000Z]', '[new Date("1970-01-01")]'],
        ['[new Date(1)]', '["1970-01-01T00:00:00.000Z"]'],
      ],
      ['/a(b)/.exec("ab")', ['["ab", "b"]'], ['["ab"]', '["ab", "b", index: 1]']],
      [
        '({ [Symbol("s")]: 1 })',
        ['{[Symbol(s)]: 1}', '{Symbol(s): 1}'],
        ['{"Symbol(s)": 1}', '{}'],
      ],
      [
        '({ f() {}, n: 1 })',
        ['{n: 1, f: [Function]}', '{n: 1, f: [Function: f]}'],
        ['{n: 1, f: [Function: g]}'],
      ],
      [
        'Object.assign(function f() {}, { a: 1 })',
        ['{ [Function: f] a: 1 }', '[Function: f] {a: 1}'],
        ['{a: 1}', '{ [Function: g] a: 1 }'],
      ],
      [
        'new TypeError("no")',
        ['TypeError: no', '[TypeError: no] <-- why'],
        ['[Error: no]', '[TypeError: yes]', '{}', 'throws'],
      ],
      ['Promise.resolve([1])', ['Promise {[1]}'], ['[1]', 'Promise {[2]}']],
      [
        '({ b: Buffer.from("ab"), n: 1 })',
        ['{n: 1, b: <Buffer 61 62>}'],
        ['{n: 1, b: <Buffer 61 63>}'],
      ],
      ['ring', ['<ref *1> {self: [Circular *1]}'], ['{self: {}}']],
      ['var p = 1, q = [2]', ['p = 1, q = [2]'], ['p = 1', 'p = 1, q = [3]']],
      ['[1]', ['one'], ['changed']],
      ['var z = 1; z = 2', ['2'], ['1']],
    ],
    'class Point { x = 1 }\nconst ring = {}; ring.self = ring;\nconst one = [1];\nconst changed = [1]; changed.push(2);',
  );

  table('allow a remark, but not more of a value', [
    [
      '1',
      [
        '1 // why',
        '1;',
        '1 /* why */',
        '1 (why)',
        '1 - as it must',
        '1, because of this',
        '`1` by default',
      ],
      ['1, 2', '1 + 1', '1 - 1', '1 million', '1 or 2', '`1`', '1, undefined', '1.5'],
    ],
    [
      '[true]',
      ['[true] since it is', '[true] // [false]'],
      ['[true] [false]', '[true] or [false]', '[true].length'],
    ],
    ['"http://a"', ['"http://a" // b', 'http://a // b'], ['http:']],
  ]);

  table(
    'compare logs as text or as values',
    [
      ['console.log({ a: 1, b: 2 })', ['{b: 2, a: 1}', '{ a: 1, b: 2 } // why'], ['{a: 1}']],
      ['console.log("a b")', ['a b', '"a b"', 'a b // why'], ['a', 'a b c']],
      ['console.log(1)', ['1'], ['"1"', '1 apple']],
      ['console.log("[1, 2]")', ['[1, 2]'], ['[1,2]']],
      ['console.log("n", [1], 2)', ['n [1] 2', '"n", [1], 2'], ['n [1]', '["n", [1], 2]']],
      ['console.log("%d%%", 5)', ['5%'], ['%d%% 5']],
      ['console.log("a\\nb")', ['a ⏎ b', '"a\\nb"', 'a\n//   b'], ['a']],
      ['console.log("")', ['""'], ['a']],
      ['console.log("a // b")', ['a // b'], ['c // d']],
      ['[1, 2].forEach((n) => console.log(n))', ['1, 2'], ['1', '2', '2, 1']],
      ['greet()', ['hello, there'], ['hello']],
      ['(greet(), 5)', ['5'], ['hello, there']],
    ],
    'function greet() {\nconsole.log("hello");\nconsole.log("there");\n}',
  );

  table(
    'compare errors in full',
    [
      [
        'fail("no")',
        [
          'RangeError',
          'RangeError: no',
          'throws',
          'throws an error',
          'throws RangeError',
          'Uncaught RangeError: no',
          "RangeError('no')",
          '[RangeError: no]',
        ],
        ['TypeError', 'RangeError: yes', 'RangeError: no more', 'no', 'throws TypeError'],
      ],
      [
        'fail("x".repeat(300))',
        [`RangeError: ${'x'.repeat(300)}`],
        [`RangeError: ${'x'.repeat(299)}y`],
      ],
      ['fail("Parse error: at 1")', ['Parse error'], ['Parse']],
      ['1', [], ['throws', 'Error']],
    ],
    'function fail(message) { throw new RangeError(message) }',
  );

  play('take a value as it was at its line', async (player) => {
    const text = `const a = Array(200).fill(0); //=> [${Array(200).fill(0)}]
      console.log(a); //=> [${Array(199).fill(0)},1]
      for (const n of [1]) {
        const b = a; //=> [${Array(200).fill(0)}]
      }
      a[199] = 1;`;
    assert.deepEqual(
      (await judged(player, text)).map(({ isMet }) => isMet),
      [true, false, true],
    );
  });

  play('are found in each of their spellings and places', async (player) => {
    const text = (n) => `
      1; // => ${n}
      1; // → ${n}
      1; // ⇨ ${n}
      1; // -> ${n}
      1; // -> see the next line
      1; /* => ${n} */
      ({ a: [1], b: "*/" });
      /* => {
       *   a: [${n}], b: '*\\/'
       * } */
      [1]; // =>
      /*
      [${n}]
      */
      1;

      // A remark.
      //=> ${n}
      [1, 2]; // =>
      // [
      //   ${n}, // the first
      //   2,
      // ] // kept
      // And so is this.
      for (const word of ['a', 'b']) {
        console.log(word + 1);
        //=> a${n}
        //=> b${n}
      }
      await (async () => {
        await Math.abs(-1); //=> ${n}
      })();
      [1]
        .map((x) => x) //=> [${n}]
        .length;
      console.log(
        1,
      ); //=> ${n}`;
    for (const [name, wrap] of [
      ['main.js', String],
      ['a.md', (code) => `\`\`\`js${code}\n\`\`\``.replace(/^/gm, '> ').replaceAll('\n', '\r\n')],
    ]) {
      const verdicts = async (code) => (await judged(player, code, name)).map(({ isMet }) => isMet);
      assert.deepEqual(await verdicts(wrap(text(1))), Array(14).fill(true));
      const wrong = wrap(text(7));
      assert.deepEqual(await verdicts(wrong), Array(14).fill(false));
      const mended = updated(wrong, await judged(player, wrong, name));
      assert.deepEqual(await verdicts(mended), Array(14).fill(true));
      assert.match(mended, /\[1, 2\]; \/\/ => \[ 1, 2 \] \/\/ kept\s[^\n]*\n?.*And so is this/);
    }
  });

  play('keep a remark of any kind through an update', async (player) => {
    const text = '2; //=> 1 (why)\n2; //=> "a" by default\n2; //=>\n// Next.\n2; //=> old // why';
    assert.equal(
      updated(text, await judged(player, text)),
      '2; //=> 2 (why)\n2; //=> 2 // by default\n2; //=> 2\n// Next.\n2; //=> 2 // why',
    );
  });

  play('are not met by what cannot be compared', async (player) => {
    const text =
      '"x".repeat(2e6); //=> "x"\nfor (let n = 0; n < 99; n++) {\nconst m = n; //=> 0\n}';
    const [long, many] = await judged(player, text);
    assert.deepEqual(
      [long.isMet, long.update, many.isMet, many.update],
      [false, undefined, false, undefined],
    );
    assert.match(long.obstacle, /1,000,000 characters/);
    assert.match(many.obstacle, /99 times/);
  });

  play(
    'are judged in a live file, also when they are added after the run',
    async ({ type, repl, at }) => {
      const verdicts = async (text) => {
        await type(text);
        return (await repl.examples({ file: at(), text })).map(({ isMet }) => isMet);
      };
      const text = `(${nested(5, 1)});\nconsole.log("a");\n`;
      await verdicts(text);
      assert.equal(
        await repl.exampleOf(repl.notes(at())[0].id),
        '{ a: { a: { a: { a: { a: 1 } } } } }',
      );
      const stated = (n, word) =>
        text.replace(';', `; //=> ${nested(5, n)}`).replace(/\n$/, ` //=> '${word}'\n`);
      assert.deepEqual(await verdicts(stated(1, 'a')), [true, true]);
      assert.deepEqual(await verdicts(stated(2, 'b')), [false, false]);
      assert.deepEqual(await verdicts(`(${nested(30, 1)}); //=> ${nested(30, 1)}`), [true]);
    },
  );

  play('agree with deep equality on generated data', async (player) => {
    const data = fc.jsonValue({
      maxDepth: 5,
      stringUnit: fc.constantFrom(...'\'"`\\/*{}[],: =>\n\t…\u2028é1a$'),
    });
    const values = fc
      .sample(data, { seed: 1, numRuns: 300 })
      .map((value) => JSON.parse(JSON.stringify(value)));
    const json = (value) => JSON.stringify(value).replaceAll('\u2028', '\\u2028');
    const printed = (value) =>
      inspect(value, { depth: null }).replaceAll('\u2028', '\\u2028').replaceAll('\n', '\n// ');
    const pairs = values.flatMap((value, at) =>
      [value, values.at(at - 1)].map((other) => [value, other]),
    );
    for (const write of [json, printed]) {
      const text = pairs
        .map(([value, other]) => `JSON.parse(${json(json(value))}); //=> ${write(other)}`)
        .join('\n');
      const examples = await judged(player, text);
      assert.deepEqual(
        pairs.filter((pair, at) => examples[at].isMet !== isDeepStrictEqual(...pair)),
        [],
      );
      assert.deepEqual(
        (await judged(player, updated(text, examples))).filter(({ isMet }) => !isMet),
        [],
      );
    }
  });
});
