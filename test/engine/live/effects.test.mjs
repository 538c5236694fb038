import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { play, soon, workerNode } from '../../support/play.mjs';
import { sharedShop } from '../../support/shop.mjs';

const hasSqlite = spawnSync(workerNode, ['-e', 'require("node:sqlite")']).status === 0;
const playWithSqlite = hasSqlite ? play : (title) => it(title);
const HOLD = { liveEffects: 'hold' };
const HEAD = `import fs from 'node:fs'; import os from 'node:os'; import cp from 'node:child_process'; import http from 'node:http';\n`;
const NODE = 'process.execPath';

describe('typing holds an effect', () => {
  const shop = sharedShop();
  const files = { 'a/keep': 'precious' };
  const holds = (title, line, action) =>
    play(title, { ...HOLD, files }, async ({ type, margin, read, root }) => {
      await type(HEAD);
      const run = await type(`${HEAD}${line.replaceAll('URL', shop.url)};\n'below'`);
      await soon(() => assert.match(margin()[2] ?? '', action));
      assert.match(margin()[2], /Held: would .*\. Alt\+Enter runs it$/);
      assert.notEqual(run.status, 'error');
      await soon(() => assert.equal(margin()[3], undefined));
      await sleep(50);
      assert.deepEqual(fs.readdirSync(root, { recursive: true }).length, 2);
      assert.deepEqual([read('a/keep'), shop.changes], ['precious', []]);
    });

  holds('a removal', `fs.rmSync('a', { recursive: true })`, /remove \.[\\/]a\./);
  holds('a rename', `await fs.promises.rename('a', 'b')`, /rename/);
  holds('a write with a callback', `fs.writeFile('a/keep', '', () => {})`, /write/);
  holds(
    'a write in a catch',
    `try { fs.writeFileSync('b', '') } catch { console.log(1) }`,
    /^Held/,
  );
  holds(
    'a rejection that is handled',
    `await fs.promises.unlink('a/keep').catch(() => 1)`,
    /^Held/,
  );
  holds('opening to truncate', `fs.openSync('a/keep', 'w')`, /write/);
  holds('a stream', `fs.createWriteStream('a/keep').end('x')`, /write/);
  holds('a write in a timer', `void setTimeout(() => fs.writeFileSync('b', ''), 5)`, /write/);
  holds('a blocking process', `cp.execSync('echo x > b')`, /run echo x > b/);
  holds('a process', `cp.spawn(${NODE}, ['-e', 'fs.rmSync("a/keep")'])`, /run node/);
  holds('a fetch', `await fetch('URL/users/1', { method: 'DELETE' })`, /DELETE \/users\/1/);
  holds(
    'a request',
    `await new Promise((ok) => http.request('URL/a', { method: 'PUT' }, ok).end())`,
    /PUT/,
  );

  play('until Alt+Enter on its line', { ...HOLD, files }, async ({ type, select, read, shows }) => {
    const text = `const fs = require('fs');\nfs.writeFileSync('b', 'one');\nfs.readFileSync('b', 'utf8')`;
    await type('');
    assert.equal((await type(text)).status, 'interrupted');
    assert.equal((await select(text.replace("'one'", "'one'‸"))).status, 'ok');
    assert.equal(read('b'), 'one');
    await shows({ 1: /./, 2: 'undefined', 3: "'one'" });
    await type(text.replace('one', 'two'));
    assert.equal(read('b'), 'one');
  });

  play('until a save, which runs it as it then stands', HOLD, async ({ type, save }) => {
    const text = (id) =>
      `await (await fetch('${shop.url}/users/${id}', { method: 'DELETE' })).text()`;
    for (const each of ['', text(1), text(12)]) await type(each);
    assert.equal((await save(text(12))).value, "'1'");
    assert.equal((await save(`${text(12)};\n0`)).status, 'ok');
    assert.deepEqual(shop.changes, ['DELETE /users/12']);
  });

  playWithSqlite('in a database file', HOLD, async ({ type, margin }) => {
    const opened = `import { DatabaseSync } from 'node:sqlite';\nconst db = new DatabaseSync('a.db');\ndb.exec('create table if not exists t (n)');\n`;
    await type(opened);
    await type(`${opened}db.prepare('insert into t values (1)').run()`);
    assert.match(margin()[4], /^Held: would write/);
    assert.equal((await type(`${opened}db.prepare('select * from t').all()`)).value, '[]');
  });

  play('but not as live mode is turned on', HOLD, async ({ type, read }) => {
    await type(`${HEAD}fs.writeFileSync('b', 'one')`);
    assert.equal(read('b'), 'one');
  });

  play('that its own server would have', HOLD, async ({ type, read, margin }) => {
    const server = `${HEAD}const server = http.createServer((q, r) => r.end(fs.writeFileSync('b', q.url))).listen(0, '127.0.0.1');\nawait new Promise((ok) => server.on('listening', ok));\n`;
    await type(server);
    await type(`${server}await fetch('http://127.0.0.1:' + server.address().port + '/x')`);
    assert.match(margin()[4], /Held: would write/);
    assert.equal(read('b'), null);
  });
});

