import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { play, sharedPlayer, soon } from '../../support/play.mjs';

describe('live mode runs only what it must', () => {
  const player = sharedPlayer();
  /** Types `text`, replaces `from` with `to`, and expects these lines to run and this last value. */
  const edit = (title, text, [from, to], ran, value) =>
    it(title, async () => {
      const name = player.fresh();
      assert.equal((await player.type(text, name)).error, undefined);
      assert.ok(text.includes(from));
      assert.deepEqual(await player.type(text.replace(from, to), name), {
        status: 'ok',
        ran,
        value,
      });
      player.repl.endLive(player.at(name));
    });

  edit(
    'nothing for a type',
    'const a = 1;\na + 1',
    ['const a', 'type T = 1;\nconst a: T'],
    [],
    '2',
  );
  edit(
    'no reader of a value that comes out the same',
    'const a = 1 + 1;\na * 2',
    ['1 + 1', '2'],
    [1],
    '4',
  );
  edit(
    'only callers whose call reached the change',
    'const a = 1, k = 0;\nconst b = 2;\nconst f = (x: boolean) => (x ? a : b);\nf(true);\nf(false)',
    ['b = 2', 'b = 3'],
    [2, 5],
    '3',
  );
  const ROWS =
    'const rows = await Promise.resolve(Array.from({ length: 200_000 }, (_, id) => ({ id, at: new Date(id), tags: [id] })));\n';
  edit(
    'no load for a reader of 200,000 rows',
    `${ROWS}rows.filter((row) => row.id < 5).length`,
    ['< 5', '< 7'],
    [2],
    '7',
  );
  edit(
    'no load for an edited sort',
    'const rows = await [2, 3, 1];\nrows.slice(0, 1);\nrows.sort((a, b) => a - b);\nrows',
    ['a - b', 'b - a'],
    [3, 4],
    '[ 3, 2, 1 ]',
  );
  edit(
    'no load for a reader above a mutation',
    'const rows = await [1];\nrows.length + 0;\nrows.push(2);\nrows.length',
    ['+ 0', '+ 1'],
    [2],
    '2',
  );
  edit(
    'no load for instances of a plain class',
    'class Row { constructor(public n: number) {} twice() { return this.n * 2 } }\nconst rows = await [new Row(1)];\nrows[0].twice() + 0',
    ['+ 0', '+ 1'],
    [3],
    '3',
  );
  edit(
    'no load whose promise was kept in a name',
    'const p = Promise.resolve([1]);\nconst rows = await p;\nawait Promise.all(rows.map(async (n) => n + 0))',
    ['+ 0', '+ 1'],
    [3],
    '[ 2 ]',
  );
  edit(
    'no other user of a core module',
    'const { join } = require("path").posix;\njoin("a");\nfs.promises.stat.name;\njoin("b")',
    ['"b"', '"c"'],
    [4],
    "'c'",
  );
  edit(
    'no user of an import whose list grew',
    'import { sep } from "node:path/posix";\nsep',
    ['{ sep }', '{ sep, join as _j }'],
    [1],
    "'/'",
  );
  edit(
    'no other user of a built-in',
    'Math.abs(-1);\nconsole.log(1);\nMath.abs(-2)',
    ['-2', '-3'],
    [3],
    '3',
  );
  edit(
    'an emitter, made again with its listeners',
    'let n = 0;\nconst e = new events.EventEmitter();\ne.on("x", (k) => (n += k));\ne.emit("x", 1);\nn',
    ['"x", 1', '"x", 5'],
    [2, 3, 4, 5],
    '5',
  );
  edit(
    'a variable of the environment, put back',
    'process.env.GLOSS_A = "1";\nprocess.env.GLOSS_A',
    ['env.GLOSS_A = "1"', 'pid && 0'],
    [1, 2],
    'undefined',
  );
  edit(
    'a @once statement only for its own text',
    'const k = 1;\n// @once\nconst kept = { k };\n[k, kept.k]',
    ['k = 1', 'k = 2'],
    [1, 4],
    '[ 2, 1 ]',
  );
  edit(
    'a @once statement that is edited',
    '// @once\nconst kept = [1];\nkept',
    ['[1]', '[2]'],
    [2, 3],
    '[ 2 ]',
  );
  edit(
    'with gloss.storage as it was left',
    'gloss.storage.set("n", ((gloss.storage.get("n") as number) ?? 0) + 1).get("n") + 0',
    ['+ 0', '+ 10'],
    [1],
    '12',
  );
  edit(
    'the parts of a namespace together',
    'function f() { return 1 }\nnamespace f { export const k = 1 }\nf() + f.k',
    ['k = 1', 'k = 2'],
    [1, 2, 3],
    '3',
  );
  edit(
    'a namespace again when its variable was changed',
    'namespace N { export let n = 1; export const up = () => n++ }\nN.up();\nN.n',
    ['N.up();', 'N.up(), N.up();'],
    [1, 2, 3],
    '3',
  );
  it('callbacks in the file’s order, when a new one has an earlier one run again', async () => {
    const name = player.fresh('mjs');
    const adds = (n) => `void Promise.resolve().then(() => { m += ${n} });\n`;
    await player.type(`let m = 0;\n${adds(0)}await null;`, name);
    await player.type(`let m = 0;\n${adds(0)}${adds(2)}await null;`, name);
    await player.shows({ 1: '0', 2: 'undefined | 0', 3: 'undefined | 2', 4: 'null' }, name);
    player.repl.endLive(player.at(name));
  });
  for (const last of ['', 'await null;']) {
    it(`a callback again when an error hides a later write from it, or stops hiding it ${last}`, async () => {
      const name = player.fresh('mjs');
      for (const [line, seen] of [
        ['0', '5'],
        ['nope', '1'],
        ['0', '5'],
      ]) {
        await player.type(
          `let n = 1;\nvoid Promise.resolve().then(() => console.log(n));\n${line};\nn = 5;\n${last}`,
          name,
        );
        await player.repl.settle();
        assert.equal(player.margin(name)[2], `undefined | ${seen}`);
      }
      player.repl.endLive(player.at(name));
    });
  }
  it('an old timer again after a new one that it shares a name with', async () => {
    const name = player.fresh();
    const first = 'setTimeout(() => console.log((n += 1)), 5), 0;\n';
    const second = 'setTimeout(() => console.log((n *= 10)), 40), 0;\n';
    await player.type(`let n = 1;\n${second}`, name);
    await player.shows({ 1: '1', 2: /\| 10$/ }, name);
    await player.type(`let n = 1;\n${first}${second}`, name);
    await player.shows({ 1: '1', 2: /\| 2$/, 3: /\| 20$/ }, name);
    player.repl.endLive(player.at(name));
  });
  it('no old callback again for a new one that shares nothing with it', async () => {
    const name = player.fresh();
    const text = 'let n = 0, m = 0;\nvoid Promise.resolve().then(() => n++);\n';
    await player.type(text, name);
    const { ran } = await player.type(`${text}void Promise.resolve().then(() => m++);`, name);
    assert.deepEqual(ran, [3]);
    player.repl.endLive(player.at(name));
  });
  edit(
    'a timer again for the await that it fires in',
    'let n = 0;\nsetTimeout(() => n++, 60);\nawait new Promise((done) => setTimeout(done, 120));\nn',
    ['120', '1'],
    [2, 3, 4],
    '0',
  );
  edit(
    'an await again for a timer put before it',
    'let n = 0;\nawait new Promise((done) => setTimeout(done, 40));\nn',
    ['await', 'setTimeout(() => n++, 1);\nawait'],
    [2, 3, 4],
    '1',
  );

  it('and says why', async () => {
    const name = player.fresh();
    const text =
      'const a = [1];\nconst it = [7, 8].values();\na.push(it.next().value! + 0);\nconst n = a[1];\nn';
    await player.type(text, name);
    await player.type(text.replace('+ 0', '+ 1'), name);
    const reasons = await Promise.all(
      player.repl
        .notes(player.at(name))
        .map(async ({ id }) => (await player.repl.detail(id)).reason),
    );
    assert.equal(reasons.length, 5);
    [
      /is new/,
      /make again an object/,
      /was edited/,
      /an object that it uses was changed/,
      /n was changed by line 4/,
    ].forEach((pattern, at) => assert.match(reasons[at], pattern));
  });
});

