import assert from 'node:assert/strict';
import { play, sharedPlayer } from '../../support/play.mjs';

describe('an error', () => {
  const player = sharedPlayer({
    files: {
      'node_modules/built/index.js':
        'exports.call=function(f){return f()};\n//# sourceMappingURL=index.js.map',
      'node_modules/built/index.js.map': {
        version: 3,
        sources: ['src/call.ts'],
        names: [],
        mappings: 'AAIA',
      },
      'node_modules/bad-map/index.js':
        'exports.boom=()=>{throw new Error("x")};\n//# sourceMappingURL=index.js.map',
      'node_modules/bad-map/index.js.map': '{ not json',
    },
  });
  async function failure(text, extension) {
    const name = player.fresh(extension);
    const { error } = await player.run(text, name);
    const notes = player.repl.notes(player.at(name)).filter(({ kind }) => kind === 'error');
    const frames = player.frames(error).map((frame) => frame.replace(name, ''));
    return { error, frames, lines: notes.map(({ line }) => line), name };
  }

  it('has the frames of a stack that its class took from another error', async () => {
    const { frames } = await failure(
      'function Old() {\n  this.stack = new Error().stack;\n}\nOld.prototype = Object.create(Error.prototype);\nthrow new Old();',
      'js',
    );
    assert.deepEqual(frames, [':2', ':5']);
  });

  it('has names and columns of the TypeScript source', async () => {
    const { error, lines } = await failure(
      'type T = 1;\nclass A {\n  go(this: A, _: T): never { throw new Error("x") }\n}\nconst a: A = new A();\n[1].map(function each() { a.go(1) });',
    );
    assert.deepEqual(
      error.frames.map(({ name, line, column }) => [name, line, column]),
      [
        ['A.go', 3, 36],
        ['each', 6, 29],
        [undefined, 6, 5],
      ],
    );
    assert.deepEqual(lines, [3, 6]);
  });

  it("has packages' frames, mapped, and none of Node's", async () => {
    const { frames } = await failure(
      'require("built").call(() =>\n  new (require("events"))().on(1))',
    );
    assert.deepEqual(frames, [':2', 'node_modules/built/src/call.ts:5', ':1']);
    assert.deepEqual((await failure('require("bad-map").boom()')).frames, [
      'node_modules/bad-map/index.js:1',
      ':1',
    ]);
  });

  it('is not fooled by a message that looks like a stack', async () => {
    assert.deepEqual((await failure('\nthrow new Error("a\\n    at fake (/x.js:9:9)")')).frames, [
      ':2',
    ]);
  });

  it('stands where it was thrown, not where it was made or passed on', async () => {
    assert.deepEqual((await failure('const e = new Error("x");\n\nthrow e;')).lines, [3]);
    assert.deepEqual((await failure('try {\n  null!.x;\n} catch (e) {\n  throw e;\n}')).lines, [2]);
    assert.deepEqual((await failure('function f() {\n  throw "text";\n}\nf();')).lines, [2, 4]);
    assert.deepEqual(
      (await failure('await fs.promises.readFile(\n  "/no/such/file",\n);')).lines.length,
      1,
    );
  });

  it('has its cause and its members', async () => {
    const { error } = await failure(
      'const a = new RangeError("a");\nthrow new AggregateError([a, 7], "all", { cause: a });',
    );
    assert.deepEqual([error.cause.text, error.cause.frames[0].line], ['RangeError: a', 1]);
    assert.deepEqual(
      error.members.map(({ text }) => text),
      ['RangeError: a', '7'],
    );
    const looped = await failure('const e = new Error("loop"); e.cause = e; throw e');
    assert.equal(looped.error.cause.text, 'Error: loop');
  });

  it('keeps its code apart from its name', async () => {
    const { error } = await failure('fs.readFileSync("/no/such/file")');
    assert.deepEqual([error.name, error.code], ['Error', 'ENOENT']);
    assert.match(error.text, /^Error \[ENOENT\]: ENOENT/);
    assert.equal((await failure('atob("*")')).error.code, undefined);
  });

  it('that only V8 finds still marks its line, and nothing runs', async () => {
    for (const extension of ['js', 'ts']) {
      const { error, name } = await failure(
        'console.log("ran");\nfunction f() {\n  let a;\n  let a;\n}',
        extension,
      );
      assert.match(error.text, /^SyntaxError: Identifier .a. has already been declared/);
      assert.deepEqual(Object.keys(player.margin(name)), ['4']);
    }
  });

  it('at the very end of the text has a note', async () => {
    assert.deepEqual((await failure('1;\nconst a = [\n')).lines, [2]);
  });

  it('is on the right line of a decorated class', async () => {
    const { frames } = await failure(
      'const d = (v: any) => v;\n\n@d class A {\n  @d m() {\n    throw new Error("x");\n  }\n}\nnew A().m();',
    );
    assert.deepEqual(frames, [':5', ':8']);
  });

  it('follows a function that was edited above its throw', async () => {
    const name = player.fresh();
    await player.run('function f() {\n  throw new Error("x");\n}', name);
    const error = await player.fails(
      'function f() {\n  // one\n  // two\n  throw new Error("x");\n}\n«f()»',
      'Error: x',
      name,
    );
    assert.deepEqual(
      error.frames.map(({ line }) => line),
      [4, 6],
    );
  });

  it('goes when its statement runs again', async () => {
    const name = player.fresh();
    const text = 'function f(n: number) {\n  if (n) throw new Error("x");\n}\n';
    await player.fails(`${text}«f(1)»`, 'Error: x', name);
    await player.value(`${text}«f(0)»`, 'undefined', name);
    assert.deepEqual(player.margin(name), { 3: '[Function: f]', 4: 'undefined' });
  });

  it('in an interval is one note with a count', async () => {
    const name = player.fresh();
    await player.run(
      'let n = 0;\nvoid setInterval(function () {\n  if (++n === 3) clearInterval(this);\n  throw new Error("again");\n}, 1);',
      name,
    );
    await player.shows({ 1: '0', 4: 'Error: again ×3', 5: 'undefined' }, name);
  });

  it('that is a rejection with no stack marks its statement', async () => {
    const name = player.fresh();
    await player.run('void Promise.reject(7);\n1', name);
    await player.shows({ 1: 'undefined | Uncaught 7', 2: '1' }, name);
  });

  play("goes to the program's own handler, if it has one", async ({ run, shows }) => {
    await run(
      'void process.on("uncaughtException", (e) => console.log("mine", e.message));\nvoid setTimeout(() => { throw new Error("x") })',
    );
    await shows({ 1: 'undefined | mine x', 2: 'undefined' });
  });
});
