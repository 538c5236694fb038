import assert from 'node:assert/strict';
import { sharedPlayer } from '../../support/play.mjs';

describe('probes', () => {
  const player = sharedPlayer();
  const shows = (title, text, expected, { extensions = ['js', 'ts'], how = 'type' } = {}) =>
    it(title, async () => {
      for (const extension of extensions) {
        const name = player.fresh(extension);
        await player[how](text, name);
        await player.shows(expected, name);
        player.repl.endLive(player.at(name));
      }
    });

  shows(
    'show declarations, assignments and returns as they were',
    `function f(list) {
  const { length } = list, first = list[0];
  let copy = [...list];
  copy.push(0);
  copy[0] *= 2;
  copy.length--;
  return (
    copy
  );
}
for (const n of [1, 2])
  f([n]);`,
    {
      2: 'length = 1, first = 1; length = 1, first = 2 ×2',
      3: '[ 1 ], [ 2 ] ×2',
      5: '2, 4 ×2',
      6: '1, 1 ×2',
      9: '[ 2 ], [ 4 ] ×2',
      10: '[Function: f]',
      11: '1, 2 ×2',
    },
  );
  shows(
    'show the results of a named arrow, not of a callback',
    'const twice = (n) =>\n  n * 2;\n[1, 2].map((n) =>\n  twice(n),\n)',
    {
      2: '[Function: twice] | 2, 4 ×2',
      5: '[ 2, 4 ]',
    },
  );
  shows(
    'are bounded, and count all the same',
    'for (let i = 0; i < 1e6; i++) {\n  const n = i;\n  const o = [i];\n}',
    {
      2: /^0, 1, .*, …, 999999 ×1000000$/,
      3: /^\[ 0 \], \[ 1 \], .*, … ×1000000$/,
    },
  );
  shows(
    'find their lines through types',
    'class A<T> {\n  constructor(private n: number) {}\n  get(this: A<T>): number {\n    const v = (this as any).n! as number;\n    return <number>v + 1;\n  }\n}\nenum E { X }\nnew A(1).get()',
    {
      4: '1',
      5: '2',
      7: '[class A]',
      8: "{ '0': 'X', X: 0 }",
      9: '2',
    },
    { extensions: ['ts'] },
  );
  shows(
    'keep the order of late hits',
    'const say = (n) => { console.log(n) };\nvoid setTimeout(say, 1, "timer");\nsay("first");',
    {
      1: '[Function: say] | first, timer ×2',
      2: 'undefined',
    },
  );

  for (const how of ['type', 'run']) {
    shows(
      `are made by live comments (${how})`,
      `const k = 10;
[1, 2]
  .map((n) => n * 2) /*?*/
  .join(); //?
["a", "b"]; //? $.length + k
function f(n) {
  if (n > 1) { //?
    Math.abs(n); //? [$, n]
  }
  Math.sqrt(n); //?.
  void { n /*?*/ };
}
f(4); //? why not
null; //? $.x`,
      {
        1: '10',
        3: '[ 2, 4 ]',
        4: "'2,4'",
        5: '12',
        7: 'true',
        8: '[ 4, 4 ]',
        10: /^[\d.]+ (µs|ms)$/,
        11: '4',
        12: '[Function: f]',
        13: 'undefined',
        14: /^TypeError: Cannot read/,
      },
      { how },
    );
  }
  shows(
    'leave names, this and messages alone when made by comments',
    `const o = { n: 1, m() { return this.n } };
function f() { const g = () => {} /*?*/; return g.name }
[o /*?*/ .m(), f()];
try { [1].map(String) /*?*/ .nope() } catch (e) { e.message }
o.z?.x /*?*/ .y;
o /*?*/ .nope()`,
    {
      1: /n: 1/,
      2: /'g'/,
      3: /^\[ 1, 'g' \]/,
      4: "'[1].map(...).nope is not a function' | [ '1' ]",
      5: /^undefined \| .*optional chain/,
      6: /\| TypeError: o.nope is not a function$/,
    },
  );

  it('tell which lines ran', async () => {
    const name = player.fresh();
    const text =
      'function f(n: number) {\n  if (n > 5) return 1;\n  if (n < 0) {\n    return 2;\n  }\n  return n ? 3 : 4;\n}\nf(1);\nnull!.x;\nf(0);';
    const states = () =>
      player.repl.coverage(player.at(name)).map(({ line, state }) => `${line} ${state}`);
    await player.type(text, name);
    assert.deepEqual(states(), [
      '2 partial',
      '3 covered',
      '4 unreached',
      '6 partial',
      '8 covered',
      '9 failed',
      '10 unreached',
    ]);
    await player.type(text.replace('null!.x', 'f(9)').replace('f(1)', 'f(-1)'), name);
    assert.deepEqual(states(), [
      '2 covered',
      '3 covered',
      '4 covered',
      '6 partial',
      '8 covered',
      '9 covered',
      '10 covered',
    ]);
  });

  it('list their hits', async () => {
    const name = player.fresh();
    await player.type('for (let i = 0; i < 45; i++) {\n  const n = i;\n}', name);
    const { hits } = await player.repl.detail(player.repl.notes(player.at(name))[0].id);
    assert.deepEqual(
      [hits[0], hits[39], hits.at(-1)],
      [
        { index: 1, text: '0' },
        { index: 40, text: '39' },
        { index: 45, text: '44' },
      ],
    );
  });
});
