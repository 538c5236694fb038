// Objects in a recording, against deep copies that a plain run takes at the same moments.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { play, workerNode } from '../../support/play.mjs';

const SEED = Number(process.env.GLOSS_SEED ?? 19);
const PROGRAMS = Number(process.env.GLOSS_PROGRAMS ?? 8);
const STEPS = 60;

function randomFrom(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  return { below, oneOf: (items) => items[below(items.length)] };
}

/** `N` is a number, `I` an index, `K` a key, and `V` any value: a new object, or one that is shared. */
const CHANGES = `
  s.plain.K = V | delete s.plain.K | s.plain['K'] ??= V | s.plain.count++ | s.plain.count += N
  Object.assign(s.plain, { K: V, K: V }) | [s.plain.K, s.list[0]] = [V, V] | ({ a: s.plain.K } = { a: V })
  Reflect.set(s.plain, 'K', V) | Reflect.deleteProperty(s.plain, 'K') | s.plain = { ...s.plain, K: V }
  Object.defineProperty(s.plain, 'K', { value: V, enumerable: true, writable: true, configurable: true })
  s.deep.a.b.push(V) | s.deep.a.b = [V] | s.deep.a = { b: s.deep.a.b.slice(I) } | s.shared.K = N
  s.list.push(V, V) | s.list.push(...[V, V]) | s.list.pop() | s.list.shift() | s.list.unshift(V)
  s.list.splice(I, I, V) | s.list.reverse() | s.list.fill(V, I, I) | s.list.copyWithin(I, I)
  s.list[I] = V | s.list.length = I | delete s.list[I] | Array.prototype.push.call(s.list, V)
  s.list.push.apply(s.list, [V]) | s.list.forEach((_, at, all) => { if (at === I) all[at] = V })
  s.numbers.push(N) | s.numbers.sort() | s.numbers.sort((a, b) => b - a) | s.numbers[0] *= 2
  s.map.set('K', V) | s.map.set(N, V).set('K', V) | s.map.delete('K') | s.map.clear() | s.map.set(s.shared, N)
  s.set.add(V) | s.set.add(N).add(N) | s.set.delete(N) | s.set.clear() | s.set.forEach((each) => each === N && s.set.delete(each))
  s.bytes[I] = N * 40 | s.bytes[I]++ | s.bytes.fill(N, I) | s.bytes.set([N, N], I) | s.bytes.sort() | s.bytes.reverse()
  s.bytes.copyWithin(I, I) | s.floats[I] = N / 3 | s.floats.fill(N / 7, I, I)
  s.account.pay(N) | s.account.note(V) | s.account.limit = N | s.account = new Savings(N) | s.account.log.length = 0
  s.date.setUTCFullYear(2000 + N) | s.date.setTime(N * 1e9) | put(s.plain, 'K', V) | put(s.list, I, V)
  await later(() => s.list.push(V)) | await Promise.all([later(() => s.map.set('K', V)), later(() => s.plain.K = V)])
  s.plain.self = s.plain`
  .split(/ \| |\n/)
  .map((each) => each.trim())
  .filter(Boolean);

const VALUES = [
  'N',
  "'K'",
  'null',
  '{ K: N }',
  '[N, [N]]',
  's.shared',
  'new Set([N])',
  's.numbers',
];

function programOf({ below, oneOf }) {
  const fill = (text) =>
    text
      .replace(/\bV\b/g, () => oneOf(VALUES))
      .replace(/\bN\b/g, () => below(9))
      .replace(/\bI\b/g, () => below(4))
      .replace(/\bK\b/g, () => oneOf(['a', 'b', 'c', 'd']));
  const steps = Array.from({ length: STEPS }, () => {
    const change = `  ${fill(oneOf(CHANGES))};`;
    return below(5) ? change : `${change}\n  look(s);`;
  });
  return `class Account {
  balance = 0; log = [];
  pay(amount) { this.balance -= amount; this.log.push({ amount }) }
  note(given) { this.last = given }
  set limit(given) { this.limits = [given] }
}
class Savings extends Account { rate = 2; constructor(first) { super(); this.balance = first } }
function put(holder, key, value) { holder[key] = value }
const later = async (act) => { await null; act() };
async function main() {
  const s = { plain: { count: 0 }, deep: { a: { b: [] } }, shared: {}, list: [1, 2, 3], numbers: [3, 1, 2], map: new Map(),
    set: new Set(), bytes: new Uint8Array(6), floats: new Float64Array(4), account: new Account(), date: new Date(0) };
${steps.join('\n')}
  look(s);
}
await main();`;
}

/** Prints all that is in a value. It is given as text to both runs. */
function whole(value, around = []) {
  if (typeof value !== 'object' || !value) return `${typeof value} ${value}`;
  if (around.includes(value)) return `circular ${around.indexOf(value)}`;
  const inner = (each) => whole(each, [...around, value]);
  const items = value instanceof Map || value instanceof Set ? [...value].map(inner) : [];
  const own = Reflect.ownKeys(value).map((key) => `${key}: ${inner(value[key])}`);
  return `${value.constructor.name} ${value instanceof Date ? +value : ''}{${[...items, ...own]}}`;
}

function copiesOf(program) {
  const look = `import { inspect } from 'node:util'; ${whole}; const seen = [];
    const look = (s) => seen.push({ whole: whole(s), bytes: inspect(s.bytes, { breakLength: Infinity, compact: true }) });`;
  const input = `${look}\n${program}\nconsole.log(JSON.stringify(seen))`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return JSON.parse(execFileSync(workerNode, ['--input-type=module'], { input, env }));
}

describe('a recorded object', () => {
  play('is at every moment what a plain run had then', { file: 'main.mjs' }, async (player) => {
    const { recording, values } = player.repl;
    const random = randomFrom(SEED);
    for (let count = 0; count < PROGRAMS; count++) {
      const program = programOf(random);
      const copies = copiesOf(program);
      const run = await player.record(`function look(s) {}\n${whole}\n${program}`);
      assert.equal(run.status, 'ok', run.error?.text);
      const looks = (await recording.search('look')).calls.filter(({ name }) => name === 'look');
      assert.equal(looks.length, copies.length);
      // In no order, as a person goes back and forth.
      const order = looks.map((_, at) => [random.below(1000), at]).sort(([a], [b]) => a - b);
      for (const [, at] of order) {
        const message = `seed ${SEED}, program ${count}, look ${at + 1} of\n${program}`;
        const { ref } = await recording.evaluate(looks[at].call, 's');
        const shown = await values.text(ref, 'full');
        assert.doesNotMatch(shown, /may differ/, `${message}\n${shown}`);
        const printed = await recording.evaluate(looks[at].call, 'whole(s)');
        assert.equal(printed.remark, undefined, message);
        assert.equal(await values.text(printed.ref, 'text'), copies[at].whole, message);
        const bytes = (await values.children(ref)).find(({ name }) => name === 'bytes');
        assert.equal(bytes.preview, copies[at].bytes, message);
      }
    }
  });
});
