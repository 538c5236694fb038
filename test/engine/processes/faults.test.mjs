import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { inCheckout } from '../../../scripts/checkout.mjs';
import { makeFolder } from '../../support/folders.mjs';
import { isAlive } from '../../support/is-alive.mjs';
import { play, sharedPlayer, soon, workerNode } from '../../support/play.mjs';

const onPosix = process.platform === 'win32' ? describe.skip : describe;
const IDLE_CHILD = 'process.execPath, ["-e", "setInterval(() => {}, 1000)"]';

const assertEnded = (pids) => soon(() => assert.deepEqual(pids.filter(isAlive), []));

describe('an interrupt', () => {
  const player = sharedPlayer();
  for (const code of [
    'for (;;) {}',
    'for (;;) try { for (;;) {} } finally { continue }',
    'await null; for (;;) {}',
    'for (;;) await 0',
    'for (;;) console.log("spin")',
    'for (;;) new Error().stack',
    'await new Promise(function again() { process.nextTick(again) })',
    'await new Promise(() => setInterval(() => { for (;;) {} }, 1))',
    'await new Promise(() => setImmediate(() => { for (;;) {} }))',
    'await new Promise(() => fs.stat(".", () => { for (;;) {} }))',
    '/(a+)+$/.test("a".repeat(60) + "b")',
    'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)',
    'await new Promise(() => {})',
  ]) {
    it(`keeps state after ${code}`, async () => {
      const name = player.fresh();
      const running = player.run(`let kept = 42;\n${code}`, name);
      await soon(() => assert.equal(player.margin(name)[1], '42'));
      await sleep(40);
      await player.repl.interrupt();
      assert.equal((await running).status, 'interrupted');
      assert.match(player.margin(name)[2], /Interrupted$/);
      await player.value(
        'await new Promise((done) => setTimeout(() => setImmediate(done), 1)); console.log("ok"); kept',
        '42',
        name,
      );
    });
  }

  for (const extension of ['cjs', 'mjs']) {
    play(
      `keeps state under an AsyncLocalStorage (${extension})`,
      { file: `a.${extension}` },
      async ({ repl, run, margin, value }) => {
        await value('new (require("async_hooks").AsyncLocalStorage)().enterWith(1); 0', '0');
        const running = run('let kept = 42;\nfor (;;) {}');
        await soon(() => assert.equal(margin()[1], '42'));
        await repl.interrupt();
        assert.equal((await running).status, 'interrupted');
        await value('await 0; kept', '42');
      },
    );
  }

  it('stops loops that wait', async () => {
    const name = player.fresh();
    for (const loop of [
      'for (;;) { await fs.promises.stat("."); ticks++ }',
      'await (async () => { for (;;) { await new Promise((done) => setTimeout(done, 1)); ticks++ } })()',
      'await (async () => { for (;;) { await require("timers/promises").setTimeout(1); ticks++ } })()',
    ]) {
      const running = player.run(`let ticks = 0;\n${loop}`, name);
      await sleep(100);
      await player.repl.interrupt();
      await running;
      await player.value(
        'await new Promise((done) => setTimeout(done, 20)); const before = ticks; await new Promise((done) => setTimeout(done, 50)); ticks - before',
        '0',
        name,
      );
    }
  });

  it('ends the runs that wait their turn, and does nothing when idle', async () => {
    const name = player.fresh();
    const runs = [
      player.select('for (;;) {}', name),
      player.select('globalThis.slipped = 1', name),
    ];
    await sleep(200);
    await player.repl.interrupt();
    assert.deepEqual(
      (await Promise.all(runs)).map(({ status }) => status),
      ['interrupted', 'interrupted'],
    );
    await player.repl.interrupt();
    await player.value('typeof slipped', "'undefined'", name);
  });

  play(
    'lets a module that it stopped load later',
    { files: { 'm.ts': 'while (!globalThis.go);\nexport const n = 1' } },
    async ({ select, repl, value }) => {
      await value('1', '1');
      const running = select('import { n } from "./m"; n');
      await sleep(300);
      await repl.interrupt();
      await running;
      await value('globalThis.go = true; (await import("./m")).n', '1');
    },
  );

  play('restarts a worker that is blocked, and says so', async ({ run, repl, margin, value }) => {
    const running = run(`let kept = 1;\nchild_process.execFileSync(${IDLE_CHILD})`);
    await soon(() => assert.equal(margin()[1], '1'));
    await sleep(100);
    await repl.interrupt();
    assert.equal((await running).status, 'interrupted');
    assert.match(margin()[2], /State was lost/);
    await value('typeof kept', "'undefined'");
  });
});