describe('typing lets through', () => {
  const shop = sharedShop();
  const passes = (title, lines, value) =>
    play(title, HOLD, async ({ type }) => {
      await type(HEAD);
      const text = HEAD + lines.replaceAll('URL', shop.url);
      for (const n of [1, 2])
        assert.equal((await type(text.replace('N', n))).value, value.replace('N', n));
    });

  passes('a GET', `await (await fetch('URL')).text() + N`, "'0N'");
  passes(
    'work in a temporary folder of its own',
    `const dir = fs.mkdtempSync(os.tmpdir() + '/gloss-test-');\nfs.appendFileSync(dir + '/a', 'N');\nconst text = fs.readFileSync(dir + '/a', 'utf8');\nfs.rmSync(dir, { recursive: true });\ntext`,
    "'N'",
  );
  passes(
    'a POST to its own server',
    `let hits = 0;\nconst server = http.createServer((q, r) => r.end(++hits + q.url)).listen(0, '127.0.0.1');\nawait new Promise((ok) => server.on('listening', ok));\nawait (await fetch('http://127.0.0.1:' + server.address().port + '/N', { method: 'POST' })).text()`,
    "'1/N'",
  );
});

for (const liveEffects of ['hold', 'run'])
  describe(`under ${liveEffects}, an effect that has run`, () => {
    const shop = sharedShop();
    const once = (title, lines, count) =>
      play(`is not repeated: ${title}`, { liveEffects }, async (player) => {
        const text = HEAD + lines.replaceAll('URL', shop.url);
        for (const tail of ['', ' + 1', ' + 2']) {
          assert.equal((await player.type(text + tail)).status, 'ok');
          assert.ok(!Object.values(player.margin()).some((note) => note.includes('Held')));
        }
        await soon(() => assert.equal(count(player), 1));
      });
    const requests = () => shop.changes.length;
    const letters = ({ read }) => read('log')?.trim().length;

    once('a fetch', `const r = await fetch('URL', { method: 'POST' });\nawait r.text()`, requests);
    once(
      'a request',
      `const r = await new Promise((ok) => http.request('URL', { method: 'POST' }, ok).end('x'));\nr.statusCode`,
      requests,
    );
    once('an append in the edited statement', `(fs.appendFileSync('log', 'x'), 0)`, letters);
    once(
      'a stream',
      `const s = fs.createWriteStream('log', { flags: 'a' });\ns.write('x');\ns.path`,
      letters,
    );
    once('a process', `const child = cp.exec('echo x>> log');\ntypeof child.pid`, letters);
  });

describe('the files that a live file reads', () => {
  play(
    'are read again when another program changes them',
    { files: { in: 'a' } },
    async ({ type, write, margin }) => {
      await type(`${HEAD}const text = fs.readFileSync('in', 'utf8');\nfs.existsSync('new')`);
      write({ in: 'abc', new: '' });
      await soon(() => assert.deepEqual([margin()[2], margin()[3]], ["'abc'", 'true']));
    },
  );

  play('follow an edited write above', async ({ type }) => {
    const text = `${HEAD}fs.writeFileSync('f', 'a');\nfs.appendFileSync('f', 'b');\nfs.readFileSync('f', 'utf8')`;
    assert.equal((await type(text)).value, "'ab'");
    assert.equal((await type(text.replace("'b'", "'c'"))).value, "'ac'");
    assert.equal((await type(text.replace("'a'", "'d'"))).value, "'db'");
  });
});