describe('live mode and modules', () => {
  const files = {
    'state.ts':
      'export let n = 0;\nexport const list: number[] = [];\nexport const up = (k: number) => (n += k);',
    'plugin.ts': 'import { list } from "./state";\nlist.push(1);',
    'old.cjs':
      'let n = 0; exports.list = []; exports.next = (() => { let k = 0; return () => ++k })()',
  };
  const last = async (type, text, name) => {
    const { value, error } = await type(text, name);
    return error?.text ?? value;
  };

  play('undoes what a statement did to a module', { files }, async ({ type }) => {
    const text = 'import { n, up, list } from "./state";\nup(1);\nlist.push(1);\n[n, list]';
    assert.equal(await last(type, text), '[ 1, [ 1 ] ]');
    assert.equal(await last(type, text.replaceAll('(1)', '(5)')), '[ 5, [ 5 ] ]');
  });

  play('does so for CommonJS', { files }, async ({ type }) => {
    const text =
      'require("./old.cjs").list.push(1);\nconst old = require("./old.cjs");\n[old.list, old.next() + 0]';
    assert.equal(await last(type, text), '[ [ 1 ], 1 ]');
    assert.equal(
      await last(type, text.replace('(1)', '(5)').replace('+ 0', '+ 10')),
      '[ [ 5 ], 11 ]',
    );
  });

  play('undoes what a module did as it loaded', { files }, async ({ type, write }) => {
    const text = 'import "./plugin";\nimport { list } from "./state";\nlist';
    assert.equal(await last(type, text), '[ 1 ]');
    write({ 'plugin.ts': files['plugin.ts'].replace('(1)', '(2)') });
    assert.equal(await last(type, text), '[ 2 ]');
    assert.equal(await last(type, text.replace('import "./plugin";', '')), '[]');
  });

  play(
    'follows unsaved text, and a file that comes to exist',
    { files },
    async ({ type, write, repl, at }) => {
      const text = 'import { k } from "./late";\nk';
      assert.match(await last(type, text), /Cannot find module/);
      write({ 'late.ts': 'export const k = 1' });
      assert.equal(await last(type, text), '1');
      repl.setText({ file: at('late.ts'), text: 'export const k = 2', isDirty: true });
      assert.equal(await last(type, text), '2');
    },
  );

  play(
    'starts from modules as they load, whatever was evaluated before',
    { files },
    async ({ type, value }) => {
      await value('import { up } from "./state"; up(7)', '7', 'other.ts');
      assert.equal(await last(type, 'import { n } from "./state";\nn'), '0');
    },
  );

  play('keeps two live files apart', { files }, async ({ type }) => {
    const text = (k) =>
      `import { up, list } from "./state";\nconst old = require("./old.cjs");\nlist.push(${k});\nglobalThis.seen = [globalThis.seen];\n[up(${k}), list, old.next(), seen]`;
    for (const [k, name] of [
      [1, 'a.ts'],
      [2, 'b.ts'],
      [3, 'a.ts'],
      [4, 'b.ts'],
    ]) {
      assert.equal(await last(type, text(k), name), `[ ${k}, [ ${k} ], 1, [ undefined ] ]`);
    }
  });

  play('lets one live file import another', { files }, async ({ type, margin }) => {
    await type('export const k = 1;\nk + 1', 'lib.ts');
    assert.equal(await last(type, 'import { k } from "./lib";\nk'), '1');
    await type('export const k = 5;\nk + 1', 'lib.ts');
    assert.equal(await last(type, 'import { k } from "./lib";\nk'), '5');
    assert.deepEqual(margin('lib.ts'), { 1: '5', 2: '6' });
  });
});

