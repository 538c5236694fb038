// Plays a user's steps against the engine and a real worker.
//
//     play('state lasts', async ({ value }) => {
//       await value('let n = 1', '1');
//       await value('«n + 1»; throw 0', '2');
//     });
//
// In a text, «…» is the selection and ‸ the cursor. With neither, all of it is selected.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { eventually } from './eventually.mjs';
import { makeFolder, writeFiles } from './folders.mjs';
import { loadSource } from './load-source.mjs';

export const workerNode = process.env.GLOSS_TEST_NODE || process.execPath;

// Reading extra certificates takes longer than all the rest of a Node's start.
const quickEnv = { NODE_EXTRA_CA_CERTS: null };

const { createRepl } = loadSource('src/engine/repl.ts');

export function readMarks(marked) {
  const selections = [];
  let text = '';
  for (const part of marked.split(/([«»‸])/)) {
    if (part === '«' || part === '‸') selections.push({ start: text.length, end: text.length });
    else if (part === '»') selections.at(-1).end = text.length;
    else text += part;
  }
  return { text, selections: selections.length ? selections : [{ start: 0, end: text.length }] };
}

function assertText(actual, expected, message) {
  if (expected instanceof RegExp) assert.match(actual ?? '', expected, message);
  else assert.equal(actual, expected, message);
}

/** Tries an assertion until it holds, for things that happen after a run has ended. */
export const soon = (check, timeout = 8000) => eventually(check, { timeout });

export function openPlayer({ files = {}, file = 'main.ts', root = makeFolder(), ...options } = {}) {
  writeFiles(root, files);
  const env = { ...quickEnv, ...options.env };
  const repl = createRepl({ root, nodePath: workerNode, ...options, env });
  const output = [];
  repl.on('output', ({ text }) => output.push(text));
  const at = (name = file) => path.join(root, name);
  const select = (marked, name) => repl.evaluate({ file: at(name), ...readMarks(marked) });
  const type = (text, name) => repl.update({ file: at(name), text });
  const save = (text, name) => repl.update({ file: at(name), text }, 'save');
  const runFresh = (text, name) => repl.evaluate({ file: at(name), text, fresh: true });
  const run = (text, name) => repl.evaluate({ file: at(name), text });

  /** Each line's notes. A stale one starts with `~`, and one reached again ends with its count. */
  function margin(name) {
    const lines = {};
    for (const { line, text, count, stale } of repl.notes(at(name))) {
      const shown = `${stale ? '~' : ''}${text}${count > 1 ? ` ×${count}` : ''}`;
      lines[line] = line in lines ? `${lines[line]} | ${shown}` : shown;
    }
    return lines;
  }

  return {
    repl,
    root,
    at,
    select,
    run,
    runFresh,
    type,
    save,
    record: (text, name) => repl.record({ file: at(name), text }),
    margin,
    output: () => output.join(''),
    /** A file's text, or null. */
    read: (name) => (fs.existsSync(at(name)) ? fs.readFileSync(at(name), 'utf8') : null),
    write: (more) => writeFiles(root, more),
    frames: ({ frames }) =>
      frames.map(
        (frame) => `${path.relative(root, frame.file).replaceAll('\\', '/')}:${frame.line}`,
      ),
    async value(marked, expected, name) {
      const result = await select(marked, name);
      assert.equal(result.status, 'ok', result.error?.text);
      assertText(result.value, expected);
      return result;
    },
    async fails(marked, expected, name) {
      const result = await select(marked, name);
      assert.equal(result.status, 'error', `It gave ${result.value}`);
      assertText(result.error.text, expected);
      return result.error;
    },
    /** Waits until the margin is exactly this. */
    shows: (expected, name) =>
      soon(() => {
        const actual = margin(name);
        const matched = Object.entries(expected).map(([line, text]) => [
          line,
          text instanceof RegExp && text.test(actual[line] ?? '') ? actual[line] : text,
        ]);
        assert.deepEqual(actual, Object.fromEntries(matched));
      }),
    async close() {
      await repl.close();
      fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** A test with a folder and a worker of its own. */
export function play(title, ...rest) {
  const body = rest.pop();
  return it(title, async () => {
    const player = openPlayer(rest[0]);
    try {
      await body(player);
    } finally {
      await player.close();
    }
  });
}

/** One worker for all the tests of a suite. Each gets a file name of its own from `fresh`. */
export function sharedPlayer(options) {
  let count = 0;
  const shared = { fresh: (extension = 'ts') => `case-${++count}.${extension}` };
  before(() => Object.assign(shared, openPlayer(options)));
  after(() => shared.close());
  return shared;
}
