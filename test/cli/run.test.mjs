import assert from 'node:assert/strict';
import { inCheckout, readJson } from '../../scripts/checkout.mjs';
import { gloss } from '../support/gloss-command.mjs';

describe('gloss run', () => {
  const TEXT = 'const size: string = "größe";\nvoid setTimeout(() => console.log("late"), 30);\n';
  const PRINTED = `const size: string = "größe";                    => 'größe'\nvoid setTimeout(() => console.log("late"), 30);  => undefined  > late\n`;

  it('prints the file with its notes, late ones too', () => {
    assert.deepEqual(gloss(['run', 'a.ts'], { 'a.ts': TEXT }), {
      status: 0,
      stdout: PRINTED,
      stderr: '',
    });
  });

  it('reads a file however Windows saved it', () => {
    const crlf = TEXT.replaceAll('\n', '\r\n');
    const wide = (text) => Buffer.from(text, 'utf16le');
    for (const saved of [
      `\uFEFF${crlf}`,
      wide(`\uFEFF${crlf}`),
      wide(crlf),
      wide(`\uFEFF${TEXT}`).swap16(),
    ]) {
      assert.equal(gloss(['run', 'é a/a.ts'], { 'é a/a.ts': saved }).stdout, PRINTED);
    }
  });

  it('exits 1 on an error, early or late, and prints its stack', () => {
    const { status, stdout, stderr } = gloss(['run', 'a.js'], {
      'a.js': 'throw new Error("\\x1b[2Jno")',
    });
    assert.equal(status, 1);
    assert.match(stdout, /✗ Error: no\n$/);
    assert.match(stderr, /Error: �\[2Jno\n/);
    assert.match(stderr, /at \..a\.js:1:7/);
    for (const text of ['setTimeout(() => { throw 1 }, 9)', 'process.exit(4)', 'const = 1']) {
      assert.equal(gloss(['run', 'a.js'], { 'a.js': text }).status, 1, text);
    }
    assert.equal(gloss(['run', 'a.js'], { 'a.js': 'process.exit()' }).status, 0);
  });

  it('prints JSON', () => {
    assert.deepEqual(
      JSON.parse(gloss(['run', '--json', 'a.js'], { 'a.js': 'console.log(1);\n6 * 7' }).stdout),
      {
        run: { status: 'ok', ran: [1, 2], value: '42' },
        notes: [
          { line: 1, kind: 'log', text: '1', count: 1, stale: false },
          { line: 2, kind: 'value', text: '42', count: 1, stale: false },
        ],
      },
    );
  });

  it('says when it stops waiting', () => {
    const { status, stderr } = gloss(['run', '--wait', '50', 'a.js'], {
      'a.js': 'setInterval(() => {}, 9)',
    });
    assert.equal(status, 0);
    assert.match(stderr, /still busy after 50 ms/);
  });

  it('exits 2 with the cause when it cannot run', () => {
    for (const [args, message] of [
      [[], /Give a command/],
      [['fly'], /no command "fly"/],
      [['run'], /takes one file/],
      [['run', 'none.ts'], /no file none\.ts/],
      [['run', '.'], /is a folder/],
      [['run', '--jsn', 'a.js'], /--jsn/],
      [['run', '--node', 'no-such-node', 'a.js'], /no Node at/],
      [['run', 'wide.js'], /UTF-32/],
    ]) {
      const { status, stderr } = gloss(args, {
        'a.js': '1',
        'wide.js': Buffer.from('fffe000031000000', 'hex'),
      });
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });

  it('has --help and --version', () => {
    assert.match(gloss(['--help']).stdout, /^Usage: gloss/);
    assert.equal(gloss(['--version']).stdout.trim(), readJson(inCheckout('package.json')).version);
  });

  it('gives the program its standard input, as it is', () => {
    const { stdout } = gloss(
      ['run', 'a.js'],
      { 'a.js': 'fs.readFileSync(0, "utf8")' },
      { input: 'é\r\nb' },
    );
    assert.match(stdout, /=> 'é\\r\\nb'\n$/);
  });
});
