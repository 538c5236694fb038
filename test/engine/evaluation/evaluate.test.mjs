import assert from 'node:assert/strict';
import { play, readMarks, sharedPlayer } from '../../support/play.mjs';

describe('evaluating', () => {
  const player = sharedPlayer();
  const gives = (title, steps, extension) =>
    it(title, async () => {
      const name = player.fresh(extension);
      for (const [text, value] of steps) await player.value(text, value, name);
    });

  gives('an object literal is no block', [
    ['{ a: 1 }', '{ a: 1 }'],
    ['{ a: 1, b() {} };', '{ a: 1, b: [Function: b] }'],
    ['1;\n{ a: 1‸, b: 2 }\n2;', '{ a: 1, b: 2 }'],
    ['f(«{ a: 1 },» 2)', '{ a: 1 }'],
    ['{ const a = 1; a + 1 }', '2'],
  ]);
  gives('an anonymous function or class', [
    ['function () {}', '[Function (anonymous)]'],
    ['class {}', '[class (anonymous)]'],
  ]);
  gives('a statement has the value of its last expression', [
    ['if (1) { 2 } else { 3 }', '2'],
    ['try { null!.x } catch { "caught" } finally { "no" }', "'caught'"],
    ['"just a string"', "'just a string'"],
  ]);
  gives('the cursor beside a statement', [
    ['1 + 1;‸ 2 + 2;', '2'],
    ['1 + 1; // why‸\n3', '2'],
    ['1;\n‸  7 * 6', '42'],
    ['1;\n‸\n2', undefined],
  ]);
  gives('code in a comment, and a return', [
    ['// try «6 * 7»', '42'],
    ['function f() {\n  «return 5;»\n}', '5'],
  ]);
  gives('a syntax error elsewhere', [
    ['const a = 2;\nconst = ;\na‸ * 2', '4'],
    ['function open() {\n  if (x) {\n\nconst b = 3;\nb‸ * 2', '6'],
    ['const c = 4;\nc‸ * 2;\nconst s = `never closed', '8'],
    ['call(1,\n\nconst d = [\n  5,\n];\nd‸[0]', '5'],
  ]);
  gives('anything can be declared again, as anything', [
    ['const x = 1; function read() { return x }', '[Function: read]'],
    ['let x = 2; x++; read()', '3'],
    ['class x {}; read()', '[class x]'],
    ['import { sep as x } from "node:path/posix"; read()', "'/'"],
    ['var x = 4; read()', '4'],
    ['function x() {}; read()', '[Function: x]'],
    ['const x = [x.name]; read()', "[ 'x' ]"],
  ]);
  gives('a global that is declared later reaches earlier functions', [
    ['const kind = () => typeof Map + typeof fetch; kind()', "'functionfunction'"],
    ['const Map = 1, fetch = "x"; kind()', "'numberstring'"],
  ]);
  gives('an enum declared again loses its old members', [
    ['enum E { A, B }', "{ '0': 'A', '1': 'B', A: 0, B: 1 }"],
    ['const enum E { C = "c" }', "{ C: 'c' }"],
  ]);
  gives('TypeScript that merges, overloads and declares', [
    [
      'function f(a: string): 1;\nfunction f(a: unknown) { return 1 }\nnamespace f { export const k = 2 }\nf.k + f("")',
      '3',
    ],
    [
      'declare const process: any; abstract class A { abstract x: 1; declare y: 2 }; [new (A as any)(), typeof process]',
      "[ A {}, 'object' ]",
    ],
    ['import p = require("node:path"); (<any>p).posix.sep satisfies string', "'/'"],
    ['interface I {}', undefined],
  ]);
  gives('a namespace shares its variables', [
    ['namespace A.B { export let n = 1; export function up() { n++ } }\nA.B.up(); A.B.n', '2'],
    ['A.B.n = 10; A.B.up(); A.B.n', '11'],
    [
      'namespace M { export const x = 1 }\nnamespace M { export const y = x + 1 }\nM',
      '{ x: 1, y: 2 }',
    ],
  ]);
  gives('a tagged template keeps its raw text', [['String.raw`</script>`', "'</script>'"]]);
  gives('core modules', [
    [
      '[typeof fs.readFileSync, os.EOL.length > 0, typeof crypto.subtle]',
      "[ 'function', true, 'object' ]",
    ],
    ['crypto.createHash("md5").update("").digest("hex").slice(0, 4)', "'d41d'"],
    ['crypto === globalThis.crypto', 'true'],
    ['const path = 1; path', '1'],
  ]);
  gives('_ is the last value of this file', [
    ['6; _ * 7', '42'],
    ['_', '42'],
  ]);
  gives('a top-level using lasts until the run ends', [
    [
      'const log: string[] = [];\nusing a = { [Symbol.dispose]: () => log.push("a") };\nawait using b = { async [Symbol.asyncDispose]() { log.push("b") } };\nlog.length',
      '0',
    ],
    ['log', "[ 'b', 'a' ]"],
  ]);
  for (const extension of ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx']) {
    const text =
      'import { posix } from "path";\nconst n = await require("os").EOL.length;\nposix.sep + typeof n';
    gives(`a .${extension} file`, [[text, "'/number'"]], extension);
  }
  gives(
    'JSX by a pragma, in a .js file',
    [['/** @jsx h */\nconst h = (tag) => tag;\n«<b />»', "'b'"]],
    'js',
  );

  it('runs several cursors once each, in order', async () => {
    const run = await player.select('let n = ‸1;\nn ‸*= ‸2;\nn = 0;\n‸n + 1', player.fresh());
    assert.deepEqual(run, { status: 'ok', ran: [1, 2, 4], value: '3' });
  });

  it('takes the language of a file with no extension', async () => {
    const source = { file: player.at('Untitled-1'), language: 'js', text: 'loose = 1' };
    assert.equal((await player.repl.evaluate(source)).value, '1');
  });

  it('runs evaluations of one file in turn', async () => {
    const name = player.fresh();
    const slow = player.select(
      'const a = await new Promise((done) => setTimeout(done, 50, 1))',
      name,
    );
    await player.value('a + 1', '2', name);
    assert.equal((await slow).value, '1');
  });

  it('finds the next statement and the cell', async () => {
    const { text, selections } = readMarks('a‸;\n// %% two\nb;\n‸c;\n// %%\nd');
    const source = { file: player.at(player.fresh()), text };
    assert.equal(await player.repl.nextStatement(source, selections[0].start), text.indexOf('b;'));
    assert.equal(await player.repl.nextStatement(source, text.length), undefined);
    const { start, end } = await player.repl.cellAt(source, selections[1].start);
    assert.equal(text.slice(start, end), '// %% two\nb;\nc;\n');
  });
});

