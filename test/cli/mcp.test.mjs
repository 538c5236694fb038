// The limits and guards of `gloss mcp`. test/projects/mcp.test.mjs has its tools in a real project.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { startAgent } from '../support/agent.mjs';
import { startApplication, underGloss } from '../support/application.mjs';
import { eventually } from '../support/eventually.mjs';
import { makeFolder, writeFiles } from '../support/folders.mjs';
import { gloss } from '../support/gloss-command.mjs';
import { isAlive } from '../support/is-alive.mjs';

const FILES = {
  'data.cjs': `const rows = Array.from({ length: 30000 }, (_, id) => ({ id }));
const byName = new Map(rows.map((row) => ['n' + row.id, row]));
const odd = { 'a b': 1, get next() { return ++rows[0].id; }, text: 'x'.repeat(9000) };`,
  'uses.mjs': "import { rate } from './rate.mjs';\nconst twice = rate * 2;",
  'rate.mjs': 'export const rate = 1;',
  'many.js': Array.from({ length: 900 }, (_, at) => `const v${at} = ${at};`).join('\n') + '\nnope;',
  'loop.js': 'for (;;) {}',
  'late.js': 'setTimeout(() => console.log("late"), 50);\nsetInterval(() => {}, 1000);',
};

function useAgent(flags) {
  const used = {};
  before(async () => {
    writeFiles((used.root = makeFolder()), FILES);
    Object.assign(used, await startAgent(used.root, flags));
  });
  after(async () => {
    await used.close();
    fs.rmSync(used.root, { recursive: true, force: true, maxRetries: 5 });
  });
  return used;
}

describe('gloss mcp', () => {
  const agent = useAgent();
  const valueOf = async (code, file) => (await agent.ask('evaluate', { code, file })).value;

  it('has eight tools, and says which run code', async () => {
    const { tools } = await agent.client.listTools();
    const named = (isReading) =>
      tools
        .filter(({ annotations }) => annotations.readOnlyHint === isReading)
        .map(({ name }) => name);
    assert.deepEqual(named(true), ['inspect', 'read_notes', 'search_calls', 'who_changed']);
    assert.deepEqual(named(false), ['evaluate', 'run', 'record', 'restart']);
  });

  it('loads a file once, and again when what it imports has changed', async () => {
    assert.equal(await valueOf('const mine = twice + 1', 'uses.mjs'), '3');
    assert.equal(await valueOf('mine', 'uses.mjs'), '3');
    writeFiles(agent.root, { 'rate.mjs': 'export const rate = 50;' });
    assert.equal(await valueOf('twice', 'uses.mjs'), '100');
  });

  it('opens values by path and by page, and runs no getter that has an effect', async () => {
    const inspect = (asked, more) =>
      agent.ask('inspect', { file: 'data.cjs', path: asked, ...more });
    assert.match(await agent.refusal('inspect', { file: 'data.cjs', path: 'rows' }), /has not run/);
    await valueOf('0', 'data.cjs');
    assert.equal((await inspect('rows[23456].id')).value, '23456');
    assert.equal((await inspect('byName["n250"]')).value, '{ id: 250 }');
    assert.equal((await inspect('odd["a b"]')).value, '1');
    const { members, leftOut } = await inspect('rows', { skip: 9990 });
    assert.deepEqual([members[0].path, members.at(-1).path], ['[9990]', '[10039]']);
    assert.deepEqual(leftOut, ['19961 members: give skip 10040']);
    assert.deepEqual((await inspect('odd.text')).leftOut, ['5000 characters of the string']);
    for (const asked of ['odd.next', 'rows.pop()'])
      assert.match(
        await agent.refusal('inspect', { file: 'data.cjs', path: asked }),
        /side effect/,
      );
    assert.equal(await valueOf('[rows.length, rows[0].id]', 'data.cjs'), '[ 30000, 0 ]');
  });

  it('puts a failure before the notes that it leaves out, and gives those on request', async () => {
    const { notes, leftOut } = await agent.ask('run', { file: 'many.js' });
    assert.equal(notes[0].at, 'many.js:901');
    assert.match(leftOut[0], new RegExp(`^${901 - notes.length} notes`));
    const rest = await agent.ask('read_notes', { target: 'worker', file: 'many.js', skip: 900 });
    assert.deepEqual(rest, { notes: [{ at: 'many.js:900', kind: 'value', text: '899' }] });
  });

  it('waits for late notes, and says that a program goes on', async () => {
    const { notes, remarks } = await agent.ask('run', { file: 'late.js' });
    assert.ok(notes.some(({ text }) => text === 'late'));
    assert.match(remarks[0], /still running/);
  });

  for (const code of [
    'while (true) {}',
    'await new Promise(() => {})',
    'for (;;) console.log("x".repeat(99))',
    'for (;;) await null',
  ])
    it(`ends ${code} at the time limit, and keeps its state`, async () => {
      await valueOf('var kept = 7');
      const { status, remarks } = await agent.ask('evaluate', { code, timeoutMs: 300 });
      assert.equal(status, 'interrupted');
      assert.match(remarks.join(), /time limit of 300 ms/);
      assert.equal(await valueOf('kept'), '7');
    });

  it('ends a file that loads for ever, and a call that is cancelled', async () => {
    const { remarks } = await agent.ask('evaluate', { file: 'loop.js', code: '1', timeoutMs: 500 });
    assert.match(remarks[0], /did not finish loading/);
    const endless = { code: 'for (;;) {}', timeoutMs: 600_000 };
    await assert.rejects(agent.ask('evaluate', endless, { signal: AbortSignal.timeout(500) }));
    assert.equal(await valueOf('1 + 1'), '2');
  });

  it('keeps the program’s streams out of the protocol', async () => {
    const { output, value } = await agent.ask('evaluate', {
      code: `process.stdout.write('{"jsonrpc":'); require('fs').writeSync(1, 'raw\\n');
require('child_process').execFileSync(process.execPath, ['-p', '"child"'], { stdio: 'inherit' });
await new Promise((resolve) => setTimeout(resolve, 300)); require('fs').readFileSync(0, 'utf8')`,
    });
    for (const text of ['{"jsonrpc":', 'raw', 'child']) assert.ok(output.includes(text), output);
    assert.equal(value, "''");
    assert.equal((await agent.ask('evaluate', { code: 'process.exit(3)' })).status, 'exited');
    assert.equal(await valueOf('2 + 2'), '4');
  });

  it('names what is wrong with a call', async () => {
    assert.match(await agent.refusal('evaluate', { file: 'no.js', code: '1' }), /no file no\.js/);
    assert.match(await agent.refusal('evaluate', { source: '1' }), /code/);
    assert.match(await agent.refusal('run', { file: 'loop.js', line: 9 }), /Line 9 has no code/);
    assert.match(await agent.refusal('search_calls', {}), /no recording/);
  });
});

