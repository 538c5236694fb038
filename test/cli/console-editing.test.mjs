import assert from 'node:assert/strict';
import path from 'node:path';
import { startApplication, underGloss } from '../support/application.mjs';
import { eventually } from '../support/eventually.mjs';
import { bracketed, KEY, useTerminals } from '../support/terminal.mjs';

const CHAIN = 'const r = [1, 2]\n  .map((x) => x * 2)\nr';
const CHAIN_SHOWN = ['main> const r = [1, 2]', '...   .map((x) => x * 2)', '... r'];

describe('editing an input of gloss repl', () => {
  let cwd;
  const terminals = useTerminals();
  beforeEach(() => void (cwd = terminals.cwd));
  const { open } = terminals;

  for (const [how, paste] of [
    ['in brackets', bracketed],
    ['without brackets', (text) => text.replaceAll('\n', '\r')],
    ['with Windows’ line ends', (text) => text.replaceAll('\n', '\r\n')],
  ]) {
    it(`takes a block that is pasted ${how} as one input`, async () => {
      const { type, shows, enter } = await open();
      type(paste(`${CHAIN}\n`));
      await shows(...CHAIN_SHOWN, '[ 2, 4 ]', 'main>');
      type(paste('r\n\t.length'));
      await shows('[ 2, 4 ]', 'main> r', '...     .length', '2');
      await enter('', '...     .length', '2', 'main>');
      type(paste('.depth 0\nif (!r) 1\nelse [r]\n.vars\n'));
      await shows('... else [r]', '[ [Array] ]', 'main> .vars', 'r  [ 2, 4 ]', 'main>');
    });
  }

  it('takes a paste that is taller than the terminal, and comes in pieces', async () => {
    const { type, shows, text, hasCursorAt } = await open({ rows: 10 });
    type(`[0]\r${'  .map((x) => x + 1)\r'.repeat(400)}`);
    await shows('[ 400 ]', 'main>');
    type(KEY.up.repeat(401));
    await hasCursorAt('main> [0]', 9);
    type(`${KEY.left}${KEY.backspace}5\r`);
    await shows('[ 405 ]', 'main>');
    assert.equal(text().match(/\.map/g).length, 800);
  });

  it('recalls an input of several lines as one, in a later console too, and edits it', async () => {
    const first = await open();
    await first.enter("'before'", "'before'", 'main>');
    await first.enter('[1,', '...');
    await first.enter(' 20,', '...  20,', '...');
    await first.enter(' 3]', '[ 1, 20, 3 ]', 'main>');
    const { type, shows, hasCursorAt } = await open();
    type(KEY.up);
    await hasCursorAt('...  3]', 7);
    type(KEY.up);
    await hasCursorAt('...  20,', 7);
    type(KEY.up.repeat(2));
    await hasCursorAt("main> 'before'", 14);
    type(`${KEY.down}${KEY.up}5${KEY.ctrl('e')}${KEY.alt('\r')}9,`);
    await shows('main> [1,', '...  205,', '... 9,', '...  3]', '[ 1, 205, 9, 3 ]');
    type('\r');
    await shows('...  3]', '[ 1, 205, 9, 3 ]', 'main>');
    type(`${KEY.ctrl('r')}20,`);
    await shows("(search '20,') [1,", '...  20,', '...  3]');
    type('\r');
    await shows('main> [1,', '...  20,', '...  3]', '[ 1, 20, 3 ]', 'main>');
    type(`'b${KEY.up}`);
    await shows("main> 'before'");
  });

  it('has the keys of Node’s line editor', async () => {
    const { type, hasCursorAt } = await open();
    for (const [keys, line, cursor] of [
      ['one two.three', 'one two.three', 13],
      [KEY.ctrl('w'), 'one two.', 8],
      [KEY.alt('b').repeat(2), 'one two.', 4],
      [KEY.ctrl('k'), 'one', 4],
      [KEY.ctrl('a') + KEY.ctrl('y'), 'two.one', 4],
      [KEY.alt('y'), 'threeone', 5],
      [KEY.ctrl('d'), 'threene', 5],
      ['\x1f', 'threeone', 5],
      ['\x1e', 'threene', 5],
      [KEY.ctrl('u') + KEY.alt('f'), 'ne', 3],
      [`e\u0301${KEY.backspace}x`, 'ne x', 4],
    ]) {
      type(keys);
      await hasCursorAt(`main> ${line}`, 6 + cursor);
    }
  });

  it('gives up several lines on Ctrl+C, and keeps them through .help', async () => {
    const { type, shows, enter } = await open();
    await enter('[1,', '...');
    await enter('.help', 'main> [1,', '...');
    type(`2${KEY.ctrl('c')}`);
    await shows('main> [1,', '... 2', 'main>');
    await enter(`${KEY.up}]`, '[ 1, 2 ]', 'main>');
  });

  it('previews the value and the rest of a name, and leaves neither behind', async () => {
    const { type, shows, enter, hasCursorAt, raw } = await open();
    await enter('let n = 20', '20', 'main>');
    type('n + 1');
    await shows('main> n + 1', '21');
    await hasCursorAt('main> n + 1', 11);
    assert.ok(raw().includes('\x1b[2m21\x1b[22m'));
    type(KEY.ctrl('c'));
    await shows('main> n + 1', 'main>');
    type('[n].map(String).le');
    await hasCursorAt('main> [n].map(String).length', 24);
    type(KEY.right);
    await shows('main> [n].map(String).length', '1');
    await enter(' + n++', 'main> [n].map(String).length + n++', '21', 'main>');
    type("'a'.toLo\t");
    await shows(
      'toLocaleLowerCase  toLocaleString     toLocaleUpperCase  toLowerCase',
      "main> 'a'.toLo",
    );
  });

  it('lets no escape sequence of a value or a paste through', async () => {
    const { type, shows, raw } = await open({ env: { NO_COLOR: '1' } });
    type("Symbol('\\x1b]0;title\\x07\\x9b')");
    await shows(/\n\/\/ Symbol\(.+title.+\)$/);
    type(KEY.ctrl('u') + bracketed("'\x1b]0;x'.length"));
    await shows("main> '�]0;x'.length", '// 5');
    assert.ok(!raw().includes('\x1b]') && !raw().includes('\x9b'));
  });

  it('wraps wide characters, and follows a change of size', async () => {
    const { type, shows, enter, resize, hasCursorAt } = await open({ cols: 20 });
    await enter('0', '0', 'main>');
    type(`x = '${'漢'.repeat(8)}'${KEY.left.repeat(2)}`);
    await shows('0', "main> x = '漢漢漢漢", "漢漢漢漢'");
    await hasCursorAt("漢漢漢漢'", 6);
    resize(40);
    await shows('0', `main> x = '${'漢'.repeat(8)}'`);
    type(KEY.ctrl('a'));
    await hasCursorAt(`main> x = '${'漢'.repeat(8)}'`, 6);
    resize(16);
    await shows('0', "main> x = '漢漢", "漢漢漢漢漢漢'");
    type(KEY.ctrl('k') + 'x'.repeat(10));
    await shows('0', `main> ${'x'.repeat(10)}`);
    type(KEY.backspace + 'yz');
    await shows('0', `main> ${'x'.repeat(9)}y`, 'z');
  });

  it('puts a caret under a syntax error, on a line that does not wrap', async () => {
    const { enter, type, shows } = await open({ cols: 40 });
    await enter("'漢' +* 2", "'漢' +* 2", '      ^', 'main>');
    type(bracketed(`[\n${'1, '.repeat(30)}+* 2, ${'3, '.repeat(30)}]\n`));
    await shows(/\n….{24}\+\* 2, 3, .*…\n {26}\^\nmain>$/);
  });

  it('leaves the terminal as it found it', async () => {
    const { type, exited, modes } = await open();
    assert.equal(modes().bracketedPasteMode, true);
    type(KEY.ctrl('d'));
    await exited;
    await eventually(() => assert.equal(modes().bracketedPasteMode, false));
    assert.equal(modes().wraparoundMode, true);
  });

  it('sends a dumb terminal plain text', async () => {
    const { enter, raw } = await open({ env: { TERM: 'dumb' } });
    await enter('[1,', '...');
    await enter('2]', 'main> [1,', '... 2]', '[ 1, 2 ]', 'main>');
    assert.ok(!raw().includes('\x1b'));
  });

  it('does all this when it is attached to an application', async () => {
    const files = {
      'app.js':
        "const rows = [1, 2]; new (require('async_hooks').AsyncLocalStorage)().enterWith(1); setInterval(() => {}, 1e3); console.log('up');",
    };
    const app = startApplication(underGloss('app.js'), files, {
      root: cwd,
      home: path.join(cwd, '.home'),
    });
    try {
      await app.prints(/up/);
      const { type, shows, enter } = await open({ args: ['attach'], prompt: 'app.js>' });
      type(bracketed('rows\n  .map(String)\n  .le'));
      type('\t');
      await shows('app.js> rows', '...   .map(String)', '...   .length', '2');
      await enter(' +* 1', '  .length +* 1', '           ^', 'app.js>');
      type('(async () => ({ then: () => rows.pop() }))().\t');
      await enter(`${KEY.ctrl('u')}rows`, '[ 1, 2 ]', 'app.js>');
    } finally {
      await app.stop();
    }
  });
});
