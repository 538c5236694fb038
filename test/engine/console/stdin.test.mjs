import assert from 'node:assert/strict';
import { play, soon } from '../../support/play.mjs';

const ASKS = `import { createInterface } from 'node:readline/promises';
const rl = createInterface({ input: process.stdin, output: process.stdout });
// @stdin "Ada"
const name = await rl.question('Name? ');
await new Promise((resolve) => setTimeout(resolve, 20));
// @stdin '36'
const age = +(await rl.question('Age? '));
rl.close();
`;

describe('standard input', () => {
  play('gives each question its scripted answer, run after run', async ({ run, output, value }) => {
    for (let time = 0; time < 2; time++)
      assert.equal((await run(`${ASKS}[name, age]`)).value, "[ 'Ada', 36 ]");
    assert.equal(output(), 'Name? Ada\nAge? 36\n'.repeat(2));
    await value(ASKS.replace('const age', '‸const age'), '36', 'other.ts');
  });

  for (const [way, code] of Object.entries({
    'a whole read': 'fs.readFileSync(0, "utf8")',
    'a read of /dev/stdin': 'String(fs.readFileSync("/dev/stdin"))',
    'reads of a byte':
      'let all = ""; for (const byte = Buffer.alloc(1); fs.readSync(0, byte, 0, 1); ) all += byte; all',
    events:
      'await new Promise((done) => { let all = ""; process.stdin.on("data", (data) => all += data).on("end", () => done(all)) })',
    iteration: 'let all = ""; for await (const data of process.stdin) all += data; all',
    lines:
      'let all = ""; for await (const line of readline.createInterface({ input: process.stdin })) all += line + "\\n"; all',
  })) {
    play(`reaches ${way}, scripted or typed`, async ({ repl, run }) => {
      const wanted = `'a "b"\\nc\\nd e\\n'`;
      const scripted = await run(`// @stdin "a \\"b\\"" "c"\n// @stdin d e\n${code}`);
      assert.equal(scripted.value, wanted, scripted.error?.text);
      const typed = ['a "b"\n', 'c\n', 'd e\n'];
      repl.askWith(async () => typed.shift());
      assert.equal((await run(code)).value, wanted);
    });
  }

  play('is the same in live mode after each edit, and never asks there', async ({ repl, type }) => {
    repl.askWith(() => assert.fail('It asked'));
    assert.equal((await type(`${ASKS}name`)).value, "'Ada'");
    assert.equal((await type(`${ASKS.replace('Age?', 'Years?')}age`)).value, '36');
    assert.deepEqual((await type(`${ASKS.replace('Age?', 'Years?')}age // a comment`)).ran, []);
    assert.equal((await type(`${ASKS.replace('36', '37')}age`)).value, '37');
    assert.equal((await type('fs.readFileSync(0, "utf8")')).value, "''");
  });

  play(
    'asks only when the program does, with its prompt, and withdraws on an interrupt',
    async ({ repl, value, select }) => {
      const questions = [];
      repl.askWith(
        (prompt, signal) => new Promise((answer) => questions.push({ prompt, signal, answer })),
      );
      await value(
        'const rl = readline.promises.createInterface({ input: process.stdin, output: process.stdout }); await timers.promises.setTimeout(80, 1)',
        '1',
      );
      assert.equal(questions.length, 0);
      const asking = select('console.log("Hello"); await rl.question("Name? ")');
      await soon(() => assert.equal(questions[0]?.prompt, 'Name? '));
      questions[0].answer('Ada\n');
      assert.equal((await asking).value, "'Ada'");
      const again = select('await rl.question("Age? ")');
      await soon(() => assert.equal(questions[1]?.prompt, 'Age? '));
      await repl.interrupt();
      assert.deepEqual([(await again).status, questions[1].signal.aborted], ['interrupted', true]);
      const third = select('await rl.question("Town? ")');
      await soon(() => assert.equal(questions[2]?.prompt, 'Town? '));
      questions[2].answer('Leeds\n');
      assert.equal((await third).value, "'Leeds'");
    },
  );
});
