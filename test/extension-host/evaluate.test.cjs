const assert = require('node:assert/strict');
const path = require('node:path');
const vscode = require('vscode');
const {
  closeEditors,
  command,
  eventually,
  noteAt,
  open,
  openUntitled,
  root,
  runAt,
  show,
  write,
} = require('./editor.cjs');

describe('evaluating in the extension host', () => {
  afterEach(closeEditors);

  it('registers every command that the manifest declares', async () => {
    const extension = vscode.extensions.getExtension('gloss.gloss-repl');
    await open('activate.js', '');
    await eventually(() => assert.ok(extension.isActive));
    const known = await vscode.commands.getCommands();
    for (const { command: id } of extension.packageJSON.contributes.commands) {
      assert.ok(known.includes(id), id);
    }
  });

  for (const extension of ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx']) {
    it(`works in a .${extension} file`, async () => {
      const type = extension.includes('t') ? ': number' : '';
      await open(`kinds/a.${extension}`, `const n${type} = 6;\nn * 7;\n`);
      await command('gloss.evaluateFile');
      assert.equal(await noteAt(2), '42');
    });
  }

  it('reads an untitled file in its language', async () => {
    await openUntitled('typescript', '<number>6 * 7;');
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(1), '42');
    await openUntitled('javascriptreact', '/* @jsxRuntime classic @jsx String */\n<b />;');
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(2), "'b'");
  });

  it('reads a file with no extension in its language', async () => {
    const { document } = await open('bin/tool', '6 * (7 as number);');
    await vscode.languages.setTextDocumentLanguage(document, 'typescript');
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(1), '42');
  });

  it('gives untitled and outside files one worker of their own, with the workspace’s packages', async () => {
    write('node_modules/local/index.js', 'module.exports = 42;');
    const text =
      "process.pid;\nrequire('local');\nprocess.cwd() === " +
      JSON.stringify(require('node:fs').realpathSync(root)) +
      ';';
    const pids = [];
    for (const openIt of [
      () => open('inside.js', text),
      () => openUntitled('javascript', text),
      () => open(path.join('..', 'outside', 'a.js'), text),
    ]) {
      await openIt();
      await command('gloss.evaluateFile');
      assert.deepEqual([await noteAt(2), await noteAt(3)], ['42', 'true']);
      pids.push(await noteAt(1));
    }
    assert.notEqual(pids[0], pids[1]);
    assert.equal(pids[1], pids[2]);
  });

  it('runs each cursor’s statement once, in the file’s order', async () => {
    await open('cursors.js', 'globalThis.order = "a";\norder += "b";\norder += "c";\n');
    await runAt('gloss.evaluate', 3, 1);
    assert.deepEqual([await noteAt(2), await noteAt(3)], ['', "'ac'"]);
  });

  it('advances past the selection, even when asked twice at once', async () => {
    const editor = await open('advance.js', '1;\n2;\n\n// three\n3;\n4;\n');
    editor.selection = new vscode.Selection(0, 0, 1, 0);
    await Promise.all([command('gloss.evaluateAndAdvance'), command('gloss.evaluateAndAdvance')]);
    assert.deepEqual([await noteAt(1), await noteAt(2), await noteAt(5)], ['1', '2', '']);
    await eventually(() => assert.equal(editor.selection.active.line, 4));
  });

  it('runs the cell of each cursor', async () => {
    await open('cells.js', '// %%\n1;\n2;\n// %%\n3;\n// %%\n4;\n');
    await runAt('gloss.evaluateCell', 2, 3, 7);
    assert.deepEqual(await Promise.all([2, 3, 5, 7].map(noteAt)), ['1', '2', '', '4']);
  });

  it('imports an unsaved buffer, and the disk once the buffer is dropped', async () => {
    const library = await open('buffers/library.ts', 'export const n = 1;');
    await library.edit((edit) => edit.replace(new vscode.Range(0, 17, 0, 18), '2'));
    const { document } = await open('buffers/main.ts', "import { n } from './library';\nn;");
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(2), '2');
    await show(library.document);
    await command('workbench.action.revertAndCloseActiveEditor');
    await eventually(() => assert.ok(library.document.isClosed || !library.document.isDirty));
    await show(document);
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(2), '1');
  });

  it('moves notes through several edits at once, with CRLF', async () => {
    const editor = await open('edits.js', '1;\r\n2;\r\n');
    await command('gloss.evaluateFile');
    await editor.edit((edit) => {
      edit.insert(new vscode.Position(0, 0), '// a\n');
      edit.insert(new vscode.Position(1, 0), '// b\n// c\n');
    });
    assert.deepEqual(await Promise.all([1, 2, 4, 5].map(noteAt)), ['', '1', '', '2']);
  });

  it('clears one file’s notes, or all', async () => {
    const first = await open('clear-1.js', '1;');
    await command('gloss.evaluateFile');
    await open('clear-2.js', '2;');
    await command('gloss.evaluateFile');
    await command('gloss.clear');
    assert.equal(await noteAt(1), '');
    await show(first.document);
    assert.equal(await noteAt(1), '1');
    await command('gloss.clearAll');
    assert.equal(await noteAt(1), '');
  });
});
