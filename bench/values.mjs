// Opening and searching large values.
import assert from 'node:assert/strict';
import path from 'node:path';
import { loadSource } from '../test/support/load-source.mjs';
import { inFolder, inTurns, timed } from './measure.mjs';

const { createRepl } = loadSource('src/engine/repl.ts');

const TEXT = `const make = (length: number) => Array.from({ length }, (_, id) => ({ id, name: 'n' + id, even: id % 2 === 0, half: id / 2 }));
const small = make(1e3), large = make(1e6), searched = { rows: make(2e4) };
const time = (action: () => unknown) => { const start = performance.now(); action(); return performance.now() - start };`;

export default () =>
  inFolder({}, async (root) => {
    const repl = createRepl({ root, nodePath: process.execPath });
    const file = path.join(root, 'main.ts');
    const { values } = repl;
    const ref = (name) => ({ file, root: { name }, steps: [] });
    // Down through the buckets to the first hundred items.
    const tree = (name) => () =>
      timed(async () => {
        let nodes = await values.children(ref(name));
        while (nodes[0].kind === 'bucket') nodes = await values.children(nodes[0].ref);
        assert.equal(nodes.length, 100);
      });
    const table = (name) => () =>
      timed(async () => {
        await values.picture(ref(name));
        assert.equal((await values.rows(ref(name), { start: 0, count: 100 })).rows.length, 100);
      });
    const inWorker = (code) => async () => {
      const text = `time(() => ${code})`;
      return Number(
        (await repl.evaluate({ file, text, selection: { start: 0, end: text.length } })).value,
      );
    };
    try {
      await repl.evaluate({ file, text: TEXT });
      const samples = await inTurns(30, {
        smallTree: tree('small'),
        largeTree: tree('large'),
        smallTable: table('small'),
        largeTable: table('large'),
        grep: inWorker('gloss.grep(searched, "n19999")'),
        stringify: inWorker('JSON.stringify(searched)'),
      });
      return [
        {
          figure: 'first page of an array of 10⁶',
          gloss: samples.largeTree,
          against: 'one of 10³',
          peer: samples.smallTree,
          target: 2,
        },
        {
          figure: 'first page of a table of 10⁶',
          gloss: samples.largeTable,
          against: 'one of 10³',
          peer: samples.smallTable,
          target: 2,
        },
        {
          figure: 'search of 10⁵ properties',
          gloss: samples.grep,
          against: 'JSON.stringify',
          peer: samples.stringify,
          target: 10,
        },
      ];
    } finally {
      await repl.close();
    }
  });
