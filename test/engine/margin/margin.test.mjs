import assert from 'node:assert/strict';
import { play, readMarks, sharedPlayer, soon } from '../../support/play.mjs';

describe('the margin', () => {
  const player = sharedPlayer();
  const shows = (title, text, expected) =>
    it(title, async () => {
      const name = player.fresh();
      await player.run(text, name);
      await player.shows(expected, name);
    });

  shows(
    'has a value on the last line of its statement',
    'const a = [\n  1,\n];\nlet b, { c } = { c: 2 };\nvoid 0',
    {
      3: '[ 1 ]',
      4: 'b = undefined, c = 2',
      5: 'undefined',
    },
  );
  shows(
    'has logs on their lines, with counts',
    'function f(n: number) {\n  console.log(n * 2);\n}\nfor (let i = 0; i < 3; i++) f(i);\nf(9);',
    {
      2: '0, 2, 4, 18 ×4',
      3: '[Function: f]',
    },
  );
  shows(
    'finds the line of any way to log',
    'const { warn } = console;\nwarn("a");\n[1].forEach((n) =>\n  process.stdout.write(`\\x1b[31m${n}\\x1b[0m`));\nconsole.log(...[1, 2]);\nconsole.dir({ a: 1 });\nconsole.log("x\\ny")',
    {
      1: /warn/,
      2: 'a',
      4: '1',
      5: '1 2',
      6: '{ a: 1 }',
      7: 'x ⏎ y',
    },
  );
  shows('elides the middle of many hits', 'for (let i = 0; i < 5000; i++) console.log(i)', {
    1: /^0, 1, 2, .*, …, 4999 ×5000$/,
  });
  shows(
    'settles a promise in place',
    'const p = new Promise((done) => setTimeout(done, 30, 5));\np.then(() => { throw new Error("no") })',
    {
      1: 'Promise { 5 }',
      2: 'Promise { <rejected> [Error: no] } | Error: no',
    },
  );

  async function edited(text, ...versions) {
    const name = player.fresh();
    await player.run(text, name);
    return versions.map((version) => {
      player.repl.setText({ file: player.at(name), text: version });
      return player.margin(name);
    });
  }

  it('follows code, dims what changed, and drops what is deleted', async () => {
    assert.deepEqual(
      await edited(
        '1 + 1;\n2 + 2;\n3 + 3;',
        '// top\n\n1 + 1;\n2 + 2;\n3 + 3;',
        '1 + 1;\n2 + 25;\n3 + 3;',
        '1 + 1;\n2 + 2;\n3 + 3;',
        '1 + 1;\n3 + 3;',
      ),
      [
        { 3: '2', 4: '4', 5: '6' },
        { 1: '2', 2: '~4', 3: '6' },
        { 1: '2', 2: '4', 3: '6' },
        { 1: '2', 2: '6' },
      ],
    );
  });

  it('dims a statement that is continued or commented out, but not one given a comment', async () => {
    const base = '[1, 2].length';
    for (const version of [`${base} * 2`, `${base}\n  .toFixed()`, `-${base}`, `// ${base}`]) {
      assert.deepEqual(await edited(base, version), [{ 1: '~2' }], version);
    }
    assert.deepEqual(await edited(base, `${base}; // two`), [{ 1: '2' }]);
  });

  it('replaces the logs of a statement that runs again, and keeps those of others', async () => {
    const name = player.fresh();
    const text = 'const say = (n: number) => console.log(n);\nsay(1);\nsay(2);';
    await player.run(text, name);
    await player.select(text.replace('say(1)', '«say(5)»'), name);
    assert.equal(player.margin(name)[1], '[Function: say] | 5, 2 ×2');
  });

  it('puts a late log where its line has moved to', async () => {
    const name = player.fresh();
    const text = 'void setTimeout(() => {\n  console.log("late");\n}, 100);';
    await player.run(text, name);
    player.repl.setText({ file: player.at(name), text: `\n\n${text}` }, [
      { start: 0, end: 0, text: '\n\n' },
    ]);
    await player.shows({ 4: 'late', 5: 'undefined' }, name);
  });

  it('tints what is pending, done and failed', async () => {
    const name = player.fresh();
    const states = () => player.repl.tints(player.at(name)).map(({ state }) => state);
    const running = player.run(
      '1;\nawait new Promise((done) => (globalThis.go = done));\nthrow 1;\n2;',
      name,
    );
    await soon(() => assert.deepEqual(states(), ['done', 'pending', 'pending', 'pending']));
    await player.select('go()', player.fresh());
    await running;
    assert.deepEqual(states(), ['done', 'done', 'failed']);
    player.repl.clear(player.at(name));
    assert.deepEqual([states(), player.margin(name)], [[], {}]);
  });

  play('dims when the state is gone', async ({ run, repl, margin }) => {
    await run('1');
    await repl.restart();
    assert.deepEqual(margin(), { 1: '~1' });
  });
});

describe('looking', () => {
  const player = sharedPlayer();
  const SETUP =
    'let hits = 0;\nconst o = { a: { b: [5] }, get pure() { return this.a.b[0] + 1 }, get loud() { return ++hits } }, n = 1;\n';
  const peek = async (marked) => {
    const { text, selections } = readMarks(SETUP + marked);
    return (await player.repl.peek({ file: player.at(), text }, selections[0].start))?.text;
  };
  before(() => player.run(SETUP));

  it('reads names and paths up to the cursor', async () => {
    assert.equal(await peek('o.‸a.b'), '{ b: [ 5 ] }');
    assert.equal(await peek('(o as any)?.a!.b[‸0]'), '5');
    assert.equal(await peek('o.a.b.len‸gth'), '1');
    assert.equal(await peek('function f() { return ‸n }'), '1');
    assert.equal(await peek('o.p‸ure'), '6');
  });

  it('runs no getter that has an effect, and no call', async () => {
    assert.match(await peek('o.lo‸ud'), /not run/);
    assert.equal(await peek('o.a.b.pop().‸x'), undefined);
    assert.equal(await peek('‸hits'), '0');
  });

  it('shows no top-level value for a local, a key or a type', async () => {
    for (const marked of [
      '((n) => ‸n)',
      'for (const n of []) ‸n;',
      'function f() { ‸n; var n }',
      'try {} catch (o) { o.‸a }',
      '({ ‸n: 2 })',
      'class A { ‸n = 2 }',
      'let t: ‸n',
      '"‸n"',
      'function f() { function ‸n() {} }',
    ]) {
      assert.equal(await peek(marked), undefined, marked);
    }
  });

  it("gives a note's full value, and says when it has changed", async () => {
    const name = player.fresh();
    const text =
      'const rows = [{ deep: { er: { still: 1n } }, at: new Date(0), m: new Map([[1, 2]]) }];';
    await player.run(text, name);
    const [{ id }] = player.repl.notes(player.at(name));
    const detail = await player.repl.detail(id);
    assert.match(detail.text, /still: 1n/);
    assert.equal(detail.age, 'current');
    assert.deepEqual(JSON.parse(await player.repl.copy(id, 'json')), [
      { deep: { er: { still: '1' } }, at: '1970-01-01T00:00:00.000Z', m: [[1, 2]] },
    ]);
    await player.select(`${text}\n«rows.unshift(rows)»`, name);
    assert.equal((await player.repl.detail(id)).age, 'changed');
    await assert.rejects(player.repl.copy(id, 'json'), /circular/);
  });
});
