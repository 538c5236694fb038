const assert = require('node:assert/strict');
const vscode = require('vscode');
const {
  closeEditors,
  command,
  eventually,
  follow,
  hoverParts,
  noteAt,
  open,
  openUntitled,
  problems,
  write,
} = require('./editor.cjs');

describe('hovers and Problems in the extension host', () => {
  afterEach(closeEditors);

  it('gives the value of a path, but not of a local of the same name', async () => {
    await open('peek.js', 'const o = { a: { b: 42 } };\no.a.b + 1;\nfunction f(o) { return o; }\n');
    await command('gloss.evaluateFile');
    const valueAt = async (line, column) => {
      const parts = (await hoverParts(line, column)).map(({ value }) => value);
      const heading = parts.findIndex((part) => part.includes('Value now'));
      return heading < 0 ? undefined : parts[heading + 1];
    };
    assert.match(await valueAt(2, 5), /\n42\n/);
    assert.equal(await valueAt(3, 24), undefined);
  });

  it('says that an object has changed since its note', async () => {
    await open('age.js', 'const list = [1];\nlist.push(2);\n');
    await command('gloss.evaluateFile');
    assert.match((await hoverParts(1))[0].value, /changed since its note/);
    assert.equal(await noteAt(1), '[ 1, 2 ]');
  });

  it('keeps a value out of the parts that can run commands', async () => {
    await open('trust.js', "'[x](command:marker)';\n");
    await command('gloss.evaluateFile');
    const parts = await hoverParts(1);
    const withValue = parts.filter(({ value }) => value.includes('marker'));
    assert.equal(withValue.length, 1);
    assert.ok(!withValue[0].isTrusted && !withValue[0].supportHtml);
    assert.ok(parts.every(({ isTrusted }) => isTrusted !== true));
  });

  it('replaces an earlier comment, and leaves the note current', async () => {
    const { document } = await open('comment.js', "'//=> a' + 1; //=> old\n");
    await command('gloss.evaluateFile');
    await follow(1, 'Insert as comment');
    await follow(1, 'Insert as comment');
    assert.equal(document.getText(), "'//=> a' + 1; //=> '//=> a1'\n");
  });

  it('inserts the whole value, and keeps the earlier comment’s remark', async () => {
    const { document } = await open('whole.js', '[[[[[1]]]]]; // => 0 // why\n');
    await command('gloss.evaluateFile');
    await follow(1, 'Insert as comment');
    assert.equal(document.getText(), '[[[[[1]]]]]; // => [ [ [ [ [ 1 ] ] ] ] ] // why\n');
  });

  it('lists an error once, in the file that threw, and opens its frame', async () => {
    const file = write(
      'errors/thrower.ts',
      'type T = 1;\nexport function fail() {\n  throw new Error("no");\n}\n',
    );
    const { document } = await open(
      'errors/main.ts',
      "import { fail } from './thrower';\nfail();\n",
    );
    await command('gloss.evaluateFile');
    await eventually(() => assert.deepEqual(problems(vscode.Uri.file(file)), ['3: Error: no']));
    assert.deepEqual(problems(document.uri), []);
    await follow(2, 'errors/thrower.ts:3:9');
    await eventually(() => {
      const editor = vscode.window.activeTextEditor;
      assert.equal(editor.document.fileName, file);
      assert.deepEqual([editor.selection.start.line, editor.selection.start.character], [2, 8]);
    });
  });

  it('lists an error that a package or Node threw', async () => {
    await open('core.js', "\nfs.readFileSync('/no/such/file');\n");
    await command('gloss.evaluateFile');
    await eventually(() => assert.match(problems().join(), /^2: Error \[ENOENT\]/));
  });

  it('takes an error from Problems when it is stale, cleared or closed', async () => {
    const editor = await openUntitled('javascript', 'null.a;\n');
    const endings = [
      () => editor.edit((edit) => edit.insert(new vscode.Position(0, 5), 'b')),
      () => command('gloss.clear'),
      closeEditors,
    ];
    for (const end of endings) {
      await command('gloss.evaluateFile');
      await eventually(() => assert.match(problems().join(), /^1: TypeError/));
      await end();
      await eventually(() => assert.deepEqual(problems(editor.document.uri), []));
    }
  });

  it('shows causes and members, and copies them', async () => {
    await open(
      'causes.js',
      "throw new AggregateError([new TypeError('one')], 'all', { cause: new Error('why') });\n",
    );
    await command('gloss.evaluateFile');
    assert.equal(await noteAt(1), 'AggregateError: all\nTypeError: one\nError: why');
    await follow(1, 'Copy');
    assert.match(
      await vscode.env.clipboard.readText(),
      /^AggregateError: all\n +at .*causes\.js:1:7[^]*Error: why/,
    );
  });
});