onPosix('a worker that ends', () => {
  for (const [code, note, nodeArgs] of [
    ['process.exit(3)', /exited with code 3/],
    ['process.kill(process.pid, "SIGTERM"); await new Promise(() => {})', /killed by SIGTERM/],
    ['process.abort()', /crashed \(SIGABRT\)/],
    [
      'for (const all = []; ; ) all.push(new Array(1e5).fill(0))',
      /out of memory/,
      ['--max-old-space-size=64'],
    ],
  ]) {
    play(`says why: ${code}`, { nodeArgs }, async ({ run, margin, value }) => {
      assert.equal((await run(`1;\n${code}`)).status, 'exited');
      assert.equal(margin()[1], '~1');
      assert.match(margin()[2], note);
      await value('2 * 4', '8');
    });
  }

  play('in a timer marks the line that ended it', async ({ run, shows, repl }) => {
    await run('void setTimeout(() => {\n  process.exit(2);\n}, 10);');
    await shows({ 2: /^The program exited with code 2/, 3: '~undefined' });
    assert.equal(repl.status.state, 'stopped');
  });

  const HOOKS = `const say = (text: string) => fs.appendFileSync(__dirname + "/log", text);
gloss.onShutdown("b", () => say("old"));
gloss.onShutdown("b", () => say("b"));
gloss.onShutdown("c", () => new Promise(() => {}));
gloss.onShutdown("d", () => { say("d"); throw new Error("oops") });
gloss.onShutdown("a", async () => { await new Promise((done) => setTimeout(done, 30)); say("a") });
process.pid`;
  const endings = {
    restart: ({ repl }) => repl.restart(),
    close: ({ repl }) => repl.close(),
    SIGTERM: (_, pid) => process.kill(pid, 'SIGTERM'),
    SIGINT: (_, pid) => process.kill(pid, 'SIGINT'),
  };
  for (const [how, end] of Object.entries(endings)) {
    play(`runs its hooks in order on ${how}`, async (player) => {
      const pid = Number((await player.run(HOOKS)).value);
      await end(player, pid);
      await assertEnded([pid]);
      assert.equal(fs.readFileSync(player.at('log'), 'utf8'), 'abd');
      await soon(() =>
        assert.match(player.output(), /'c' did not finish[^]*'d' failed: Error: oops/),
      );
    });
  }

  const CHILDREN = `[process.pid, child_process.spawn(${IDLE_CHILD}).pid, child_process.spawn(${IDLE_CHILD}, { detached: true }).pid]`;

  play('takes its children along on close', async ({ select, repl }) => {
    const pids = JSON.parse((await select(CHILDREN)).value);
    assert.ok(pids.every(isAlive));
    await repl.close();
    await assertEnded(pids);
  });

  it('does not outlive a host that is killed, though it spins', async () => {
    const root = makeFolder();
    const script = `
      const repl = await require(${JSON.stringify(inCheckout('dist/library.js'))}).openRepl(${JSON.stringify({ root, nodePath: workerNode })});
      const file = ${JSON.stringify(`${root}/a.ts`)};
      const { value } = await repl.evaluate({ file, text: ${JSON.stringify(CHILDREN)} });
      void repl.evaluate({ file: file + 'x', text: 'for (;;) {}' });
      setTimeout(console.log, 300, value);`;
    const host = spawn(process.execPath, ['-e', `(async () => { ${script} })()`]);
    const pids = JSON.parse(String(await once(host.stdout, 'data')));
    assert.ok(pids.every(isAlive));
    host.kill('SIGKILL');
    await assertEnded(pids);
    fs.rmSync(root, { recursive: true });
  });
});

