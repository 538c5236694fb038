import assert from 'node:assert/strict';
import path from 'node:path';
import { gloss } from '../support/gloss-command.mjs';

describe('gloss trace', () => {
  const files = {
    'a.ts':
      "import { half } from './b';\nfunction main(n: number) { return half(n) }\nmain(4);\nmain(3);\n",
    'b.ts':
      "export function half(n: number) {\n  if (n % 2) throw new Error('odd');\n  return n / 2;\n}\n",
  };

  it('prints the tree, and exits 1 on an error', () => {
    const { status, stdout, stderr } = gloss(['trace', 'a.ts'], files);
    assert.equal(
      stdout,
      'main(4) → 2  a.ts:2\n  half(4) → 2  b.ts:1\nmain(3) ✗ Error: odd  a.ts:2\n  half(3) ✗ Error: odd  b.ts:1\n',
    );
    assert.match(stderr, /Error: odd/);
    assert.equal(status, 1);
  });

  it('passes arguments, prints the output aside, and fails on an exit code', () => {
    const text = 'const f = (a) => a;\nconsole.log(f(process.argv[2]));\nprocess.exitCode = 3;';
    assert.deepEqual(gloss(['trace', 'a.js', '--', '-x'], { 'a.js': text }), {
      status: 1,
      stdout: "f('-x') → '-x'  a.js:1\n» -x  a.js:2\n",
      stderr: '-x\ngloss: The program exited with code 3.\n',
    });
  });

  it('prints JSON', () => {
    const { stdout } = gloss(['trace', '--json', 'a.ts'], files);
    const { calls } = JSON.parse(stdout, (key, value) =>
      key === 'file' ? path.basename(value) : value,
    );
    const inner = {
      name: 'half',
      file: 'b.ts',
      line: 1,
      args: ['3'],
      error: 'Error: odd',
      calls: [],
    };
    assert.equal(calls[0].result, '2');
    assert.deepEqual(calls[1], { ...inner, name: 'main', file: 'a.ts', line: 2, calls: [inner] });
  });
});
