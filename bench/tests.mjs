// A test's notes beside the runner's own watch mode, and a whole file beside the plain runner.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { cachedPackages } from '../scripts/cached-packages.mjs';
import { writeFiles } from '../test/support/folders.mjs';
import { linkPackages, PACKAGES } from '../test/support/real-projects.mjs';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';

const MODULES = 200;
const TESTS = 20;
/** Neither side is timed while the other still works, and nobody types without a pause. */
const PAUSE_MS = 700;

const RUNNERS = {
  Vitest: {
    set: 'vitest4',
    extension: 'ts',
    manifest: { type: 'module' },
    use: (names, from) => `import { ${names} } from '${from}';`,
    give: (name) => `export { ${name} };`,
    head: "import { expect, it } from 'vitest';",
    once: ['node_modules/vitest/vitest.mjs', 'run'],
    watch: ['node_modules/vitest/vitest.mjs', '--watch'],
    done: /Waiting for file changes/,
  },
  Jest: {
    set: 'jest30',
    extension: 'js',
    manifest: { jest: {} },
    use: (names, from) => `const { ${names} } = require('${from}');`,
    give: (name) => `exports.${name} = ${name};`,
    head: '',
    once: ['node_modules/jest/bin/jest.js'],
    watch: ['node_modules/jest/bin/jest.js', '--watch'],
    done: /Ran all test suites/,
  },
};
for (const { set } of Object.values(RUNNERS)) await cachedPackages(set, PACKAGES[set]);

/** A binary tree of modules. Each test calls one branch of it, and loads all. */
function filesOf({ extension, manifest, use, give, head }) {
  const files = { 'package.json': manifest, '.gitignore': 'node_modules' };
  for (let at = 1; at <= MODULES; at++) {
    const children = [2 * at, 2 * at + 1].filter((each) => each <= MODULES);
    files[`src/m${at}.${extension}`] =
      `${children.map((each) => use(`f${each}`, `./m${each}`)).join('\n')}
function f${at}(order) {
  const lines = order.lines.filter((line) => line.count > 0);
  let total = 0;
  for (const line of lines) total += line.count * line.price;
  const parts = [${children.map((each) => `f${each}(order)`)}];
  return { total, size: parts.reduce((sum, part) => sum + part.size, 1) };
}
${give(`f${at}`)}`;
  }
  const tests = Array.from(
    { length: TESTS },
    (_, at) => `it('branch ${at}', () => {
  const order = { id: ${at ? at : 'EDIT'}, lines: [{ count: 2, price: 3 }, { count: 0, price: 1 }] };
  expect(f${at + 1}(order).total).toBe(6);
});`,
  );
  const imports = tests.map((_, at) => use(`f${at + 1}`, `./src/m${at + 1}`));
  // The test that is edited calls every module.
  const text = [head, ...imports, ...tests].join('\n');
  return { files, textWith: (id) => text.replace('EDIT', id) };
}

const run = promisify(execFile);

async function inProject(runner, action) {
  const { files, textWith } = filesOf(runner);
  const name = `a.test.${runner.extension}`;
  return inFolder({ ...files, [name]: textWith(0) }, async (root) => {
    await linkPackages(root, runner.set);
    return action({ root, name, file: path.join(root, name), textWith });
  });
}

const wholeFile = (title, runner) =>
  inProject(runner, async ({ root, file, textWith }) => ({
    figure: `a whole test file with notes, from no process, under ${title}`,
    against: 'the plain runner',
    target: 1.5,
    ...(await inTurns(7, {
      gloss: () => {
        const start = performance.now();
        return withGloss(root, async ({ repl }) => {
          const { ran } = await repl.evaluate({ file, text: textWith(0) });
          assert.equal(ran.length, TESTS);
          assert.ok(repl.notes(path.join(root, `src/m${MODULES}.${runner.extension}`)).length > 0);
          return performance.now() - start;
        });
      },
      peer: () => timed(() => run(process.execPath, runner.once, { cwd: root })),
    })),
  }));

const edit = (title, runner) =>
  inProject(runner, async ({ root, name, file, textWith }) => {
    // Jest's watch mode asks git what has changed.
    const git = (...args) =>
      run('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@localhost', ...args], {
        cwd: root,
      });
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'start']]) await git(...args);
    const { CI: _, ...env } = process.env;
    const watcher = spawn(process.execPath, runner.watch, { cwd: root, env });
    let onDone = () => {};
    for (const stream of [watcher.stdout, watcher.stderr])
      stream.on('data', (text) => runner.done.test(text) && onDone());
    const watched = (id) =>
      new Promise((done) => {
        onDone = done;
        writeFiles(root, { [name]: textWith(id) });
      });
    let id = 1000;
    try {
      await sleep(6000);
      return await withGloss(root, async ({ repl }) => {
        await repl.update({ file, text: textWith(id) });
        const afterPause = (action) => () => sleep(PAUSE_MS).then(() => timed(action));
        return {
          figure: `from an edit to a test's notes, under ${title}`,
          against: 'its watch mode',
          target: 1,
          ...(await inTurns(9, {
            gloss: afterPause(async () => {
              await repl.update({ file, text: textWith(++id) });
              assert.ok(
                repl.notes(file).some(({ text, stale }) => !stale && text.includes(`id: ${id}`)),
              );
            }),
            peer: afterPause(() => watched(++id)),
          })),
        };
      });
    } finally {
      watcher.kill();
    }
  });

export default async () => {
  const rows = [];
  for (const each of Object.entries(RUNNERS))
    rows.push(await edit(...each), await wholeFile(...each));
  return rows;
};
