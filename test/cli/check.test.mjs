import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { inCheckout, root } from '../../scripts/checkout.mjs';
import { CLI, cliEnv, gloss } from '../support/gloss-command.mjs';

const check = (name, content, ...flags) =>
  gloss(
    ['check', ...flags, name],
    { [name]: content },
    { after: (cwd) => ({ bytes: fs.readFileSync(path.join(cwd, name)) }) },
  );
const fence = (code) => `\`\`\`ts\n${code}\n\`\`\`\n`;

describe('gloss check', () => {
  it('accepts values, logs and errors, and goes on after an error that is expected', () => {
    const { status, stdout } = check(
      'a.ts',
      [
        'twice(21); //=> 42',
        'const o = { list: [1, 2], name: "a b" }; // a remark //=> {list:[1,2], name: "a b"}',
        'console.log("hi", 1); //=> hi 1',
        'fail(); //=> RangeError: no',
        'null.x; //=> TypeError',
        'BigInt(\n  0.5,\n); //=> RangeError',
        '"//=> no example"',
        "//=> '//=> no example'",
        '// Write `//=> 1`, or //=> 2, to state a value.',
        'new Promise((done) => setTimeout(done, 50, 1)); //=> Promise { 1 }',
        'for (const n of [1, 2]) {',
        '  const m = n * 3; //=> 3, 6',
        '}',
        'function twice(n: number) { return n * 2 }',
        'function fail() { throw new RangeError("no") }',
      ].join('\n'),
    );
    assert.deepEqual([stdout, status], ['9 examples in 1 file, 0 failures\n', 0]);
  });

  it('prints the file, the line, what was wanted and what it got', () => {
    const text = `# Doc\n${fence('"a b"; //=> "ab"')}${fence('let 1')}${fence('nope();\n1; //=> 1\ntype T = 1; //=> 1')}`;
    const { status, stdout, bytes } = check('a.md', text);
    assert.equal(status, 1);
    assert.match(
      stdout,
      /^a\.md:3\n {2}wanted: "ab"\n {2}got: {4}'a b'\na\.md:11\n {2}wanted: 1\n {2}got: {4}\(nothing/,
    );
    assert.match(stdout, /a\.md:9\n {2}ReferenceError: nope is not defined/);
    assert.match(stdout, /a\.md:6\n {2}SyntaxError/);
    assert.match(stdout, /3 examples in 1 file, 4 failures\n$/);
    assert.equal(String(bytes), text);
  });

  it('lets a later fence define a function again', () => {
    assert.equal(
      check(
        'a.md',
        [1, 2].map((n) => fence(`function f() { return ${n} }\nf(); //=> ${n}`)).join(''),
      ).status,
      0,
    );
  });

  const encodings = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
    'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  };
  for (const [name, encode] of Object.entries(encodings)) {
    it(`updates a file in ${name}, and keeps its line ends`, () => {
      const text = (first, second) =>
        `é🙂\r\n\`\`\`js\r\n"é" + 1; //=>${first}\r\n[1]; //=> [1]\n2 //=> ${second}\r\n\`\`\``;
      const { status, bytes } = check('a.md', encode(text('', 'old')), '--update');
      assert.deepEqual([status, bytes], [0, encode(text(" 'é1'", 2))]);
    });
  }

  it('updates no file whose bytes it could not all read', () => {
    const content = Buffer.from('"\xe9"; 1 //=> 2', 'latin1');
    const { status, stderr, bytes } = check('a.js', content, '--update');
    assert.deepEqual([status, bytes], [2, content]);
    assert.match(stderr, /not valid UTF-8/);
  });

  it('fails a file that never ends, or that ends the worker', () => {
    assert.match(
      check('a.js', 'for (;;);', '--timeout', '1500').stdout,
      /stopped before its end[^]*1 failure/,
    );
    assert.match(check('a.js', 'process.exit(0)').stdout, /ended the worker[^]*1 failure/);
  });

  it('keeps to a time limit that is shorter than the start', () => {
    const endless = 'for (;;);';
    for (const flags of [
      ['--timeout', '1'],
      ['--timeout', '50'],
      ['--timeout', '1', '--preload', 'a.js'],
    ]) {
      const { status, stdout } = check('a.js', endless, ...flags);
      assert.equal(status, 1);
      assert.match(stdout, /stopped before its end/);
    }
  });

  it('judges a file whose late work never gives way', () => {
    const text = '[1]; //=> [1]\nsetTimeout(() => { for (;;); }, 20);';
    assert.equal(check('a.js', text, '--wait', '200').status, 0);
  });

  it('shows where long values part, and updates to the whole value', () => {
    const text = (last) => `'x'.repeat(900) + 'y'; // => '${'x'.repeat(900)}${last}' // why\n`;
    const { stdout, bytes } = check('a.js', text('z'), '--update');
    assert.match(stdout, /wanted: …x{100}z'\n {2}got: {4}…x{100}y'\n/);
    assert.equal(String(bytes), text('y'));
  });

  it('finds the examples of Gloss’s own README and docs met', () => {
    const files = [
      'README.md',
      ...fs.readdirSync(inCheckout('docs')).map((name) => `docs/${name}`),
    ];
    const { stdout, stderr } = spawnSync(process.execPath, [CLI, 'check', ...files], {
      cwd: root,
      env: cliEnv,
      encoding: 'utf8',
    });
    assert.match(stderr + stdout, /^[1-9]\d+ examples in \d+ files, 0 failures\n$/);
  }).timeout(120_000);
});
