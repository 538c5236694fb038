import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { inCheckout } from '../scripts/checkout.mjs';
import { makeFolder, writeFiles } from '../test/support/folders.mjs';

export const { openRepl } = createRequire(import.meta.url)(inCheckout('dist/library.js'));

export async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Runs each contender once a round, so that a busy moment falls on all alike. */
export async function inTurns(rounds, contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  // The first round fills caches, and is not counted.
  for (let round = -1; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) {
      const sample = await measure();
      if (round >= 0) samples[name].push(sample);
    }
  }
  return samples;
}

export async function inFolder(files, action) {
  const root = makeFolder('gloss-bench-');
  writeFiles(root, files);
  try {
    return await action(root);
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}

/** Gives `action` a Repl, and `evaluate(text)`, which throws unless the run went well. */
export async function withGloss(root, action, options = {}) {
  const repl = await openRepl({ root, nodePath: process.execPath, ...options });
  const file = path.join(root, 'main.ts');
  const checked = async (running) => {
    const run = await running;
    if (run.status !== 'ok') throw new Error(`Gloss failed: ${run.error?.text ?? run.status}`);
    return run.value;
  };
  const evaluate = (text) =>
    checked(repl.evaluate({ file, text, selection: { start: 0, end: text.length } }));
  try {
    return await action({ repl, file, evaluate, checked });
  } finally {
    await repl.close();
  }
}
