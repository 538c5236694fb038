import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { play, sharedPlayer, workerNode } from '../../support/play.mjs';

describe('an error', () => {
  const player = sharedPlayer({ file: 'main.mjs' });
  const noteOf = async (code) => {
    await player.run(code);
    return player.repl.notes(player.at()).findLast(({ kind }) => kind === 'error');
  };
  const reads = (title, code, text) =>
    it(title, async () => assert.equal((await noteOf(code)).text, text));
  const throwing = (message) => `throw new Error(${JSON.stringify(message)})`;

  reads(
    'has the message that its getter makes',
    'let n = 0; throw new (class extends Error { get message() { return `made ${++n > 0}` } })()',
    'Error: made true',
  );
  reads(
    'outlasts a getter that hangs',
    'const e = new Error(); e.stack; throw Object.defineProperty(e, "message", { get() { for (;;); } })',
    'Error',
  );
  reads(
    'leaves a code frame and colours out of its note',
    throwing('\x1b[31mBad\x1b[0m (1:2)\n\n> 1 | a b\n    |   ^'),
    'Error: Bad (1:2)',
  );
  reads(
    'keeps the sentence below a long dump',
    throwing(`\nInvalid call:\n\n{\n${'  field: 1,\n'.repeat(40)}}\n\nArgument name is missing.`),
    'Error: Invalid call: Argument name is missing.',
  );
  reads('of syntax names its token', 'const a = ;', "SyntaxError: Unexpected token ';'");
  reads('of syntax names a keyword', 'const a = 1 + else', "SyntaxError: Unexpected token 'else'");

  it("has its own properties, and its cause's and members'", async () => {
    const { error } =
      await noteOf(`const inner = Object.assign(new Error('a'), { errno: -2, code: 'E' });
throw Object.assign(new AggregateError([inner], 'all', { cause: inner }), { status: 404, body: { a: [1] } })`);
    assert.deepEqual(error.properties, ['status: 404', 'body: { a: [ 1 ] }']);
    assert.deepEqual(error.cause.properties, ['errno: -2']);
    assert.equal(error.members[0].text, 'Error [E]: a');
    assert.match(player.output(), /\n {2}status: 404\n/);
  });

  it('opens like any value', async () => {
    const { id } = await noteOf(`throw Object.assign(new Error('a'), { body: { n: 1 } })`);
    const { values } = player.repl;
    const body = (await values.children(await values.ofNote(id))).find(
      ({ name }) => name === 'body',
    );
    assert.deepEqual([body.preview, body.path], ['{ n: 1 }', undefined]);
  });

  it("has no frame of Gloss's in the stack that the program reads", async () => {
    assert.equal((await player.run('new Error("x").stack.split("\\n").length')).value, '2');
  });
});

describe('a message that quotes code', () => {
  const FAULTS = [
    'import.meta.nope()',
    '[...import.meta]',
    '(n = 1)()',
    '(n++)()',
    '(typeof n)()',
    'crypto.nope()',
    'eval("n") + n()',
    'structuredClone(() => n)',
    'class A extends (() => n) {}',
  ];
  const attempts = FAULTS.map(
    (code) => `try { ${code} } catch (error) { said.push(error.message) }`,
  );
  const text = `let n = 1;\nconst said = [];\n${attempts.join('\n')}\nprocess.stdout.write(said.join('\\n'));`;

  play("is Node's", { file: 'main.mjs', files: { 'node.mjs': text } }, async (player) => {
    await player.run(text);
    assert.equal(player.output(), String(execFileSync(workerNode, [player.at('node.mjs')])));
  });

  for (const how of ['type', 'record'])
    play(`has no name of Gloss's: ${how}`, { file: 'main.mjs' }, async (player) => {
      await player[how](text);
      assert.equal(player.output().split('\n').length, FAULTS.length);
      assert.doesNotMatch(player.output(), /[º«»]/);
    });
});