describe('a live run', () => {
  const EFFECT = 'fs.appendFileSync(__dirname + "/log", "x")';
  const effects = ({ at }) => fs.readFileSync(at('log'), 'utf8');

  play('keeps what lies past an error, out of sight, until it is mended', async (player) => {
    const text = `1;\nconst rows = [${EFFECT} ?? 7];\nrows[0]`;
    await player.type(text);
    await player.type(text.replace('1;', 'cons;'));
    assert.deepEqual(player.margin(), { 1: 'ReferenceError: cons is not defined' });
    assert.equal(
      (await player.type(`// c\n${text.replace('1;', 'cons;')}`)).error.frames[0].line,
      2,
    );
    assert.deepEqual((await player.type(text)).ran, [1]);
    assert.deepEqual([player.margin(), effects(player)], [{ 1: '1', 2: '[ 7 ]', 3: '7' }, 'x']);
  });

  play('loses nothing to a half-typed line', async (player) => {
    const text = `${EFFECT};\n1 + 1`;
    await player.type(text);
    for (const half of ['\nf(', '\n/(/', '\n{ let a; let a }', '\n"open']) {
      assert.equal((await player.type(`${text};${half}`)).error.name, 'SyntaxError');
      assert.deepEqual(
        [Object.keys(player.margin()), player.margin()[1]],
        [['1', '2', '3'], 'undefined'],
      );
    }
    assert.deepEqual(
      [(await player.type(text)).ran, player.margin(), effects(player)],
      [[], { 1: 'undefined', 2: '2' }, 'x'],
    );
  });

  play('is cancelled by a newer edit', { liveTimeout: 60_000 }, async ({ type, margin }) => {
    await type('const a = 1;');
    for (const forever of ['for (;;);', 'await new Promise(() => {});']) {
      const older = type(`const a = 1;\n${forever}`);
      await sleep(150);
      assert.deepEqual(await type('const a = 1;\na + 1'), { status: 'ok', ran: [2], value: '2' });
      assert.equal((await older).status, 'interrupted');
      assert.deepEqual(margin(), { 1: '1', 2: '2' });
    }
  });

  play('ends in the last of a burst of edits', async ({ type, margin }) => {
    const runs = [];
    for (let n = 0; n < 40; n++) {
      runs.push(
        type(
          `const a = [${n}];\nawait new Promise((done) => setTimeout(done, ${n % 7}));\na.push(${n});\na`,
        ),
      );
      await sleep(n < 5 ? 100 : n % 4);
    }
    assert.equal((await Promise.all(runs)).at(-1).value, '[ 39, 39 ]');
    assert.deepEqual(margin(), { 1: '[ 39 ]', 2: 'undefined', 3: '2', 4: '[ 39, 39 ]' });
  });

  play('lets a slow statement finish that the newer edit leaves alone', async (player) => {
    const text = `const rows = await (${EFFECT}, new Promise((done) => setTimeout(done, 700, [1])));\nrows[0] + 0`;
    const older = player.type(text);
    await soon(() => effects(player));
    assert.equal((await player.type(text.replace('+ 0', '+ 1'))).value, '2');
    assert.deepEqual([(await older).status, effects(player)], ['interrupted', 'x']);
  });

  play(
    'dims, and does not remove, the notes that a slow statement will replace',
    async ({ type, shows }) => {
      const text = 'const a = await new Promise((done) => setTimeout(done, 1, 1));\na + 1';
      await type(text);
      const slow = type(text.replace('1, 1', '900, 5'));
      await shows({ 1: '~1', 2: '~2' });
      await slow;
      await shows({ 1: '5', 2: '6' });
    },
  );

  play(
    'times out at the loop that does not end',
    { liveTimeout: 400 },
    async ({ type, margin }) => {
      const text =
        'function sum() {\n  for (let i = 0; i < 9; i++);\n}\nfunction spin() {\n  while (true)\n    sum();\n}\nspin();\n1';
      assert.equal((await type(text)).status, 'interrupted');
      assert.deepEqual(Object.keys(margin()), ['3', '5', '7', '8']);
      assert.match(margin()[5], /Stopped after 400 ms.*liveTimeout/);
      assert.deepEqual(await type(`${text}0`), { status: 'interrupted', ran: [] });
      assert.equal((await type(text.replace('true', 'false'))).value, '1');
    },
  );

  play("stops what an earlier run's callbacks would do", async ({ type, value }) => {
    const text =
      'let n = 0;\nvoid new Promise((done) => (gloss.storage.set("go", gloss.storage.get("go") ?? done))).then(() => (n += 1));';
    await type(text);
    await type(text.replace('+= 1', '+= 2'));
    await value('gloss.storage.get("go")()', 'undefined', 'other.ts');
    await value(`${text.replace('+= 1', '+= 2')}\n«n»`, '0');
  });

  play(
    'starts anew after a restart, a crash or a whole-file run',
    async ({ type, run, repl, margin }) => {
      const text = 'const a = [];\na.push(1)';
      await type(text);
      for (const lose of [
        () => repl.restart(),
        () => type(`${text};\nprocess.exit(1)`),
        () => run('0'),
      ]) {
        await lose();
        assert.deepEqual([(await type(text)).ran, margin()], [[1, 2], { 1: '[]', 2: '1' }]);
      }
    },
  );

  play(
    'can be looked at and evaluated in, and leaves its scope when it ends',
    async ({ type, value, repl, at }) => {
      const text = 'const a = [1];\na.length + 0;\na.push(2);\n';
      await type(text.replace('+ 0', '+ 1'));
      await type(text);
      assert.equal((await repl.peek({ file: at(), text }, 6)).text, '[ 1, 2 ]');
      await value(`${text}«a.push(9)»`, '3');
      assert.equal((await type(`${text}a`)).value, '[ 1, 2 ]');
      repl.endLive(at());
      await value(`${text}«a.concat(3)»`, '[ 1, 2, 9, 3 ]');
    },
  );
});