describe('declarations that a selection needs', () => {
  const player = sharedPlayer();
  const ran = async (marked, name) => {
    const run = await player.select(marked, name);
    assert.equal(run.error?.text, undefined);
    return [run.ran, run.value];
  };

  it('run first, with their notes, and only once', async () => {
    const name = player.fresh();
    const text = 'let n = 1;\nconst unused = boom();\nconst up = () => ++n;\n«up()»';
    assert.deepEqual(await ran(text, name), [[1, 3, 4], '2']);
    assert.deepEqual(player.margin(name), { 1: '1', 3: '[Function: up]', 4: '2' });
    assert.deepEqual(await ran(text, name), [[4], '3']);
  });

  it('run again once edited, but not for a comment or a type', async () => {
    const name = player.fresh();
    await ran('const k = 2;\nconst f = () => k;\n«f()»', name);
    assert.deepEqual(await ran('const k: number = /* two */ 2;\nconst f = () => k;\n«f()»', name), [
      [3],
      '2',
    ]);
    assert.deepEqual(await ran('const k = 3;\nconst f = () => k;\n«f()»', name), [[1, 3], '3']);
  });

  it('may stand below the selection', async () => {
    const text = '«main()»;\nfunction main() { return base + 1 }\nconst base = 1;';
    assert.deepEqual(await ran(text, player.fresh()), [[1, 2, 3], '2']);
  });

  it('are not those of a top-level name that a local hides', async () => {
    const name = player.fresh();
    const error = await player.fails(
      'const n = 1;\nfunction f(n) { return «n * 2» }',
      /n is not defined/,
      name,
    );
    assert.equal(error.name, 'ReferenceError');
    assert.match(player.margin(name)[2], /n is a local here/);
  });

  play('can be turned off', { runDeclarations: false }, ({ fails }) =>
    fails('const a = 1;\n«a»', 'ReferenceError: a is not defined'),
  );
});
