import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { findNode } from '../../../src/engine/processes/find-node.ts';
import { makeFolder, writeFiles } from '../../support/folders.mjs';
import { play } from '../../support/play.mjs';

describe('settings', () => {
  const files = {
    '.env': Buffer.from('\uFEFFA=größe\r\nexport B="two words" # why\r\nC=file\r\n', 'utf16le'),
    'sub/first.cjs': 'globalThis.order = ["require"]',
    'sub/second.mjs': 'order.push("import")',
  };
  const nodeArgs = ['--require', './first.cjs', '--import', './second.mjs', '--expose-gc'];
  play(
    'reach the program',
    { files, nodeArgs, envFile: '.env', env: { C: 'set', HOME: null }, cwd: 'sub' },
    async ({ value }) => {
      await value(
        'const { A, B, C, HOME } = process.env; [A, B, C, HOME]',
        "[ 'größe', 'two words', 'set', undefined ]",
      );
      await value(
        '[order, typeof gc, path.basename(process.cwd())]',
        "[ [ 'require', 'import' ], 'function', 'sub' ]",
      );
    },
  );

  play(
    "let an env file win over the editor's environment",
    { files: { e: 'PATH=mine' }, envFile: 'e' },
    ({ value }) => value('process.env.PATH', "'mine'"),
  );

  play("keep the editor's variables from the program", async ({ value }) => {
    process.env.VSCODE_TEST_SECRET = '1';
    await value(
      'Object.keys(process.env).filter((name) => /^(VSCODE|ELECTRON)_/.test(name))',
      '[]',
    ).finally(() => delete process.env.VSCODE_TEST_SECRET);
  });

  const pretendOld = 'Object.defineProperty(process.versions, "node", { value: "18.0.0" })';
  for (const [title, options, setting, message] of [
    ['a missing Node', { nodePath: '/no/such/node' }, 'nodePath', /no Node at "\/no\/such\/node"/],
    [
      'an old Node',
      { files: { 'old.cjs': pretendOld }, nodeArgs: ['-r', './old.cjs'] },
      'nodePath',
      /needs Node 20 or later.*Install/,
    ],
    ['a bad flag', { nodeArgs: ['--no-such-flag'] }, 'nodeArgs', /bad option: --no-such-flag/],
    ['a missing env file', { envFile: 'gone.env' }, 'envFile', /no file .*gone\.env/],
    [
      'an env file in a code page',
      { files: { e: Buffer.from('A=ö', 'latin1') }, envFile: 'e' },
      'envFile',
      /not valid UTF-8/,
    ],
    ['a missing folder', { cwd: 'gone' }, 'cwd', /no folder/],
  ]) {
    play(`name ${title}, and work once mended`, options, async ({ select, repl, value }) => {
      await assert.rejects(select('1'), { name: 'SetupError', setting, message });
      assert.equal(repl.status.state, 'stopped');
      repl.configure({});
      await value('1', '1');
    });
  }

  play(
    'work with a tsconfig whose base is missing',
    { files: { 'tsconfig.json': { extends: 'gone/tsconfig.json' } } },
    async ({ value, output }) => {
      await value('1', '1');
      assert.match(output(), /tsconfig\.json cannot be read in full.*gone/);
    },
  );
});

(process.platform === 'win32' ? describe.skip : describe)('finding Node', () => {
  let home;
  const program = (name, text = '') => {
    writeFiles(home, { [name]: `#!/bin/sh\n${text}` });
    fs.chmodSync(path.join(home, name), 0o755);
    return path.join(home, name);
  };
  const find = async (env) =>
    (await findNode(path.join(home, 'app'), undefined, { HOME: home, ...env })).file;
  beforeEach(() => writeFiles((home = makeFolder()), { 'app/package.json': {} }));
  afterEach(() => fs.rmSync(home, { recursive: true }));

  it('takes the newest installed version that fits the pin, before the PATH', async () => {
    const env = { PATH: path.dirname(program('bin/node')) };
    const [, newer] = ['22.9.0', '22.11.0', '24.0.0'].map((v) =>
      program(`.nvm/versions/node/v${v}/bin/node`),
    );
    assert.equal(await find(env), path.join(home, 'bin/node'));
    writeFiles(home, { '.nvmrc': '\uFEFFlts/jod\r\n' });
    assert.equal(await find(env), newer);
    writeFiles(home, { 'app/package.json': { volta: { node: '20.1.0' } } });
    assert.equal(await find(env), path.join(home, 'bin/node'));
    const volta = program('.volta/tools/image/node/20.1.0/bin/node');
    assert.equal(await find(env), volta);
  });

  it('asks the login shell, and last takes its own binary', async () => {
    const node = program('elsewhere/node');
    assert.equal(
      await find({ SHELL: program('shell', `echo Welcome; echo gloss-node=${node}`) }),
      node,
    );
    assert.equal(await find({ SHELL: program('shell', 'exit 1') }), process.execPath);
  });
});