describe('running again first closes', () => {
  const player = sharedPlayer({
    files: {
      'node_modules/pool/index.js':
        'exports.timer = setInterval(() => {}, 1e3); exports.every = (f) => setInterval(f, 1e3)',
    },
  });
  const closes = (title, opening, isOpen) =>
    it(title, async () => {
      const name = player.fresh();
      const text = `const all: any[] = [];\n«await (async (keep) => { ${opening} })((it) => (all.push(it), it));»\n`;
      for (let round = 0; round < 2; round++) await player.value(text, 'undefined', name);
      const check = `${text.replace(/[«»]/g, '')}«all.map((it) => ${isOpen})»`;
      await soon(() => player.value(check, '[ false, true ]', name));
    });

  closes('intervals', 'keep(setInterval(() => {}, 1e3))', '!it._destroyed');
  closes(
    'timers made after waiting',
    'await fs.promises.stat("."); await new Promise((done) => setTimeout(() => done(keep(setTimeout(() => {}, 1e5)))))',
    '!it._destroyed',
  );
  closes("a package's timers", 'keep(require("pool").every(() => {}))', '!it._destroyed');
  closes(
    'servers',
    'await events.once(keep(http.createServer().listen(0, "127.0.0.1")), "listening")',
    'it.listening',
  );
  closes(
    'sockets',
    'globalThis.echo ??= net.createServer(); if (!echo.listening) await events.once(echo.listen(0, "127.0.0.1"), "listening"); keep(net.connect(echo.address().port, "127.0.0.1"))',
    '!it.destroyed',
  );
  closes(
    'datagram sockets',
    'const s = keep(dgram.createSocket("udp4")); s.on("close", () => (s.gone = true)).bind(0, "127.0.0.1")',
    '!it.gone',
  );
  closes(
    'watchers',
    'const w = keep(fs.watch(".")); w.on("close", () => (w.gone = true))',
    '!it.gone',
  );
  closes(
    'children',
    `keep(child_process.spawn(${IDLE_CHILD}))`,
    'it.signalCode === null && it.exitCode === null',
  );
  closes(
    'threads',
    'keep(new worker_threads.Worker("setInterval(() => {}, 1e3)", { eval: true }))',
    'it.threadId !== -1',
  );
  closes(
    'listeners of the process',
    'process.on("custom", keep(() => {}))',
    'process.listeners("custom").includes(it)',
  );

  it('what an edited statement left, and nothing of any other', async () => {
    const name = player.fresh();
    await player.select(
      'globalThis.a = setInterval(() => {}, 1000);\nconst b = setInterval(() => {}, 1000);',
      name,
    );
    await player.select('const first = a;', player.fresh());
    await player.select(
      'globalThis.old = a;\nglobalThis.a = setInterval(() => {}, 1000);\nconst b = setInterval(() => {}, 1000);'.replace(
        /^.*/,
        '«$&»',
      ),
      name,
    );
    await player.select(
      'globalThis.old = a;\n«globalThis.a = setInterval(() => {}, 2000);»\nconst b = setInterval(() => {}, 1000);',
      name,
    );
    await player.value(
      '[old._destroyed, a._destroyed, b._destroyed, require("pool").timer._destroyed]',
      '[ true, false, false, false ]',
      name,
    );
  });

  play(
    'what a reloaded module left',
    { files: { 'tick.ts': 'export const t = setInterval(() => {}, 1e3)' } },
    async ({ value, write }) => {
      await value('import { t } from "./tick"; const first = t; 0', '0');
      await value('import { t } from "./tick"; first._destroyed', 'false');
      write({ 'tick.ts': 'export const t = setInterval(() => {}, 2e3)' });
      await value('[first._destroyed, t._destroyed]', '[ true, false ]');
    },
  );
});

describe('a program cannot disturb Gloss', () => {
  play('by flooding its output', async ({ run, margin, output }) => {
    await run(
      'for (let i = 0; i < 3e5; i++) console.log("line", i);\nconsole.log("x".repeat(5e7));',
    );
    assert.match(margin()[1], /^line 0, .*line 299999 ×300000$/);
    assert.match(margin()[2], /^x{119}…$/);
    assert.match(output(), /Dropped \d+ characters/);
    assert.ok(output().length < 4e6);
  });

  play('by breaking the built-ins', async ({ value, fails, write, margin }) => {
    write({ 'm.ts': 'export const n = await 1' });
    await value(
      `Object.prototype.toJSON = Array.prototype.toJSON = () => 0;
for (const it of [Array.prototype, Map.prototype, Set.prototype, String.prototype, JSON, Reflect, Promise.prototype])
  for (const key of ["map", "push", "get", "set", "has", "slice", "stringify", "apply", "then"]) if (key in it) it[key] = null;
Array.prototype[Symbol.iterator] = null;
1`,
      '1',
    );
    await value('import { n } from "./m"; new Map()', 'Map(0) {}');
    await value('console.log("a"); ({ n, s: "text" })', "{ n: 1, s: 'text' }");
    await fails('\nnull!.x', /^TypeError: Cannot read/);
    assert.match(margin()[2], /TypeError/);
  });

  play('by faking its timers', async ({ run, shows }) => {
    await run(
      'const real = setTimeout;\nvoid require("node:test").mock.timers.enable();\nnew Promise((done) => real(done, 20, 1))',
    );
    await shows({ 1: /setTimeout/, 2: /undefined/, 3: /^Promise \{ 1/ });
  });

  play('through its standard streams', async ({ value, output }) => {
    await value(
      'fs.writeSync(1, "raw\\n"); [fs.readFileSync(0, "utf8"), await stream.promises.finished(process.stdin.resume())]',
      "[ '', undefined ]",
    );
    await soon(() => assert.match(output(), /raw/));
    await value(
      'process.stdout.write = () => true; process.removeAllListeners(); console.log("lost"); 3',
      '3',
    );
  });

  play('by its size or its depth', async ({ value, fails, run }) => {
    await value('let kept = 1', '1');
    await fails(`// ${'x'.repeat(9 * 2 ** 20)}`, /over the limit of 8 MB/);
    for (const depth of [20_000, 200_000])
      await fails('('.repeat(depth) + '1' + ')'.repeat(depth), /nested too deeply/);
    await value(`«kept»;\n${'['.repeat(200_000)}`, '1');
    await value(
      `${'['.repeat(1000)}${']'.repeat(1000)}.length + ${'kept + '.repeat(3000)}0`,
      '3001',
    );
    const { value: length } = await run(
      `const data = [${'"0123456789012345678901234567890123456789",\n'.repeat(125_000)}];\ndata.length`,
    );
    assert.equal(length, '125000');
  });
});