describe('gloss mcp --restricted', () => {
  const agent = useAgent(['--restricted']);

  it('reads the project, and changes nothing', async () => {
    assert.equal((await agent.ask('evaluate', { file: 'uses.mjs', code: 'twice' })).value, '2');
    assert.equal((await agent.ask('inspect', { file: 'uses.mjs', path: 'twice' })).value, '2');
    const { error } = await agent.ask('evaluate', {
      code: "require('fs').writeFileSync('made', '')",
    });
    assert.match(error.message, /Restricted mode refused/);
    assert.ok(!fs.existsSync(path.join(agent.root, 'made')));
    assert.match(await agent.refusal('run', { file: '../outside.js' }), /Restricted mode refused/);
  });

  it('goes on after an endless loop', async () => {
    assert.equal(
      (await agent.ask('run', { file: 'loop.js', timeoutMs: 500 })).status,
      'interrupted',
    );
    assert.equal((await agent.ask('evaluate', { code: '1' })).value, '1');
  });

  it('joins nothing', () => {
    const { status, stderr } = gloss(['mcp', '--restricted', '--allow-editor']);
    assert.deepEqual([status, /--restricted refuses/.test(stderr)], [2, true]);
  });
});

describe('gloss mcp, beside an application', () => {
  it('joins it only when allowed', async () => {
    const application = startApplication(underGloss('app.js'), {
      'app.js': "const secret = 7; console.log('up'); setInterval(() => {}, 1000);",
    });
    await application.prints(/(up)/);
    const { root, env } = application;
    const agents = [
      await startAgent(root, [], env),
      await startAgent(root, ['--allow-application'], env),
    ];
    try {
      const asked = { file: 'app.js', code: 'secret', target: 'application' };
      assert.match(await agents[0].refusal('evaluate', asked), /--allow-application/);
      assert.match(await agents[0].refusal('read_notes', {}), /--allow-application/);
      assert.match(await agents[1].refusal('read_notes', { target: 'editor' }), /--allow-editor/);
      assert.equal((await agents[1].ask('evaluate', asked)).value, '7');
    } finally {
      await Promise.all(agents.map((agent) => agent.close()));
      await application.stop();
    }
  });
});

describe('the end of gloss mcp', () => {
  for (const [how, end] of Object.entries({
    'its client closes': (agent) => agent.close(),
    'it is killed': (agent) => process.kill(agent.pid, 'SIGKILL'),
  }))
    it(`leaves no process when ${how} during an endless loop`, async () => {
      const root = makeFolder();
      const agent = await startAgent(root);
      const { value } = await agent.ask('evaluate', {
        code: "[process.pid, require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']).pid]",
      });
      await agent.ask('evaluate', { code: 'void setTimeout(() => { for (;;); }, 100)' });
      await new Promise((resolve) => setTimeout(resolve, 300));
      await end(agent);
      await eventually(() =>
        assert.deepEqual([agent.pid, ...JSON.parse(value)].filter(isAlive), []),
      );
      await agent.close();
      fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    });
});
