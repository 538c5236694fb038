import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { eventually } from '../support/eventually.mjs';
import { writeFiles } from '../support/folders.mjs';
import { KEY, useTerminals } from '../support/terminal.mjs';

describe('gloss repl, in a terminal', () => {
  let cwd;
  const terminals = useTerminals();
  beforeEach(() => void (cwd = terminals.cwd));
  const read = (name) => fs.readFileSync(path.join(cwd, name), 'utf8');
  const open = ({ args = [], ...rest } = {}) =>
    terminals.open({ args: ['repl', ...args], ...rest });

  it('takes TypeScript over several lines, prints in colour, and leaves on Ctrl+D', async () => {
    const { enter, type, shows, raw, exited } = await open();
    await enter('function twice(n: number) {', '...');
    await enter('return n * 2 }', '[Function: twice]', 'main>');
    await enter('twice(21)', 'main> twice(21)', '42', 'main>');
    assert.ok(raw().includes('\x1b[33m42\x1b[39m'));
    await enter('[1,', '...');
    await enter('.break', 'main>');
    await enter('.editor', /Editor mode/);
    type(`const n = 1\r  + 2\rn * 2\r${KEY.ctrl('d')}`);
    await shows('n * 2', '6', 'main>');
    type(KEY.ctrl('d'));
    assert.equal(await exited, 0);
  });

  it('interrupts with Ctrl+C and keeps its state; twice at the prompt, it leaves', async () => {
    const { enter, type, shows, exited } = await open();
    await enter('let n = 0; console.log("on"); for (;;) n = 7', 'on');
    type(KEY.ctrl('c'));
    await shows('Interrupted', 'main>');
    await enter('n', '7', 'main>');
    type(`half${KEY.ctrl('c')}`);
    await shows('main> half', 'main>');
    type(KEY.ctrl('c'));
    await shows(/press Ctrl\+C again/);
    type(KEY.ctrl('c'));
    assert.equal(await exited, 0);
  });

  it('completes from live values, and runs no getter that has an effect', async () => {
    const { enter, type, shows } = await open();
    await enter(
      'let ran = 0; const shop = { stock: [{ apples: 1, apricots: 2 }], get risky() { ran++; return { x: 1 } } }; 0',
      '0',
      'main>',
    );
    type('sho\t');
    await shows('main> shop');
    type('.stock[0].app\t');
    await shows('main> shop.stock[0].apples');
    await enter('', '1', 'main>');
    type('shop.risky.\t');
    await shows('main> shop.risky.');
    await enter(`${KEY.ctrl('u')}ran`, '0', 'main>');
    type('path.basen\t');
    await shows('main> path.basename');
    type(`${KEY.ctrl('u')}.hid\t`);
    await shows('main> .hidden');
  });

  it('keeps what is being typed when output arrives', async () => {
    const { enter, type, shows } = await open();
    await enter('void setTimeout(() => console.log("late"), 400)', 'undefined', 'main>');
    type('1 + ');
    await shows('undefined', 'late', 'main> 1 +');
    await enter('2', 'main> 1 + 2', '3', 'main>');
    type('await timers.promises.setTimeout(300, 4)\rahead');
    await shows('4', 'main> ahead');
  });

  it('shares its history among consoles, keeps it through a crash, and searches it', async () => {
    const [first, second] = [await open(), await open()];
    for (let n = 0; n < 5; n++)
      await Promise.all([
        first.enter(`'a${n}'`, `'a${n}'`, 'main>'),
        second.enter(`'b${n}'`, `'b${n}'`, 'main>'),
      ]);
    await first.enter('console.log("last"); for (;;);', 'last');
    await first.kill();
    const third = await open();
    third.type(KEY.up);
    await third.shows('main> console.log("last"); for (;;);');
    third.type(`${KEY.ctrl('u')}${KEY.ctrl('r')}'b`);
    await third.shows("(search ''b') 'b4'");
    third.type(KEY.ctrl('r'));
    await third.shows("(search ''b') 'b3'");
    await third.enter('', "main> 'b3'", "'b3'", 'main>');
    const [file] = fs.readdirSync(path.join(cwd, '.home/history'));
    assert.equal(read(`.home/history/${file}`).split('\n').length, 12);
  });

  it('honours Node’s variables for history and mode', async () => {
    writeFiles(cwd, { history: 'newer\nolder\noldest' });
    const env = {
      NODE_REPL_HISTORY: 'history',
      NODE_REPL_HISTORY_SIZE: '3',
      NODE_REPL_MODE: 'strict',
    };
    await (
      await open({ env })
    ).enter('undeclared = 1', /ReferenceError: undeclared is not defined/);
    assert.equal(read('history'), 'undeclared = 1\nnewer\nolder');
    await (await open({ env: { NODE_REPL_HISTORY: '' } })).enter('undeclared = 1', '1', 'main>');
    assert.ok(!fs.existsSync(path.join(cwd, '.home', 'history')));
  });

  it('puts a program’s questions, and keeps the answers out of the history', async () => {
    const { enter, type, shows } = await open({ env: { NODE_REPL_HISTORY: 'history' } });
    await enter(
      'const rl = readline.promises.createInterface({ input: process.stdin, output: process.stdout }); 0',
      '0',
      'main>',
    );
    await enter('await rl.question("Password? ")', 'Password?');
    await enter('hunter', 'Password? hunter', "'hunter'", 'main>');
    await enter('process.stdout.write("Lines: "); fs.readFileSync(0, "utf8")', 'Lines:');
    type(`one\rtwo\r${KEY.ctrl('d')}`);
    await shows("'one\\ntwo\\n'", 'main>');
    await enter(
      'let kept = 5; process.stdout.write("Stuck: "); fs.readFileSync(0); kept = 0',
      'Stuck:',
    );
    type(KEY.ctrl('c'));
    await shows('Interrupted', 'main>');
    await enter('kept', '5', 'main>');
    assert.doesNotMatch(read('history'), /hunter/);
  });

  it('works in a file’s scope, appends to it, and evaluates it when it is saved', async () => {
    writeFiles(cwd, { 'a.ts': 'const base: number = 40;\r\nbase' });
    const { enter, shows } = await open({ args: ['a.ts'], prompt: 'a.ts>' });
    await enter('base + 2', '42', 'a.ts>');
    await enter('.append', 'Added to a.ts', 'a.ts>');
    assert.equal(read('a.ts'), 'const base: number = 40;\r\nbase\r\nbase + 2\r\n');
    await enter('.watch', /Watching/);
    writeFiles(cwd, { 'a.ts': 'const base = 1; base * 9' });
    await shows('a.ts was saved.', '9', 'a.ts>');
    await enter('.log out.txt', /Writing a transcript/);
    await enter('.rerun base', 'base + 2', '3', 'a.ts>');
    await eventually(() => assert.equal(read('out.txt'), 'a.ts> .rerun base\nbase + 2\n3\n'));
  });
});
