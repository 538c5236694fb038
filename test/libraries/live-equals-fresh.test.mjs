// After every edit of a program with real packages, files and a server, the notes are a new process's.
//
// A long run: GLOSS_TEST_EDITS=1000 npx mocha test/libraries/live-equals-fresh.test.mjs
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { openIn } from '../support/real-projects.mjs';

const EDITS = Number(process.env.GLOSS_TEST_EDITS ?? 60);
const SEED = Number(process.env.GLOSS_TEST_SEED ?? 4);
const PER_PROGRAM = 20;

const PRELUDE = `import _ from 'lodash'; import Decimal from 'decimal.js'; import { z } from 'zod';
import { BehaviorSubject } from 'rxjs'; import express from 'express';
import fs from 'node:fs'; import os from 'node:os';
const list = [3, 1];
const subject = new BehaviorSubject(0);
const dir = fs.mkdtempSync(os.tmpdir() + '/gloss-test-');
fs.writeFileSync('out', '');
const app = express().use((request, response) => response.json(list.push(request.url.length)));
const server = await new Promise((ok) => { const s = app.listen(0, '127.0.0.1', () => ok(s)) });
const ask = async (path) => (await fetch('http://127.0.0.1:' + server.address().port + path, { method: 'POST' })).json();`;
const FIRST_LINE = PRELUDE.split('\n').length + 1;

/** K is a small number. */
const ACTIONS = [
  'list.push(K)',
  'list.join()',
  '_.pull(list, K).length',
  '_.uniqueId(K)',
  'void _.mixin({ k: () => K })',
  '_.k?.()',
  'void Decimal.set({ precision: K + 1 })',
  'Decimal.div(list.length, 7).toString()',
  'void z.config({ customError: () => "K" })',
  'z.string().safeParse(K).error.issues[0].message',
  'subject.next(subject.value + K)',
  'void subject.subscribe((n) => list.push(n + K))',
  'subject.value',
  'fs.writeFileSync(dir + "/K", list.join())',
  'fs.readdirSync(dir).join()',
  'fs.appendFileSync("out", "K")',
  'fs.readFileSync("out", "utf8")',
  'list.push(+fs.readFileSync("in", "utf8"))',
  'await ask("/".repeat(K + 1))',
  'process.argv.push("K")',
  'process.env.STEP = (process.env.STEP ?? "") + K',
];

const edit = fc.record({
  kind: fc.constantFrom('add', 'add', 'add', 'tweak', 'delete', 'move', 'input'),
  action: fc.constantFrom(...ACTIONS),
  at: fc.nat(59),
  to: fc.nat(59),
});

function apply(lines, { kind, action, at, to }) {
  const [index, place] = [at % lines.length, to % (lines.length + 1)];
  if (kind === 'add' || !lines.length) return lines.toSpliced(place, 0, [action, at % 5]);
  if (kind === 'tweak') return lines.with(index, [lines[index][0], to % 5]);
  if (kind === 'move') return lines.toSpliced(index, 1).toSpliced(place, 0, lines[index]);
  return kind === 'delete' ? lines.toSpliced(index, 1) : lines;
}

async function notesOf(player, text) {
  assert.equal((await player.type(text)).error?.text, undefined, text);
  return Object.entries(player.margin()).filter(([line]) => line >= FIRST_LINE);
}

describe('live mode', () => {
  it(`equals a new process after each of ${EDITS} edits with packages, files and a server`, async function () {
    this.timeout(600_000 + EDITS * 3000);
    const options = { file: 'main.mjs', files: { in: '0' } };
    const [live, fresh] = [await openIn('libraries', options), await openIn('libraries', options)];
    let marked = 0;
    async function check(edits) {
      let lines = [];
      let previous = '';
      for (const each of edits) {
        if (each.kind === 'input')
          for (const { write } of [live, fresh]) write({ in: `${each.to}` });
        lines = apply(lines, each);
        const text = [PRELUDE, ...lines.map(([action, k]) => `${action.replace('K', k)};`)].join(
          '\n',
        );
        fresh.repl.endLive(fresh.at());
        await fresh.repl.restart();
        const [actual, expected] = await Promise.all([notesOf(live, text), notesOf(fresh, text)]);
        const isMarked = ([, note]) => note.startsWith('~');
        if (actual.some(isMarked)) marked++;
        const unmarked = (_, index) => !actual[index] || !isMarked(actual[index]);
        assert.deepEqual(
          actual.filter(unmarked),
          expected.filter(unmarked),
          `From:\n${previous}\nTo:\n${text}\n${JSON.stringify([actual, expected])}`,
        );
        previous = text;
      }
    }
    try {
      const edits = fc.array(edit, { minLength: PER_PROGRAM, maxLength: PER_PROGRAM });
      const runs = { seed: SEED, numRuns: Math.ceil(EDITS / PER_PROGRAM), endOnFailure: true };
      await fc.assert(fc.asyncProperty(edits, check), runs);
      assert.ok(marked <= EDITS / 50, `${marked} edits left a stale mark`);
    } finally {
      await Promise.all([live.close(), fresh.close()]);
    }
  });
});
