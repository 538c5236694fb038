import assert from 'node:assert/strict';
import fc from 'fast-check';
import { loadSource } from '../support/load-source.mjs';

const { outline } = loadSource('src/compiler/outline/outline.ts');
const { compile } = loadSource('src/compiler/compile.ts');
const { Outline } = loadSource('src/engine/documents/outline.ts');
const { withoutMarks } = loadSource('src/protocol/marks.ts');

const dialect = { language: 'ts', jsx: { runtime: 'automatic' }, defineClassFields: true };
const only = (text) => outline(text, dialect, false)[0];

describe('an outline', () => {
  it('tells what a statement declares, uses now, uses later and uses as a type', () => {
    const { declares, uses, usesLater, usesAsType } = only(
      'export const { a, b: [c = d] }: T = f(e.g, (h: U) => h + i as V)',
    );
    assert.deepEqual(
      [declares, uses, usesLater, usesAsType],
      [['a', 'c'], ['d', 'f', 'e'], ['i'], ['T', 'U', 'V']],
    );
  });

  it('gives one key to statements that differ in comments, layout or types', () => {
    for (const [a, b] of [
      ['f(1, "a")', "f( /* one */ 0x1,\n'a', );"],
      ['const a = (b)', 'const a: T = b! as U'],
      ['function f(a) {}', 'function f<T>(a?: T): void {}'],
      [
        'class A { x = 1 }',
        'class A implements I { private readonly x: number = 1; declare y: 2 }',
      ],
    ]) {
      assert.equal(only(a).key, only(b).key, b);
    }
  });

  it('gives different keys to statements that run differently', () => {
    const texts = [
      'f(1)',
      'f("1")',
      'f(1n)',
      'f?.(1)',
      'f(g(1), 2)',
      'f(g(1, 2))',
      '[1, , 2]',
      '[1, 2, ,]',
      '[1, 2]',
      '/a/',
      '/a/g',
      '`a`',
      '`b`',
      '(a + b) * c',
      'a + b * c',
      'a?.b.c',
      '(a?.b).c',
      'a.b',
      'a[b]',
      'i++',
      '++i',
      'f(true)',
      'f(false)',
      'f(null)',
      'class A { constructor(x) {} }',
      'class A { constructor(private x) {} }',
      'for (a;;);',
      'for (;a;);',
    ];
    assert.equal(new Set(texts.map((text) => only(text).key)).size, texts.length);
  });

  it('follows edits to the same result as parsing anew', () => {
    const lines = [
      'const a = 1',
      'f(a)',
      '[1].map(g);',
      'if (a) b()',
      'else c()',
      'function f() {',
      '}',
      '/* open',
      'shut */',
      '`',
      '.x',
      '// note',
      '',
      'do x(); while (y)',
      '+ 1',
      'class A {}',
    ];
    const compiler = { call: async (_, { text, recovers }) => outline(text, dialect, recovers) };
    const edit = fc.record({
      at: fc.nat(),
      length: fc.nat(8),
      text: fc.constantFrom('', ';', '\n', ...lines.map((line) => `\n${line}\n`), ...lines),
    });
    const base = Array.from({ length: 120 }, (_, n) =>
      n % 3 ? `const v${n} = w(${n})` : `h(${n});`,
    ).join('\n');
    return fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 4 }), async (edits) => {
        const kept = new Outline();
        let text = base;
        await kept.of(text, dialect, compiler);
        for (const { at, length, text: added } of edits) {
          const start = at % (text.length + 1);
          text = text.slice(0, start) + added + text.slice(start + length);
          assert.deepEqual(await kept.of(text, dialect, compiler), outline(text, dialect, true));
        }
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

describe('compiled JavaScript', () => {
  it('is its source once the marks are gone, on the same lines', () => {
    const text =
      'function f(a) {\n  if (!a) throw new Error(b)\n  console.log({ c }, import("d"))\n  return () => e(a)/g\n}';
    const { code } = compile({
      text,
      dialect: { ...dialect, language: 'js' },
      isStrict: false,
    }).chunk;
    assert.notEqual(code.trim(), text);
    assert.equal(withoutMarks(code).trimEnd(), text);
    assert.equal(code.split('\n').length, 6);
  });
});
