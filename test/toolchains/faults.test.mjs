import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { inCheckout } from '../../scripts/checkout.mjs';
import { isRunning } from '../../scripts/process-tree.mjs';
import { soon } from '../support/play.mjs';
import { openIn, playIn, viteFiles } from '../support/real-projects.mjs';

const MODE = 'import.meta.env.MODE';
/** The configuration tells of each start by its process id. */
const TELLS = 'import fs from "node:fs"; fs.appendFileSync("starts", process.pid + "\\n");\n';
const withConfig = (text, more) => ({
  ...viteFiles(),
  'vite.config.js': text,
  'plain.ts': 'export const n: number = 1;',
  ...more,
});
const startsOf = ({ at }) =>
  fs.existsSync(at('starts'))
    ? fs.readFileSync(at('starts'), 'utf8').trim().split('\n').map(Number)
    : [];

describe('a toolchain’s faults', () => {
  for (const set of ['vite5', 'vite8']) {
    const play = (title, config, body) =>
      playIn(set, `${title}, on ${set}`, { files: withConfig(config) }, body);

    play(
      'a configuration that throws is named with its line, and the rest runs',
      '// a\n\nthrow new Error("bad config");',
      async ({ value, fails, margin, write }) => {
        await fails(MODE, 'Error: Vite did not start (vite.config.js:3): bad config');
        await fails('import n from "virtual:n"; n', /vite.config.js:3.*bad config/);
        await fails('__VERSION__', /^ReferenceError: __VERSION__ is not defined.*bad config/);
        await value('import { n } from "./plain"; n', '1', 'a.ts');
        assert.deepEqual(margin('a.ts'), { 1: '1 | 1' });
        await value('import { version } from "react"; typeof version', "'string'", 'b.ts');
        assert.match(margin('b.ts')[1], /Ran without its toolchain.*bad config/);
        write({ 'vite.config.js': 'export default {};' });
        await value(MODE, "'development'");
      },
    );

    play(
      'one with a syntax error is named with its line',
      '\nexport default { a: ; };',
      ({ fails }) => fails(MODE, /^Error: Vite did not start \(vite.config.js:2\): \w.*$/),
    );

    play(
      'one that waits for nothing is named at once',
      '\nawait new Promise(() => {});\nexport default {};',
      async ({ fails, root }) => {
        await fails(MODE, /\(vite.config.js:2\): It waits for something that never comes/);
        assert.deepEqual(
          fs.readdirSync(root).filter((name) => name.includes('timestamp')),
          [],
        );
      },
    );
  }

  it('a configuration that hangs is stopped, and named with its line', async function () {
    this.timeout(300_000);
    const hang = async (config) => {
      const player = await openIn('vite8', { files: withConfig(TELLS + config) });
      try {
        await player.value('1 + 1', '2');
        await player.fails(MODE, /^Error: Vite did not start \(vite.config.js:3\): It hangs/);
        await player.fails(MODE, /It hangs/);
        assert.equal(startsOf(player).length, 1);
        await soon(() => assert.ok(!isRunning(startsOf(player)[0])));
      } finally {
        await player.close();
      }
    };
    await Promise.all([
      hang('\nfor (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);'),
      hang('\nawait new Promise(() => setInterval(() => {}, 1000));'),
    ]);
  });

  const play = (title, options, body) =>
    playIn('vite8', title, { files: withConfig(`${TELLS}export default {};`), ...options }, body);
  const slow = (ms) => ({
    files: withConfig(
      `${TELLS}await new Promise((done) => setTimeout(done, ${ms}));\nexport default {};`,
      { 'mode.ts': `export default ${MODE};` },
    ),
  });

  play(
    'it starts only when needed, again when it dies, and ends with the Repl',
    {},
    async (player) => {
      await player.value(
        'import { n } from "./plain"; import path from "node:path"; [n].map(String)',
        "[ '1' ]",
      );
      assert.deepEqual(startsOf(player), []);
      await player.value(MODE, "'development'");
      assert.match(player.repl.status.toolchain, /^Vite 8\.[\d.]+ \(.*vite.config.js\)$/);
      process.kill(startsOf(player)[0], 'SIGKILL');
      await player.value(MODE, "'development'");
      await player.repl.close();
      assert.equal(startsOf(player).length, 2);
      await soon(() => assert.ok(!isRunning(startsOf(player)[1])));
      assert.deepEqual(fs.readdirSync(player.root).sort(), [
        'node_modules',
        'package.json',
        'plain.ts',
        'starts',
        'tsconfig.json',
        'vite.config.js',
      ]);
      assert.ok(!fs.existsSync(player.at('node_modules/.vite/deps')));
    },
  );

  play(
    'a slow start is told of and can be cancelled, with state kept',
    slow(20_000),
    async (player) => {
      await player.value('let kept = 1', '1');
      for (const [round, text] of [MODE, 'import mode from "./mode"; mode'].entries()) {
        const run = player.select(text);
        await soon(() => assert.equal(startsOf(player).length, round + 1), 20_000);
        assert.equal(player.repl.status.starting, 'Vite');
        await player.repl.interrupt();
        assert.equal((await run).status, 'interrupted');
        await soon(() => assert.ok(!isRunning(startsOf(player)[round])));
        await player.value('kept', '1');
      }
    },
  );

  play(
    'live mode’s limit leaves the start out, also when an edit comes meanwhile',
    { ...slow(3000), liveTimeout: 500 },
    async (player) => {
      await player.value('let kept = 1', '1', 'other.ts');
      const first = player.type('import mode from "./mode";\nmode');
      await soon(() => assert.equal(startsOf(player).length, 1), 20_000);
      assert.equal(
        (await player.type('import name from "./mode";\nname + 1')).value,
        "'development1'",
      );
      await first;
      await player.value('kept', '1', 'other.ts');
      assert.equal(
        (await player.type('import name from "./mode";\nfor (;;);')).status,
        'interrupted',
      );
    },
  );

  play(
    'it ends with a host that is killed, even from a loop',
    { files: withConfig(`${TELLS}for (;;);`, { 'main.ts': MODE }) },
    async (player) => {
      const host = spawn(process.execPath, [inCheckout('dist/cli.js'), 'run', 'main.ts'], {
        cwd: player.root,
        stdio: 'ignore',
      });
      await soon(() => assert.equal(startsOf(player).length, 1), 20_000);
      host.kill('SIGKILL');
      await soon(() => assert.ok(!isRunning(startsOf(player)[0])));
    },
  );

  play(
    'the command line and the library take the option',
    { files: withConfig('export default {};', { 'main.ts': 'typeof import.meta.env' }) },
    async ({ root }) => {
      const gloss = (...flags) =>
        spawnSync(process.execPath, [inCheckout('dist/cli.js'), 'run', 'main.ts', ...flags], {
          cwd: root,
          encoding: 'utf8',
        });
      assert.match(gloss().stdout, /'object'/);
      assert.match(gloss('--toolchain', 'node').stdout, /'undefined'/);
      assert.match(gloss('--toolchain', 'vite').stderr, /--toolchain takes auto or node/);
      const { openRepl } = createRequire(import.meta.url)(inCheckout('dist/library.js'));
      await assert.rejects(
        openRepl({ root, toolchain: 'vite' }),
        /toolchain must be 'auto' or 'node'/,
      );
    },
  );

  play('restricted mode runs no configuration', { restricted: true }, async (player) => {
    await player.fails(MODE, /Restricted mode runs no configuration/);
    await player.value('document.createElement("p")', '<p></p>');
    assert.deepEqual(startsOf(player), []);
  });

  play('toolchain: node ignores it', { toolchain: 'node' }, async (player) => {
    await player.value(
      '[import.meta.env, typeof window, process.env.NODE_ENV]',
      "[ undefined, 'undefined', undefined ]",
    );
    await player.fails('document.title', 'ReferenceError: document is not defined');
    player.write({ 'A.vue': '<template><p/></template>' });
    await player.fails(
      'import A from "./A.vue"; A',
      /only its project’s Vite can build. The toolchain is set to node/,
    );
    assert.deepEqual(startsOf(player), []);
  });
});
