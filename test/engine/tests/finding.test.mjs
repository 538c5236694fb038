// Which files are for a test runner, and what is said when there is none to run them.
import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

const GLOBALS = "describe('a', () => {\n  it('b', () => {});\n});";
const FAILING =
  "import { test } from 'node:test';\ntest('a', () => {\n  throw new Error('no');\n});\n1 + 1";
const refuses = (title, files, pattern, text = GLOBALS) =>
  play(
    title,
    { files: { 'a.test.js': '', ...files }, file: 'a.test.js' },
    async ({ run, margin }) => {
      assert.match((await run(text)).error.text, pattern);
      assert.match(Object.values(margin()).join(), pattern);
    },
  );

describe('a test file', () => {
  refuses('says that there is no runner', {}, /No test runner was found.*Install/);
  refuses(
    'names a runner that is listed and not installed',
    { 'package.json': { devDependencies: { jest: '30' } } },
    /Jest is not installed in .*Run npm install there/,
  );
  refuses(
    'names one that it imports',
    {},
    /Vitest is not installed.*npm install --save-dev vitest/,
    `import { describe, it } from 'vitest';\n${GLOBALS}`,
  );
  refuses(
    'names one that is too old',
    {
      'package.json': { scripts: { test: 'mocha' } },
      'node_modules/mocha/package.json': { version: '5.2.0' },
    },
    /Mocha 5.2.0 is too old: Gloss needs 9 or later/,
  );
  refuses(
    'names a tool that runs its own',
    { 'package.json': { scripts: { test: 'react-scripts test' } } },
    /run by react-scripts test/,
  );

  play('fails its Run with a test, whatever its name', async ({ run, margin }) => {
    assert.equal((await run(FAILING)).error.text, 'Error: no');
    assert.equal(margin()[3], 'Error: no');
  });

  play(
    'is an ordinary file with the toolchain at node',
    { toolchain: 'node' },
    async ({ run, repl, at }) => {
      assert.equal((await run(FAILING)).value, '2');
      assert.ok(repl.notes(at()).every(({ target }) => target === 'worker'));
    },
  );

  play('is not one for having a function of that name', { file: 'a.test.js' }, async ({ run }) => {
    assert.equal(
      (await run("function test(name, run) { return run(); }\ntest('a', () => 3)")).value,
      '3',
    );
  });
});
