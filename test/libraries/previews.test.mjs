import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { makeFolder } from '../support/folders.mjs';
import { openPlayer } from '../support/play.mjs';

/** Each package, its version, and an object of it. `m` is its namespace. */
const OBJECTS = [
  ['decimal.js', '10.6.0', "new m.default('19.99')"],
  ['big.js', '7.0.1', "new m.default('1.5')"],
  ['bignumber.js', '11.1.5', "new m.default('1e30')"],
  ['bn.js', '5.2.5', 'new m.default(255)'],
  ['fraction.js', '5.3.4', 'new m.default(1, 3)'],
  [
    'mongoose',
    '9.13.6',
    "new (m.default.model('Cat', new m.default.Schema({ name: String, tags: [String], at: { x: Number } })))({ _id: '65f0c0ffee0000000000abcd', name: 'Tom', tags: ['a'], at: { x: 1 } })",
  ],
  ['luxon', '3.7.2', '[m.DateTime.utc(2024, 3, 5), m.Duration.fromObject({ hours: 2 })]'],
  ['moment', '2.31.0', "m.default.utc('2024-03-05')"],
  ['dayjs', '1.11.23', "m.default('2024-03-05')"],
  ['@js-temporal/polyfill', '0.5.1', "m.Temporal.PlainDate.from('2024-03-05')"],
  ['immutable', '5.2.1', '[m.Map({ a: 1 }), m.List([1])]'],
  ['effect', '4.2.1', '[m.Option.some(1), m.Chunk.make(1, 2), m.Duration.seconds(2)]'],
  ['lru-cache', '11.6.6', 'new m.LRUCache({ max: 2 })'],
  ['mnemonist', '0.40.8', 'm.Queue.from([1, 2])'],
  ['semver', '7.8.6', "m.default.parse('1.2.3')"],
  ['node-fetch', '3.3.2', "new m.Headers({ a: 'b' })"],
  ['axios', '1.22.0', "new m.AxiosHeaders({ a: 'b' })"],
  ['koa', '3.3.0', 'new m.default()'],
  ['mobx', '7.1.8', 'm.observable.box(1)'],
  ['rxjs', '7.8.2', 'new m.BehaviorSubject(1)'],
  ['yaml', '2.9.1', "m.parseDocument('a: 1').contents.items[0].key"],
  ['vinyl', '3.0.1', "new m.default({ path: '/a/b.js', cwd: '/a', contents: Buffer.from('hi') })"],
  ['ml-matrix', '6.15.1', 'new m.Matrix([[1, 2], [3, 4]])'],
  ['ipaddr.js', '2.5.0', "m.default.parse('10.0.0.1')"],
  ['long', '5.3.2', 'm.default.fromNumber(5)'],
  ['lodash', '4.18.1', 'm.default([1, 2])'],
  ['neverthrow', '8.2.0', 'm.ok(1)'],
  ['graphology', '0.26.0', 'new m.default()'],
  ['graphql', '16.15.0', "new m.GraphQLList(m.GraphQLInt).toString() && new m.Source('{ a }')"],
  ['undici', '7.30.5', "new m.Headers({ a: 'b' })"],
  ['zod', '4.6.7', "m.z.string().safeParse('a')"],
  ['whatwg-url', '16.0.1', "new m.URLSearchParams('a=1')"],
];

const unbroken = (text) => text.replace(/\s+/g, ' ');

describe("a package's object", () => {
  let player;
  before(async function () {
    this.timeout(600_000);
    const versions = Object.fromEntries(OBJECTS.map(([name, version]) => [name, version]));
    const installed = path.join(await cachedPackages('printed', versions), 'node_modules');
    const root = makeFolder();
    fs.symlinkSync(installed, path.join(root, 'node_modules'), 'junction');
    player = openPlayer({ root, file: 'main.mjs' });
  });
  after(() => player.close());

  const lastNote = () => player.repl.notes(player.at()).at(-1);

  async function byNode(depth) {
    const before = player.output().length;
    await player.select(
      `process.stdout.write(util.inspect(it, { depth: ${depth}, breakLength: Infinity, compact: true }))`,
    );
    return unbroken(player.output().slice(before));
  }

  for (const [name, , code] of OBJECTS)
    it(`shows as Node prints it: ${name}`, async () => {
      await player.select(`import * as m from '${name}'`);
      const { value, error } = await player.select(`const it = ${code}`);
      assert.equal(error?.text, undefined);
      const hover = await player.repl.detail(lastNote().id);
      assert.equal(unbroken(hover.text), await byNode(6));
      const expected = await byNode(2);
      if (expected.length <= 120) assert.equal(unbroken(value), expected);
    });

  it('opens as it shows, with its insides one level down', async () => {
    await player.select(
      `import mongoose from 'mongoose';\nnew (mongoose.model('Dog', new mongoose.Schema({ tags: [String] }, { _id: false })))({ tags: ['a'] })`,
    );
    const { values } = player.repl;
    const [tags, insides, ...rest] = await values.children(await values.ofNote(lastNote().id));
    assert.deepEqual(
      [tags.name, tags.preview, insides.name, rest],
      ['tags', "[ 'a' ]", '[[Insides]]', []],
    );
    assert.equal((await values.children(tags.ref))[0].preview, "'a'");
    assert.ok((await values.children(insides.ref)).some(({ name }) => name === '_doc'));
  });

  it("says what a validator's error has found", async () => {
    await player.select(
      `import { z } from 'zod';\nz.object({ age: z.number() }).parse({ age: '4' })`,
    );
    const { text, error } = lastNote();
    assert.equal(text, 'ZodError: age: Invalid input: expected number, received string');
    assert.match(error.properties.join(), /^issues: \[[^]*'invalid_type'/);
  });
});
