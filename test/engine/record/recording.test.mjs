import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { play, readMarks, soon } from '../../support/play.mjs';
import { find, marginAt, treeOf } from '../../support/recordings.mjs';

describe('recording', () => {
  const files = { 'lib.ts': 'export const twice = (n: number) => n * 2;\n' };

  play(
    'crosses files, keeps values as they were, and runs nothing again',
    { files },
    async ({ repl, record, value }) => {
      await record(`import { twice } from './lib';
      let runs = 0;
      function add(list: number[]) { runs++; list.push(twice(list.length)); return list }
      const list = [7]; add(list); add(list);`);
      assert.deepEqual(await treeOf(repl), [
        'add([ 7 ]) → [ 7, 2 ]',
        '  twice(1) → 2',
        'add([ 7, 2 ]) → [ 7, 2, 4 ]',
        '  twice(2) → 4',
      ]);
      await value('runs', '2');
    },
  );

  play('keeps the logical parent across await and yield', async ({ repl, record }) => {
    await record(`const leaf = (x) => x;
      async function task(x) { await null; leaf(x); await null; return leaf(x + 1) }
      function* walk() { yield leaf('a'); yield leaf('b') }
      await Promise.all([task(1), task(10)]);
      for (const each of walk()) leaf(each + '!');`);
    assert.deepEqual(await treeOf(repl), [
      'task(1) → 2',
      '  leaf(1) → 1',
      '  leaf(2) → 2',
      'task(10) → 11',
      '  leaf(10) → 10',
      '  leaf(11) → 11',
      'walk() → undefined',
      "  leaf('a') → 'a'",
      "  leaf('b') → 'b'",
      "leaf('a!') → 'a!'",
      "leaf('b!') → 'b!'",
    ]);
  });

  play('covers classes, try and switch, and marks what failed', async ({ repl, record }) => {
    await record(`class Box {
        #n; constructor(n) { this.#n = n }
        open() { switch (this.#n) { case 0: throw new RangeError('empty'); default: return this.#n } }
      }
      function tryOpen(n) { try { return new Box(n).open() } catch { return -1 } }
      tryOpen(0);`);
    const tree = await treeOf(repl);
    assert.equal(tree[0], 'tryOpen(0) → -1');
    assert.match(tree[1], /^ {2}.*Box\(0\)/);
    assert.match(tree[2], /^ {2}.*open\(\) ✗ RangeError: empty$/);
  });

  play('adds later calls as roots, until it is stopped', async ({ repl, record, value }) => {
    await record('function late(n) { return n }\nsetTimeout(late, 5, 1);');
    await soon(async () => assert.deepEqual(await treeOf(repl), ['late(1) → 1']));
    await repl.recording.stop();
    await value('late(2)', '2');
    assert.deepEqual(await treeOf(repl), ['late(1) → 1']);
  });

  play(
    'lets the program go on when it is full, and counts what is missing',
    { recordingLimit: 1 },
    async ({ repl, record }) => {
      const run = await record(
        'const one = () => 1;\nlet sum = 0;\nfor (let i = 0; i < 1e5; i++) sum += one();\nsum',
      );
      assert.equal(run.value, '100000');
      const { isFull, calls, missed } = await repl.recording.state();
      assert.ok(isFull && calls > 0 && missed > 0);
      assert.equal(calls + missed, 1e5);
    },
  );

  play('keeps every value and parent through a flood of calls', async ({ repl, record }) => {
    const VALUES = [0, -0, 511, 512, 1023, -1, 0.5, NaN, 2 ** 40, true, null, 'text'];
    await record(`const values = [${VALUES.map((value) => inspect(value))}];
      const inner = (x) => x;
      function outer(at) { return inner(values[at % values.length]); }
      function flood(from) { for (let at = from; at < from + 600; at++) outer(at); }
      function slow() { const end = Date.now() + 60; while (Date.now() < end); }
      await new Promise((done) => setTimeout(done, 300));
      for (let from = 0; from < 120_000; from += 600) flood(from);
      slow();`);
    const { calls } = await repl.recording.calls(undefined, 0, 1000);
    const last = calls.findLast(({ name }) => name === 'flood');
    const { calls: outers } = await repl.recording.calls(last.call, 0, 1000);
    assert.equal(outers.length, 600);
    for (const [index, { call, args, result }] of outers.entries()) {
      const at = 119_400 + index;
      const wanted = inspect(VALUES[at % VALUES.length]);
      const [inner] = (await repl.recording.calls(call, 0, 2)).calls;
      assert.deepEqual([args, result, inner.args], [[`${at}`], wanted, [wanted]]);
    }
    assert.ok(calls.at(-1).milliseconds > 30, 'A slow call after a flood is seen to be slow');
  });

  play(
    'gives an operand the value that it had, whether or not it changes',
    async ({ repl, record }) => {
      const text = 'function f(a, b, c) { b++; return a * 2 + (b * 3) + (c + 1) }\nf(4, 5, "6")';
      await record(text);
      const [{ call }] = (await repl.recording.calls(undefined, 0, 1)).calls;
      const shown = async (code) => {
        const start = text.indexOf(code);
        return (await repl.recording.valueAt(call, { start, end: start + 1 })).text;
      };
      assert.deepEqual(
        [await shown('a *'), await shown('b *'), await shown('c +')],
        ['4', '6', "'6'"],
      );
    },
  );

  play(
    'tells the calls of loading modules from the rest',
    { files: { 'lib.ts': 'export const id = (x) => x; id(1);' } },
    async ({ repl, record }) => {
      await record('import { id } from "./lib"; id(2)');
      const argsOf = async (parent) =>
        (await repl.recording.calls(parent, 0, 9)).calls.flatMap(({ args }) => args);
      assert.deepEqual(
        [await argsOf('loading'), await argsOf('own'), await argsOf()],
        [['1'], ['2'], ['1', '2']],
      );
    },
  );

  const LOOP = `function sum(list) {
    let all = 0;
    for (const n of list) {
      if (n > 5) all += square(n);
      else console.log('small', n);
    }
    return all;
  }
  function square(n) { return n * n }
  sum([6, 2]); sum([1]);`;

  play('steps forwards and backwards over the same statements', async ({ repl, record }) => {
    await record(LOOP);
    const { recording } = repl;
    const lines = [];
    const moments = [await recording.step(await find(repl, 'sum'), 'into', 1)];
    while (moments.length < 8) moments.push(await recording.step(moments.at(-1), 'into', 1));
    for (const moment of moments) lines.push((await recording.view(moment)).location.line);
    assert.deepEqual(lines, [2, 3, 4, 4, 9, 4, 5, 7]);
    for (let at = moments.length - 1; at > 0; at--)
      assert.equal(await recording.step(moments[at], 'into', -1), moments[at - 1]);
    assert.equal(await recording.step(moments[4], 'out', -1), moments[3]);
  });

  play(
    'shows one call, links a log to its moment, and runs to a line',
    async ({ repl, record, at }) => {
      await record(LOOP);
      const { recording } = repl;
      const second = await recording.sibling(await find(repl, 'sum'), 1);
      const { skipped } = await recording.view(second);
      assert.deepEqual(
        skipped.map(({ start, end }) => LOOP.slice(start, end)),
        ['all += square(n);'],
      );
      const { moment } = repl.notes(at()).find(({ kind }) => kind === 'log');
      assert.equal((await recording.view(moment)).call.call, second);
      const back = await recording.runTo(moment, -1, [{ file: at(), line: 9 }]);
      assert.deepEqual(await marginAt(repl, back), ['9 n = 6', '9 36']);
    },
  );

  play(
    'evaluates in a call, with its objects as they were',
    async ({ repl, record, at, margin }) => {
      const { text, selections } = readMarks(
        'function f(box, n) {\n  const m = n + 1;\n  return «box.v + m»;\n}\nconst box = { v: 1 };\nf(box, 10); f(box, 20); box.v = 100;',
      );
      await record(text);
      const run = await repl.evaluateInCall({
        file: at(),
        text,
        selection: selections[0],
        moment: await find(repl, '20'),
      });
      assert.equal(run.value, '22');
      assert.equal(margin()[3], '22');
    },
  );

  for (const [body, expected] of [
    ['let x = 1; { let x = 2; x++ } return «x»', '1'],
    ['let x = 1; for (const x of [5]); try { throw 7 } catch (x) {} return «x + 0»', '1'],
    ['let x: number = 1; { let x = 2; String(«x»); } return x', '2'],
    ['let x = 1; const bump = () => x++; bump(); return «x * 10»', '20'],
    ['let x = 1; const y = x++, z = (x += 5); return «[0, x, y, z]»', '[ 0, 7, 1, 7 ]'],
  ]) {
    play(`has the right variables in: ${body}`, async ({ repl, record, at }) => {
      const {
        text,
        selections: [selection],
      } = readMarks(`function outer() { ${body} }\nouter();`);
      await record(text);
      const moment = await find(repl, 'outer');
      assert.equal(
        (await repl.evaluateInCall({ file: at(), text, selection, moment })).value,
        expected,
      );
    });
  }

  play("shows a call's error only in the iteration that threw it", async ({ repl, record }) => {
    await record('function each() {\n  for (const n of [[], null])\n    n.length;\n}\neach();');
    const first = await repl.recording.iterate(await find(repl, 'each'), 0, 1);
    assert.equal((await marginAt(repl, first)).at(-1), '3 0');
    assert.match(
      (await marginAt(repl, await repl.recording.iterate(first, 0, 1))).at(-1),
      /^3 TypeError/,
    );
  });

  play('finds the counterpart of a call after a live edit', async ({ repl, type, at }) => {
    const text = (step) => `function f(n) {\n  return n + ${step};\n}\nf(1);\nf(2);`;
    repl.recordLive(at(), true);
    await type(text(1));
    const path = await repl.recording.pathOf(await find(repl, 'f', 1));
    await type(text(50));
    assert.deepEqual(await treeOf(repl), ['f(1) → 51', 'f(2) → 52']);
    assert.deepEqual(await marginAt(repl, await repl.recording.find(path)), ['1 n = 2', '2 52']);
  });
});
