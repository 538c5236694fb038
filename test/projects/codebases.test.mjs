import assert from 'node:assert/strict';
import { buildSync } from 'esbuild';
import { openPlayer } from '../support/play.mjs';
import { CODEBASES, prepare, printedBy } from './codebases.mjs';

/** Probes go in the live file only, so this makes all of a codebase that one file. */
function bundled({ root, file, text }) {
  const stdin = { contents: text, resolveDir: root };
  const format = file.endsWith('.cjs') ? 'cjs' : 'esm';
  return buildSync({
    stdin,
    format,
    bundle: true,
    platform: 'node',
    write: false,
    logLevel: 'error',
  }).outputFiles[0].text;
}

const WAYS = {
  'as workspace files': (player, { text }) => player.run(text),
  'while it is recorded': (player, { text }) => player.record(text),
  'imported by a live file': (player, { text }) => player.type(text),
  'with probes in all of it': (player, workspace) => {
    const text = bundled(workspace);
    player.write({ [workspace.file]: text });
    workspace.expected = printedBy(workspace.root, workspace.file);
    return player.type(text);
  },
};

for (const [way, run] of Object.entries(WAYS)) {
  describe(`a real codebase gives what Node gives, ${way}`, function () {
    this.timeout(300_000);
    for (const [title, codebase] of Object.entries(CODEBASES)) {
      it(title, async () => {
        const workspace = await prepare(codebase);
        const player = openPlayer({
          root: workspace.root,
          file: workspace.file,
          liveTimeout: 120_000,
        });
        try {
          await run(player, workspace);
          assert.equal(player.output(), workspace.expected);
        } finally {
          await player.close();
        }
      });
    }
  });
}
