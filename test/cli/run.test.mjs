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

  it('fails when the program sets an exit code, however late', () => {
    for (const text of [
      'process.exitCode = 4',
      'setTimeout(() => (process.exitCode = 4), 9)',
      'process.on("exit", () => (process.exitCode = 4))',
      'process.once("beforeExit", () => setTimeout(() => (process.exitCode = 4), 9))',
    ]) {
      const { status, stderr } = gloss(['run', 'a.js'], { 'a.js': text });
      assert.deepEqual([status, stderr], [1, 'gloss: The program exited with code 4.\n'], text);
    }
    const busy = { 'a.js': 'process.exitCode = 4; setInterval(() => {}, 9)' };
    assert.equal(gloss(['run', '--wait', '50', 'a.js'], busy).status, 1);
    assert.equal(
      gloss(['run', 'a.js'], { 'a.js': 'process.exitCode = 4; process.exitCode = 0' }).status,
      0,
    );
  });

  it('runs exit handlers as Node does, and keeps the notes current', () => {
    const handlers =
      'void process.once("beforeExit", () => console.log("before"));\nvoid process.on("exit", (code) => console.log("exit", code));\n';
    const logs = (text, ...flags) =>
      JSON.parse(gloss(['run', '--json', ...flags, 'a.js'], { 'a.js': handlers + text }).stdout)
        .notes.filter(({ kind, stale }) => kind === 'log' && !stale)
        .map((note) => note.text);
    assert.deepEqual(logs(''), ['before', 'exit 0']);
    assert.deepEqual(logs('throw 1'), ['exit 1']);
    assert.deepEqual(logs('setTimeout(() => { for (;;); })', '--wait', '200'), ['exit 0']);
  });

  it('fails when an exit handler throws or never ends', () => {
    const run = (body) =>
      gloss(['run', '--wait', '500', 'a.js'], { 'a.js': `process.on("exit", () => { ${body} })` });
    const [thrown, endless] = [run('null.x'), run('for (;;);')];
    assert.deepEqual([thrown.status, endless.status], [1, 1]);
    assert.match(thrown.stderr, /TypeError/);
    assert.match(endless.stderr, /exit handlers did not end/);
  });

  it('prints output that has no line, on its own stream', () => {
    const files = {
      'a.cjs':
        'require("./b.cjs");\nvoid child_process.spawnSync(process.execPath, ["c.cjs"], { stdio: "inherit" });',
      'b.cjs': 'console.log("module"); process.on("exit", () => console.error("bye"))',
      'c.cjs': 'console.error("\\x1b[31mwarning"); process.stdout.write("child")',
    };
    const { status, stdout, stderr } = gloss(['run', 'a.cjs'], files);
    assert.match(stdout, /^module\nchild\nrequire/);
    assert.deepEqual([status, stderr], [0, 'warning\nbye\n']);
    const asJson = gloss(['run', '--json', 'a.cjs'], files);
    assert.equal(JSON.parse(asJson.stdout).run.status, 'ok');
    assert.deepEqual(asJson.stderr.match(/module|warning|child|bye/g).sort(), [
      'bye',
      'child',
      'module',
      'warning',
    ]);
  });

  it('drops none of a flood of it', () => {
    const { stdout } = gloss(['run', 'a.js'], {
      'a.js': 'import "./b.js"',
      'b.js': 'console.log("#".repeat(600_000))',
    });
    assert.equal(stdout.indexOf('\n'), 600_000);
  });

  it('fails for a late error in another file, or one in the setup file', () => {
    const files = {
      'a.js': '1',
      'b.js': 'import "./c.js"',
      'c.js': 'setTimeout(() => { throw new Error("late") }, 9)',
      'd.js': 'throw new Error("setup")',
    };
    for (const [args, message] of [
      [['b.js'], /Error: late\n +at .*c\.js:1/],
      [['--preload', 'd.js', 'a.js'], /Error: setup/],
    ]) {
      const { status, stderr } = gloss(['run', ...args], files);
      assert.equal(status, 1);
      assert.match(stderr, message);
    }
  });

  it('fails on a top-level await that can never settle, and waits for one that can', () => {
    const waits = 'await new Promise((done) => setTimeout(done, 900, "waited"));\n';
    const { status, stdout, stderr } = gloss(['run', 'a.js'], {
      'a.js': `${waits}await new Promise(() => {})`,
    });
    assert.equal(status, 1);
    assert.match(stdout, /=> 'waited'/);
    assert.match(stderr, /can never settle/);
  });

  it('passes on what follows --', () => {
    const files = { 'a.js': 'process.argv.slice(2)' };
    const args = ['x y', '--json', '--restricted', '--', ''];
    for (const before of [['a.js'], ['--restricted', 'a.js'], ['--', 'a.js']])
      assert.match(
        gloss(['run', ...before, '--', ...args], files).stdout,
        /=> \[ 'x y', '--json', '--restricted', '--', '' \]\n$/,
      );
    assert.match(gloss(['run', 'a.js'], files).stdout, /=> \[\]\n$/);
    assert.match(gloss(['run', 'a.js', 'x'], files).stderr, /arguments after --/);
  });

  it('lets the environment win over an env file, as start does', () => {
    const files = {
      e: 'A=file\nB=file\nC=file',
      'a.js': 'console.log([..."ABC"].map((name) => process.env[name]).join())',
    };
    for (const command of ['run', 'start'])
      assert.match(
        gloss([command, '--env-file', 'e', 'a.js'], files, { env: { A: 'set', B: '' } }).stdout,
        /set,,file/,
      );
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
