// Every change that is offered must give the wanted value when Node itself runs the changed program.
import assert from 'node:assert/strict';
import vm from 'node:vm';
import fc from 'fast-check';
import { applied, offersFor } from '../../support/editing.mjs';
import { sharedPlayer } from '../../support/play.mjs';

const seed = Number(process.env.GLOSS_TEST_SEED ?? 2026);
const numRuns = Number(process.env.GLOSS_TEST_OFFERS ?? 20);

const number = fc.integer({ min: -9, max: 20 }).map(String);
const word = fc.constantFrom('tea', 'a b', "it's", '`$', '').map((text) => JSON.stringify(text));
const shaped = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));

const expressions = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(number, fc.constantFrom('n', 'box.size', 'list[1]', 'total')),
    shaped(
      (a, sign, b) => `(${a} ${sign} ${b})`,
      tie('number'),
      fc.constantFrom('+', '-', '*'),
      tie('number'),
    ),
    shaped((a) => `scale(${a})`, tie('number')),
    shaped(
      (a, b, c, d) => `(${a} < ${b} ? ${c} : ${d})`,
      tie('number'),
      number,
      tie('number'),
      number,
    ),
  ),
  text: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(word, fc.constantFrom('name', 'box.label')),
    shaped((a, b) => `\`<\${${a}}: \${${b}}>\``, tie('text'), tie('number')),
    shaped((a, b) => `(${a} + ${b})`, tie('text'), tie('text')),
  ),
}));
const result = fc.oneof(
  expressions.number,
  expressions.text,
  shaped((a) => `list.map((each) => each + ${a})`, expressions.number),
  shaped((a, b) => `({ count: ${a}, title: ${b}, list })`, expressions.number, expressions.text),
);
const program = shaped(
  (numbers, words, last) => `const n = ${numbers[0]}, name = ${words[0]}; // kept
const box = { size: ${numbers[1]}, label: ${words[1]} };
const list = [${numbers[2]}, ${numbers[3]}];
const alias = list;
alias.push(${numbers[4]});
let total = 0;
for (const each of list) total += each;
function scale(x) { return x * ${numbers[5]} + n; }
${last};`,
  fc.array(number, { minLength: 6, maxLength: 6 }),
  fc.tuple(word, word),
  result,
);

const jsonOf = (text) => JSON.stringify(vm.runInNewContext(text));

/** The program with one of its literals changed, so that there is a change to be found. */
function variant(text, choice) {
  const literals = [...text.matchAll(/(?<![\w[])\d+|"[^"]*"/g)];
  const { index, 0: old } = literals[choice % literals.length];
  return (
    text.slice(0, index) +
    (old.startsWith('"') ? '"new \'one\'"' : Number(old) + 3) +
    text.slice(index + old.length)
  );
}

describe('an offered change', () => {
  const player = sharedPlayer();

  it(`gives the wanted value (seed ${seed})`, async () => {
    const unanswered = [];
    const property = fc.asyncProperty(program, fc.nat(), async (text, choice) => {
      const wanted = Array.from({ length: 12 }, (_, more) =>
        jsonOf(variant(text, choice + more)),
      ).find((each) => each !== jsonOf(text));
      fc.pre(wanted !== undefined);
      const offers = await offersFor(player, text, wanted, { file: player.fresh('js') }).catch(
        (error) => {
          assert.match(error.message, /^No change/);
          unanswered.push(`${text} → ${wanted}`);
          return [];
        },
      );
      for (const edits of offers) {
        assert.equal(jsonOf(applied(text, edits)), wanted, applied(text, edits));
        assert.match(applied(text, edits), /; \/\/ kept\n/);
      }
    });
    await fc.assert(property, { seed, numRuns, endOnFailure: true });
    assert.ok(
      unanswered.length <= 0.1 * numRuns,
      `These had no offer:\n${unanswered.join('\n\n')}`,
    );
  }).timeout(10_000 * numRuns);
});