describe('live mode replays', () => {
  const replayed = ({ repl, at }) =>
    repl
      .notes(at())
      .filter((note) => note.isReplayed)
      .map(({ line }) => line);
  const CHANCE =
    'const r = [Date.now(), +new Date(), Math.random(), Math.random(), crypto.randomUUID(), require("crypto").randomUUID()].join();\nString(r.length > 0 && crypto.createHash("md5").update(r).digest("hex"))';

  play('time and chance, marked, until told to forget', async (player) => {
    const { value } = await player.type(CHANCE);
    assert.deepEqual(replayed(player), []);
    await sleep(5);
    const edited = CHANCE.replace('.join()', '.join(",")');
    assert.equal((await player.type(edited)).value, value);
    assert.deepEqual(replayed(player), [1]);
    await player.value(
      '[new Date() instanceof Date, new Date(0).constructor === Date, typeof Date(), Date.UTC(1970)]',
      "[ true, true, 'string', 0 ]",
      'other.ts',
    );
    player.repl.forgetRecord(player.at());
    assert.notEqual((await player.type(edited)).value, value);
    assert.deepEqual(replayed(player), []);
    assert.notEqual((await player.select(edited)).value, (await player.select(edited)).value);
  });

  play('a response to the same request', async (player) => {
    let requests = 0;
    const server = http.createServer((request, response) =>
      response.writeHead(201, { 'x-n': ++requests }).end(request.url),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    try {
      const text = `const r = await fetch("http://127.0.0.1:${server.address().port}/a");\n[r.status, r.headers.get("x-n"), r.url.at(-1), await r.text(), 0]`;
      assert.equal((await player.type(text)).value, "[ 201, '1', 'a', '/a', 0 ]");
      assert.equal(
        (await player.type(text.replace(', 0]', ', 1]'))).value,
        "[ 201, '1', 'a', '/a', 1 ]",
      );
      assert.deepEqual(replayed(player), [1]);
      assert.equal(
        (await player.type(text.replace('/a"', '/b"'))).value,
        "[ 201, '2', 'b', '/b', 0 ]",
      );
      assert.equal(
        (await player.type(text.replace('/a"', '/a", { method: "POST", body: "x" }'))).value,
        "[ 201, '3', 'a', '/a', 0 ]",
      );
      // The POST may have changed what the server answers.
      assert.equal((await player.type(text)).value, "[ 201, '4', 'a', '/a', 0 ]");
      assert.equal((await player.select(text)).value, "[ 201, '5', 'a', '/a', 0 ]");
    } finally {
      server.closeAllConnections();
      server.close();
    }
  });

  // Only a wait that is skipped can end within the limit.
  play('a wait, in the same order', async (player) => {
    const text =
      'const wait = (ms: number) => new Promise((done) => setTimeout(done, ms));\nconst order: number[] = [];\nawait Promise.all([1500, 700, 1100].map((ms) => wait(ms).then(() => order.push(ms + 0))));\norder';
    await player.type(text);
    player.repl.configure({ liveTimeout: 1000 });
    assert.equal((await player.type(text.replace('+ 0', '+ 1'))).value, '[ 701, 1101, 1501 ]');
    assert.deepEqual(replayed(player), [1, 3]);
  });

  play('no timeout that would win a race that it lost', async ({ type, repl }) => {
    const text =
      'await Promise.race([util.promisify(crypto.pbkdf2)("a", "b", 1e5, 8, "sha1").then(() => 0), new Promise((done) => setTimeout(done, 1500, "late"))])';
    await type(text);
    await repl.settle();
    assert.equal((await type(text.replace('=> 0', '=> 1'))).value, '1');
  });
});
