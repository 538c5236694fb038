// One window, from Restricted Mode to its end: each test goes on where the one before stopped.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { writeFiles } from '../support/folders.mjs';
import { glossPage, isAlive, keys } from './gloss-page.mjs';

describe('a workspace of two folders', function () {
  this.timeout(120_000);
  const program = "fs.writeFileSync('ran', '');\nprocess.pid;\nprocess.env.WHO;\n";
  const workbench = useWorkbench({
    trusted: false,
    roots: ['one', 'two'],
    files: {
      'one/one.js': program,
      'two/two.js': program,
      'two/.vscode/settings.json': '{ "gloss.env": { "WHO": "two" } }',
    },
  });
  const gloss = glossPage(workbench);
  const configure = (settings) =>
    writeFiles(workbench.folder, { 'two/.vscode/settings.json': JSON.stringify(settings) });
  const closeModal = () => gloss.locate('.modal-editor-part .codicon-close').first().click();
  const evaluate = async (name, who) => {
    await workbench.openFile(name);
    await workbench.press(...keys.file);
    await gloss.note(3, who);
    return Number((await gloss.note(2, /\d+/)).slice(2));
  };

  it('runs nothing in Restricted Mode, says why, and offers to manage trust', async () => {
    await workbench.openFile('one/one.js');
    await gloss.status(/Gloss: untrusted/);
    await workbench.press(...keys.evaluate);
    await gloss.answer('runs no code in Restricted Mode', 'Manage Workspace Trust');
    await gloss.locate('.workspace-trust-editor').waitFor();
    assert.ok(!existsSync(workbench.path('one/ran')));
  });

  it('gives each folder its own worker and settings, once trusted', async () => {
    await gloss.locate('.workspace-trust-editor .monaco-button:text-is("Trust")').click();
    await gloss.locate('.workspace-trust-editor.trusted').waitFor();
    await closeModal();
    const one = await evaluate('one/one.js', /undefined/);
    assert.notEqual(await evaluate('two/two.js', /'two'/), one);
    assert.ok(existsSync(workbench.path('one/ran')));
  });

  it('offers a restart when a setting changes, of that folder’s worker alone', async () => {
    const one = await evaluate('one/one.js', /undefined/);
    const two = await evaluate('two/two.js', /'two'/);
    configure({ 'gloss.env': { WHO: 'changed' } });
    await gloss.answer('take effect when the worker restarts', 'Restart');
    await eventually(() => assert.ok(!isAlive(two)));
    await evaluate('two/two.js', /'changed'/);
    assert.ok(isAlive(one));
  });

  it('leads from a Node that is missing to its setting', async () => {
    configure({ 'gloss.nodePath': './no-such-node' });
    await gloss.answer('take effect when the worker restarts', 'Restart');
    await gloss.toast('no-such-node').waitFor();
    await workbench.runCommand('Notifications: Clear All Notifications');
    await gloss.status(/stopped/);
    await workbench.runCommand('Gloss: Evaluate File');
    await gloss.answer('no-such-node', 'Open gloss.nodePath');
    await workbench.pick('two');
    const input = gloss.locate('.settings-editor [data-key="gloss.nodePath"] input');
    await eventually(async () => assert.equal(await input.inputValue(), './no-such-node'));
    configure({});
    await eventually(async () => assert.equal(await input.inputValue(), ''));
    await closeModal();
  });

  it('ends the worker of a folder that is removed, and takes its notes', async () => {
    const two = await evaluate('two/two.js', /undefined/);
    await workbench.runCommand('Workspaces: Remove Folder from Workspace...');
    await workbench.pick('two');
    await eventually(() => assert.ok(!isAlive(two)));
    await gloss.notes({});
  });

  it('ends every worker with the window, after its shutdown hooks', async () => {
    await gloss.evaluateFile('one/hook.js', [
      "gloss.onShutdown('mark', () => fs.promises.writeFile('closed', ''));",
      'process.pid;',
    ]);
    const pid = Number((await gloss.note(2, /\d+/)).slice(2));
    await workbench.runCommand('Developer: Reload Window');
    await eventually(() => assert.ok(!isAlive(pid)));
    assert.ok(existsSync(workbench.path('one/closed')));
  });
});
