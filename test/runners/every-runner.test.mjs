// What holds under every runner.
import assert from 'node:assert/strict';
import { eventually } from '../support/eventually.mjs';
import { isAlive } from '../support/is-alive.mjs';
import { openProject, RUNNERS, untimed } from '../support/runners.mjs';

for (const [name, kind] of Object.entries(RUNNERS))
  describe(`tests under ${name}`, function () {
    this.timeout(300_000);
    const { use, give, check, head, extension } = kind;
    const module = `tax.${extension}`;
    const imports = `${head} ${use('gross, label', extension === 'js' ? './tax.js' : './tax')} ${use('writeFileSync', 'fs')}`;
    const code = `function gross(net) {
  const tax = net * 0.2;
  if (net < 0) throw new RangeError('negative');
  return net + tax;
}
function label() {
  return 'VAT';
}
${give('gross')} ${give('label')}`;
    const tests = `${imports}
describe('tax', () => {
  let base = 0;
  beforeEach(() => { base = 10; });
  it('adds', () => {
    const order = { net: base };
    console.log('first');
    ${check('gross(order.net)', 12)}
  });
  it('is free', async () => {
    const free = await Promise.resolve(gross(0));
    ${check('free', 0)}
  });
  it.skip('waits', () => {});
  it('has a name', () => {
    ${check('label()', "'VAT'")}
  });
});`;
    const inOneTest = (body) => `${imports}\nit('a', () => {\n${body}\n});`;
    let p;
    before(async () => {
      p = await openProject(kind, {
        files: { [module]: code },
        liveEffects: 'hold',
        liveTimeout: 2000,
      });
    });
    beforeEach(() => {
      p.repl.endLive(p.at());
      p.repl.setText({ file: p.at(module), text: code });
      p.repl.clear();
    });
    after(() => p.close());
    const noteAt = (line, kind, file) =>
      p.repl.notes(p.at(file)).find((note) => note.line === line && note.kind === kind);
    const ok = async (running) => {
      const run = await running;
      assert.equal(run.status, 'ok', run.error?.text);
      return run;
    };

    it('runs a file, with values, verdicts and coverage', async () => {
      assert.deepEqual((await ok(p.run(tests))).ran, [5, 10, 15]);
      assert.deepEqual(untimed(p.margin()), {
        3: '0',
        4: '10, 10, 10 ×3',
        5: 'passed',
        6: '{ net: 10 }',
        7: 'first',
        8: '12',
        10: 'passed',
        11: '0',
        12: '0',
        14: 'skipped',
        15: 'passed',
        16: "'VAT'",
      });
      assert.deepEqual(p.margin(module), { 2: '2, 0 ×2', 4: '12, 0 ×2', 7: "'VAT'" });
      const { id, target } = noteAt(2, 'value', module);
      assert.equal(target, 'tests');
      const { tests: byTest } = await p.repl.detail(id);
      assert.deepEqual(
        byTest.map((each) => `${each.name}: ${each.text}`),
        ['tax › adds: 2', 'tax › is free: 0'],
      );
      const states = p.repl.coverage(p.at(module)).filter(({ line }) => line < 8);
      assert.deepEqual(
        states.map(({ line, state }) => `${line} ${state}`),
        ['2 covered', '3 partial', '4 covered', '7 covered'],
      );
      assert.equal(p.output().match(/first/g).length, 1);

      p.repl.setText({ file: p.at(), text: tests.replace('gross(0)', 'gross(1)') });
      assert.deepEqual([p.margin()[7], p.margin()[12]], ['first', '~0']);
      p.repl.setText({ file: p.at(module), text: code.replace('0.2', '0.3') });
      assert.equal(p.margin()[7], '~first');
    });

    it('runs the test at the cursor, or the suite', async () => {
      assert.deepEqual((await ok(p.select(tests.replace('const free', '‸const free')))).ran, [10]);
      assert.deepEqual(p.margin(module), { 2: '0', 4: '0' });
      assert.equal(p.margin()[7], undefined);
      const more = `${tests}\nit('fails', () => { throw new Error('no'); });`;
      assert.deepEqual(
        (await ok(p.select(more.replace("describe('", "describe('‸")))).ran,
        [5, 10, 15],
      );
    });

    it('evaluates a selection where it stands, and opens its value', async () => {
      await p.value(tests.replace('gross(order.net)', '«gross(order.net)»'), '12');
      await p.value(
        tests.replace("'first');", "'first'); // «[order, base]»"),
        '[ { net: 10 }, 10 ]',
      );
      const ref = await p.repl.values.ofNote(noteAt(7, 'value').id);
      assert.deepEqual(
        (await p.repl.values.children(ref)).slice(0, 2).map(({ preview }) => preview),
        ['{ net: 10 }', '10'],
      );
      assert.equal(p.margin()[8], '12');
      await p.value(`${tests}\n«1 + 1»`, '2');
    });

    it('puts a failure on its line, with what was compared', async () => {
      const { status, error } = await p.run(
        inOneTest(`const a = 1; ${check('{ a, b: 2 }', '{ a: 1, b: 3 }')}`),
      );
      assert.equal(status, 'error');
      assert.deepEqual(p.frames(error), [`tax.test.${extension}:3`]);
      assert.ok(
        error.frames[0].column > 13 && error.frames[0].column < 45,
        `${error.frames[0].column}`,
      );
      assert.match(p.margin()[2], /^failed in/);
      const { comparison } = noteAt(3, 'error').error;
      assert.match(comparison?.expected ?? error.message, /b"?: 3/);
      assert.match(comparison?.actual ?? error.message, /b"?: 2/);
      assert.ok(comparison || name === 'Jest 25');

      const thrown = await p.run(inOneTest('gross(-1);'));
      assert.equal(thrown.error.text, 'RangeError: negative');
      assert.deepEqual(p.frames(thrown.error), [`${module}:3`, `tax.test.${extension}:3`]);
      assert.equal(noteAt(3, 'error', module).isOrigin, true);

      const ofNode = await p.run(
        `${use('strict', 'assert')}\n${inOneTest('\n\nconst b = 1; strict.ok(b > 2);')}`,
      );
      assert.deepEqual(p.frames(ofNode.error), [`tax.test.${extension}:6`]);
    });

    it('says why a file does not load', async () => {
      const { error } = await p.run(`${imports}\ngross(-1);\nit('a', () => {});`);
      assert.match(error.text, /negative/);
      assert.ok(noteAt(2, 'error'));

      p.repl.setText({ file: p.at(module), text: code.replace('net * 0.2', 'net *') });
      assert.equal((await p.type(tests)).status, 'error');
      assert.ok(noteAt(2, 'error', module), JSON.stringify([p.margin(), p.margin(module)]));
      p.repl.setText({ file: p.at(module), text: code });
      await ok(p.type(tests));
      assert.notEqual((await p.run(inOneTest('process.exit(3);'))).status, 'ok');
    });

    it('runs what an edit affects, in the test or in unsaved code', async () => {
      await ok(p.type(tests));
      const edited = tests.replace('gross(0)', 'gross(0 * 1)');
      assert.deepEqual((await ok(p.type(edited))).ran, [10]);
      assert.deepEqual((await ok(p.type(edited))).ran, []);
      p.repl.setText({ file: p.at(module), text: code.replace("'VAT'", "'GST'") });
      const broken = await p.type(edited);
      assert.deepEqual([broken.status, broken.ran], ['error', [15]]);
      assert.deepEqual([p.margin()[8], p.margin(module)[7]], ['12', "'GST'"]);
      assert.equal(
        (await p.type(edited.replace('const order', 'const order ='))).error.name,
        'SyntaxError',
      );
      await ok(p.type(edited.replace("'VAT'", "'GST'")));
      assert.doesNotMatch(JSON.stringify(p.margin()), /~|failed/);
    });

    it('holds an effect while typing, whatever catches it', async () => {
      await ok(p.type(inOneTest('')));
      const text = inOneTest("try { writeFileSync('made.txt', 'a'); } catch {}");
      assert.equal((await p.type(text)).status, 'interrupted');
      assert.match(p.margin()[3], /Held: would write .*made.txt/);
      assert.equal(p.read('made.txt'), null);
      await ok(p.select(text.replace('try', '‸try')));
      assert.equal(p.read('made.txt'), 'a');
    });

    it('records a test, up to its failure', async () => {
      await p.record(inOneTest(`const a = gross(10);\n${check('a', 13)}`));
      const { calls } = await p.repl.recording.search('gross');
      assert.deepEqual(
        calls.map(({ args, result, location }) => [args, result, location.line]),
        [[['10'], '12', 1]],
      );
      const { moment } = noteAt(4, 'error');
      const view = await p.repl.recording.view(moment);
      assert.deepEqual([view.call.name, view.location.line], ['test "a"', 4]);
      const before = await p.repl.recording.step(moment, 'over', -1);
      assert.ok((await p.repl.recording.view(before)).location.line <= 4);
      assert.deepEqual(
        (await p.repl.recording.variables(moment)).find(({ name }) => name === 'a').preview,
        '12',
      );
      const start = inOneTest('const a = gross(10)').indexOf('gross(10)') + 'gross('.length;
      const selected = await p.repl.recording.evaluateSelection(moment, { start, end: start + 2 });
      assert.equal(selected.preview, '10');
      assert.equal(
        (await p.repl.recording.evaluate(moment, '[a].map((n) => n + 1)')).preview,
        '[ 13 ]',
      );
    });

    it('stops an endless test, and leaves no process of it', async () => {
      const running = p.run(inOneTest('console.log(process.pid);\nfor (;;);'));
      await eventually(() => assert.ok(noteAt(3, 'log')), { timeout: 60_000 });
      const pid = Number(noteAt(3, 'log').text);
      await p.repl.interrupt();
      assert.equal((await running).status, 'interrupted');
      assert.equal(p.margin()[2], 'Interrupted');
      await eventually(() => assert.ok(!isAlive(pid)));
      await ok(p.type(inOneTest('')));
      assert.equal((await p.type(inOneTest('for (;;);'))).status, 'interrupted');
      assert.match(p.margin()[2], /Stopped after 2000 ms/);
      await ok(p.type(tests));
    });
  });
