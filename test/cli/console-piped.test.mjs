import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { makeFolder } from '../support/folders.mjs';
import { CLI, cliEnv, gloss } from '../support/gloss-command.mjs';

const repl = (lines, files, { args = [], after } = {}) =>
  gloss(['repl', ...args], files, { input: lines.join('\n'), after });

function prints(lines, wanted, ...rest) {
  const { status, stdout, stderr, ...more } = repl(lines, ...rest);
  assert.deepEqual(
    { status, stderr, lines: stdout.trimEnd().split('\n') },
    { status: 0, stderr: '', lines: wanted },
  );
  return more;
}

const SETUP = `
  class Money { constructor(public cents: number) {} }
  Object.assign(globalThis, { Money });
  gloss.preview(Money, (money) => '$' + (money.cents / 100).toFixed(2));
  gloss.command('db:reset', { help: 'Empty the tables' }, async (...args) => args);
  gloss.command('user', { help: 'List users' }, () => 'all');
  gloss.command('user add', { help: 'Add a user' }, (name) => 'added ' + name);`;

describe('gloss repl, on a pipe', () => {
  it('prints results alone', () => {
    prints(
      [
        '\uFEFFconst a: number = 2\r',
        'import os from "node:os"',
        'a + 1',
        '_ * 2',
        'console.log("hi")',
        '{ a,',
        ' b: `x',
        '${a}` }',
        '/* a',
        '*/ await Promise.resolve(1)',
        '[1]',
        'void setTimeout(console.log, 50, "late")',
      ],
      ['3', '6', 'hi', "{ a: 2, b: 'x\\n2' }", '1', '[ 1 ]', 'late'],
    );
  });

  it('goes on after an error, and exits with 1', () => {
    const { status, stdout, stderr } = repl(['null.x', '_error.name', '1 +* 2', '.nope', '[1,']);
    assert.deepEqual([status, stdout], [1, "'TypeError'\n"]);
    assert.deepEqual(stderr.match(/^\S.{10}/gm), [
      'TypeError: ',
      'SyntaxError',
      'There is no',
      'SyntaxError',
    ]);
  });

  it('joins a line to the code before it, where it cannot stand alone', () => {
    prints(
      [
        'const r = [1, 2]',
        '  .map((x) => x * 2)',
        'r',
        '  // odd ones',
        '',
        '  /* are',
        '  none */',
        '  ?.filter((x) => x > 2)',
        '  .length',
        'r.length',
        '  ? "some"',
        '  : "none"',
        'if (!r) 1',
        'else 2',
        'try { null.x }',
        'catch { 3 }',
        'finally {}',
        '4',
        '  + 1',
        '  && 6',
        '-7',
        '.5',
        'type T =',
        '  | 1',
        '  | 2',
        'r',
        '.vars',
      ],
      ['1', "'some'", '2', '3', '6', '-7', '0.5', '[ 2, 4 ]', 'r  [ 2, 4 ]'],
    );
  });

  it('answers a script that waits for each result', async () => {
    const cwd = makeFolder();
    const child = spawn(process.execPath, [CLI, 'repl'], { cwd, env: cliEnv });
    const results = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    for (const n of [1, 2]) {
      child.stdin.write(`${n} * 2\n`);
      assert.equal((await results.next()).value, `${n * 2}`);
    }
    child.stdin.end();
    assert.deepEqual(await once(child, 'exit'), [0, null]);
    fs.rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  });

  it('puts a caret under a syntax error of the input, and under no other', () => {
    for (const [lines, line, column] of [
      [['[1,', '\t2 +* 3]'], '    2 +* 3]', 7],
      [['function f() { let a; let a }'], 'function f() { let a; let a }', 26],
      [['1 + /(/'], '1 + /(/', 4],
      [['1 + "a'], '1 + "a', 4],
      [['f(1,'], 'f(1,', 3],
      [['"é漢"; break'], '"é漢"; break', 7],
      [['[1]', '  .map(+*)'], '  .map(+*)', 8],
      [['{ a: 1, b: +* }'], '{ a: 1, b: +* }', 12],
      [['.ls [1 +* 2]'], '[1 +* 2]', 4],
    ]) {
      const { stderr } = repl(lines);
      assert.match(stderr, /^SyntaxError/);
      assert.deepEqual(stderr.split('\n').slice(-3), [line, `${' '.repeat(column)}^`, '']);
    }
    const { stderr } = repl(['JSON.parse("{")', 'import "./bad.js"'], { 'bad.js': '1 +* 2' });
    assert.equal(stderr.match(/^SyntaxError/gm).length, 2);
    assert.doesNotMatch(stderr, /\^/);
  });

  it('ends with the code that the program exits with', () => {
    const { status, stdout } = repl(['1', 'process.exit(3)', '2']);
    assert.deepEqual([status, stdout], [3, '1\n']);
  });

  it('gives a program that reads its input the lines that follow', () => {
    prints(
      [
        'const rl = readline.promises.createInterface({ input: process.stdin })',
        'await rl.question("")',
        'Ada',
        'rl.close()',
        '1',
      ],
      ["'Ada'", '1'],
    );
  });

  it('looks into values', () => {
    prints(
      [
        'const o = { a: { b: { c: { note: "hello there" } } } }',
        'o',
        '.depth 0',
        'o',
        '.hidden on',
        '[1]',
        '.find o note',
        '.grep o "lo th"',
        '.grep o.a /^hel+o/',
        '.find o zzz',
        '.ls { n: 1 }',
        '_',
        'function f(x: number) {}',
        '.src f',
        '.vars',
      ],
      [
        '{ a: { b: { c: [Object] } } }',
        '{ a: [Object] }',
        '[ 1, [length]: 1 ]',
        'a.b.c.note',
        'a.b.c.note',
        'b.c.note',
        'Nothing was found.',
        'kind      name  type    value  owner',
        'property  n     number  1      Object',
        '[ 1, [length]: 1 ]',
        'function f(x: number) {}',
        'o  { a: { b: { c: [Object] } } }',
        'f  [Function: f]',
      ],
    );
    assert.match(repl(['.doc path.join']).stdout, /^# path\.join/);
  });

  it('makes, copies, renames, empties and deletes scopes', () => {
    prints(
      [
        'const a = 1, b = 2',
        '.scope try',
        'typeof a',
        '.scope copy main a',
        '[a, typeof b]',
        '.scope rename try kept',
        '.scope main',
        '.clear',
        'typeof a',
        '.scope',
        '.scope kept',
        'a',
        '.scope delete kept',
        '.scope kept',
        'typeof a',
        'import "./lib.js"',
        '.scope lib.js',
        'secret',
      ],
      [
        "'undefined'",
        "[ 1, 'undefined' ]",
        "'undefined'",
        '* main',
        '  kept',
        '1',
        "'undefined'",
        '7',
      ],
      { 'lib.js': 'const secret = 7' },
    );
  });

  it('saves, loads and runs again', () => {
    const after = (cwd) => ({ saved: fs.readFileSync(path.join(cwd, 'my session.ts'), 'utf8') });
    const { saved } = prints(
      [
        'let n = 0',
        '[++n]',
        'n * 10',
        '.rerun 2',
        '.rerun /\\+\\+/',
        '.save my session.ts',
        '.clear',
        '.load "my session.ts"',
      ],
      ['[ 1 ]', '10', '[ 2 ]', '20', '[ 3 ]', '10'],
      {},
      { after },
    );
    assert.equal(saved, 'let n = 0\n;[++n]\nn * 10\n');
  });

  it('loads the dependencies by name', () => {
    prints(['.deps', '[leftPad(), tools.two]'], ['[ 1, 2 ]'], {
      'package.json': { dependencies: { 'left-pad': '*', '@my/tools': '*' } },
      'node_modules/left-pad/index.js': 'module.exports = () => 1',
      'node_modules/@my/tools/package.json': { type: 'module', main: 'main.js' },
      'node_modules/@my/tools/main.js': 'export const two = 2; export default 0',
    });
  });

  it('has the globals, previews and commands of the setup file', () => {
    const setup = [{ 'setup.ts': SETUP }, { args: ['--preload', 'setup.ts'] }];
    prints(
      [
        'const due = [new Money(350)]',
        'due',
        '.vars',
        'console.log(due)',
        '.db:reset a "b c" \'d\'',
        '.db',
        '.user',
        '.user add Ada',
      ],
      [
        '[ $3.50 ]',
        'due  [ $3.50 ]',
        '[ Money { cents: 350 } ]',
        "[ 'a', 'b c', 'd' ]",
        '.db:reset  Empty the tables',
        'all',
        'added Ada',
      ],
      ...setup,
    );
    assert.match(repl(['.help'], ...setup).stdout, /\.user add +Add a user/);
    assert.match(repl(['1'], {}, setup[1]).stderr, /There is no setup file/);
    const broken = repl(['1'], { 'setup.ts': '\nnull.x' }, setup[1]);
    assert.match(broken.stderr, /TypeError[^]*setup\.ts:2/);
    assert.equal(broken.stdout, '1\n');
  });
});
