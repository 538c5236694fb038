// Recording real programs, and looking around in a recording that is full.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { loadSource } from '../test/support/load-source.mjs';
import { inFolder, inTurns, timed } from './measure.mjs';
import { asScript, copyPrograms, PROGRAMS, textOf } from './real-programs.mjs';

const { createRepl } = loadSource('src/engine/repl.ts');

async function recorded(root, text, use) {
  const repl = createRepl({ root, nodePath: process.execPath });
  try {
    const run = await repl.record({ file: path.join(root, 'main.mjs'), text });
    assert.equal(run.status, 'ok', run.error?.text);
    const [time, memory] = JSON.parse(run.value.slice(1, -1));
    return await use({ time, memory, repl });
  } finally {
    await repl.close();
  }
}

const plain = (cwd, text) =>
  JSON.parse(
    execFileSync(process.execPath, ['--input-type=module'], { cwd, input: asScript(text) }),
  )[0];

async function costOf(root, name) {
  const text = textOf(PROGRAMS[name]);
  const whole = async ({ time, repl }) => {
    assert.ok(!(await repl.recording.state()).isFull, `${name} has filled the recording.`);
    return time;
  };
  const times = await inTurns(7, {
    peer: () => plain(root, text),
    gloss: () => recorded(root, text, whole),
  });
  return { figure: `recording ${name}`, against: 'plain Node', target: 15, ...times };
}

async function growthOf(root, name) {
  const runOf = (scale) => () => recorded(root, textOf(PROGRAMS[name], scale), (run) => run);
  const { small, large } = await inTurns(3, { small: runOf(1), large: runOf(10) });
  return ['time', 'memory'].map((what) => ({
    figure: `its ${what} with ten times the input`,
    unit: what === 'time' ? 'ms' : 'MB',
    gloss: large.map((run) => run[what]),
    against: 'that input',
    peer: small.map((run) => run[what]),
    target: 12,
  }));
}

/** From the recording's end backwards, where the histories of its objects are longest. */
async function lookAround({ repl: { recording, values } }) {
  const samples = { index: [], step: [], open: [] };
  samples.index.push(await timed(async () => assert.ok((await recording.state()).isFull)));
  const [{ call }] = (await recording.calls('own', 0, 1)).calls;
  let moment = await recording.runTo(call, 1, []);
  for (let count = 0; count < 200; count++) {
    let variables;
    const stepBack = async () => {
      moment = await recording.step(moment, count % 10 === 9 ? 'over' : 'into', -1);
      await Promise.all([recording.view(moment), recording.stack(moment)]);
      variables = await recording.variables(moment);
    };
    samples.step.push(await timed(stepBack));
    const object = variables.find(({ canExpand, isFunction }) => canExpand && !isFunction);
    if (object) samples.open.push(await timed(() => values.children(object.ref)));
  }
  return [
    { figure: 'first reading a full recording of acorn', gloss: samples.index },
    { figure: 'a step in it, with its stack and variables', gloss: samples.step, target: 100 },
    { figure: 'opening an object in it', gloss: samples.open, target: 100 },
  ];
}

export default () =>
  inFolder({}, async (root) => {
    copyPrograms(root);
    const rows = [];
    for (const name of Object.keys(PROGRAMS))
      rows.push(await costOf(root, name), ...(await growthOf(root, name)));
    const long = textOf(PROGRAMS['acorn on 50 KB'], 10);
    return [...rows, ...(await recorded(root, long, lookAround))];
  });
