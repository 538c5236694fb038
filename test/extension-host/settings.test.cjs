const assert = require('node:assert/strict');
const vscode = require('vscode');
const { closeEditors, command, noteAt, open, runAt, write } = require('./editor.cjs');

describe('settings in the extension host', () => {
  const changed = new Set();
  const set = async (name, value) => {
    changed.add(name);
    await vscode.workspace.getConfiguration('gloss').update(name, value);
  };
  afterEach(async () => {
    for (const name of changed) await set(name, undefined);
    changed.clear();
    await closeEditors();
    await command('gloss.restart');
  });

  it('reach the worker when it restarts', async () => {
    write('settings/.env', 'FROM_FILE=file\nBOTH=file\n');
    await open(
      'settings/a.js',
      'process.env.FROM_FILE + process.env.BOTH;\npath.basename(process.cwd());\ntypeof gc;\n',
    );
    await command('gloss.evaluateFile');
    await set('envFile', 'settings/.env');
    await set('env', { BOTH: '+setting' });
    await set('cwd', '${workspaceFolder}/settings');
    await set('nodeArgs', ['--expose-gc']);
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(3), "'undefined'");
    await command('gloss.restart');
    await command('gloss.evaluateFile');
    assert.deepEqual(await Promise.all([1, 2, 3].map(noteAt)), [
      "'file+setting'",
      "'settings'",
      "'function'",
    ]);
  });

  it('turn the running of declarations off and on at once', async () => {
    await open('declarations.js', 'const needed = 6;\nneeded * 7;\n');
    await set('runDeclarations', false);
    await runAt('gloss.evaluate', 2);
    assert.match(await noteAt(2), /^ReferenceError/);
    await set('runDeclarations', true);
    await runAt('gloss.evaluate', 2);
    assert.deepEqual([await noteAt(1), await noteAt(2)], ['6', '42']);
  });
});
