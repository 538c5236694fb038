import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { makeFolder, writeFiles } from '../../support/folders.mjs';
import { CLI, cliEnv, gloss } from '../../support/gloss-command.mjs';
import { play, sharedPlayer, soon, workerNode } from '../../support/play.mjs';

describe('restricted mode', () => {
  const files = {
    'data.txt': 'inside',
    'lib.ts': 'export const two: number = 2',
    'node_modules/common/index.js': 'exports.one = 1',
    'node_modules/modern/package.json': { type: 'module', main: 'index.js' },
    'node_modules/modern/index.js': 'export const three = 3',
    'addon.node': '',
  };
  const player = sharedPlayer({ restricted: true, files });
  let outside;
  before(() => (outside = writeFiles(makeFolder(), { 'secret.json': '1' })));
  after(() => fs.rmSync(outside, { recursive: true }));

  it('reads the workspace, its modules and its packages', async () => {
    const imports =
      'import { one } from "common"; import { two } from "./lib"; import { three } from "modern";';
    await player.value(
      `${imports} [fs.readFileSync("data.txt", "utf8"), one, two, three]`,
      "[ 'inside', 1, 2, 3 ]",
    );
    await player.value(
      '[Promise.resolve(1), new Proxy({ a: 1 }, {}), new Map([[1, 2]])]',
      /^\[ Promise \{ 1 \}, .*a: 1.*Map\(1\) \{ 1 => 2 \} \]$/,
    );
    assert.equal(player.output(), '');
  });

  it('names what it refuses, on the line', async () => {
    const secret = JSON.stringify(path.join(outside, 'secret.json'));
    for (const [code, wanted] of [
      ['fs.writeFileSync("data.txt", "")', /refused writing .*data\.txt$/],
      ['await fs.promises.rm("data.txt")', /refused writing .*data\.txt$/],
      [`fs.readFileSync(${secret})`, /refused reading .*secret\.json$/],
      [`require(${secret})`, /refused reading .*secret\.json$/],
      ['child_process.execFileSync(process.execPath, ["-v"])', /refused starting a process/],
      ['new worker_threads.Worker("", { eval: true })', /refused starting a thread/],
      ['require("./addon.node")', /refused loading a native addon/],
    ]) {
      const file = player.fresh();
      await player.run(`0\n${code}`, file);
      assert.match(player.margin(file)[2], wanted);
    }
    assert.equal(fs.readFileSync(player.at('data.txt'), 'utf8'), 'inside');
  });

  it('settles a promise in place', async () => {
    const file = player.fresh();
    await player.run('new Promise((done) => setTimeout(done, 30, 1))', file);
    await player.shows({ 1: 'Promise { 1 }' }, file);
  });

  it('refuses the network where its Node can', async () => {
    const server = http.createServer((_, response) => response.end('hi'));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { value, error } = await player.select(
      `await (await fetch('http://127.0.0.1:${server.address().port}')).text()`,
    );
    server.close().closeAllConnections();
    assert.match(
      value ?? error.text,
      parseInt(player.repl.status.nodeVersion) >= 25 ? /refused using the network/ : /^'hi'$/,
    );
  });

  it('has live mode, and recording', async () => {
    const file = player.fresh();
    await player.type('const list = [1];\nlist.push(2);\nlist', file);
    assert.equal(
      (await player.type('const list = [1];\nlist.push(3);\nlist', file)).value,
      '[ 1, 3 ]',
    );
    await player.record('const f = (n) => n + 1; f(1)', player.fresh());
    assert.equal((await player.repl.recording.calls(undefined, 0, 1)).calls[0].result, '2');
  });

  play(
    'stops busy code by a restart, and says so',
    { restricted: true },
    async ({ repl, select, output, value }) => {
      const running = select('console.log("on"); for (;;);');
      await soon(() => assert.match(output(), /on/));
      await repl.interrupt();
      assert.equal((await running).status, 'interrupted');
      assert.match(output(), /restricted mode has no other way\. State was lost/);
      await value('1', '1');
    },
  );

  it('is --restricted on the command line', () => {
    assert.match(
      gloss(['run', '--restricted', 'a.js'], { 'a.js': 'fs.mkdirSync("made")' }).stdout,
      /Restricted mode refused writing/,
    );
  });

  it('leaves no spinning worker behind a host that is killed', async () => {
    const host = spawn(process.execPath, [CLI, 'repl', '--restricted', '--node', workerNode], {
      cwd: outside,
      env: cliEnv,
    });
    host.stdin.write('console.log(`${process.pid}`); for (;;);\n');
    const pid = Number(await once(host.stdout, 'data'));
    host.kill('SIGKILL');
    await soon(() => assert.throws(() => process.kill(pid, 0)));
  });
});
