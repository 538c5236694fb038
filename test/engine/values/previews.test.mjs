import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sharedPlayer } from '../../support/play.mjs';

describe('a preview', () => {
  const player = sharedPlayer({ file: 'values.js' });

  async function assertLikeInspect(code, compact = 3) {
    const { value, error } = await player.select(`const it = (${code})`);
    assert.equal(error?.text, undefined);
    const before = player.output().length;
    await player.select(
      `process.stdout.write(util.inspect(it, { breakLength: Infinity, compact: ${compact} }))`,
    );
    const expected = player.output().slice(before);
    if (expected.length <= 120) assert.equal(value, expected);
    else assert.ok(value.length <= 120 && /…|\.\.\. \d+ more/.test(value), value);
  }

  for (const code of [
    '[-0, 1n, NaN, undefined, null]',
    '[Symbol("s"), "it\'s", "a\\nb", "é\\u0001"]',
    '[1, , , 4, ...Array(0)]',
    'Object.assign([1], { extra: 2 })',
    'new Array(1e9)',
    '{ a: { b: { c: { d: 1 }, e: [1], f: {} } }, "x-y": 1, 2: 0 }',
    '[new Map([[{ k: 1 }, new Set([1])]]), new Map(), new WeakSet()]',
    '[function f() {}, () => {}, async function g() {}, class A extends Map {}, Object.assign(function h() {}, { a: 1 })]',
    '[new Date(0), new Date(NaN), /a\\/b/giu, Object(1), Object("ab")]',
    '[new Uint8Array(2), Buffer.from("hi"), new Float64Array(0)]',
    '[Object.create(null), new (class P { x = 1 })(), new (class Q extends Array {})(1), Math]',
    '{ get a() { return 1 }, set b(_) {}, get c() { return 1 }, set c(_) {} }',
    '[Promise.resolve({ a: 1 }), new Promise(() => {})]',
    '[(function* () {})(), new Set([1]).values(), [].values(), (function () { return arguments })(1)]',
    '(() => { const a = { list: [] }; a.list.push(a); return a })()',
    '[new URLSearchParams("a=1"), new (class D { [util.inspect.custom]() { return "D(1.5)" } })()]',
  ]) {
    it(`reads like util.inspect: ${code}`, () => assertLikeInspect(code));
  }

  it('reads like util.inspect for any JSON', () =>
    fc.assert(
      fc.asyncProperty(fc.json({ maxDepth: 4, stringUnit: 'grapheme' }), (json) =>
        assertLikeInspect(`JSON.parse(${JSON.stringify(json)})`, true),
      ),
      { seed: 2, numRuns: 150 },
    ));

  it('says what it left out', async () => {
    await player.value('Array(1e6).fill(7)', /^\[ 7, 7, .* \.\.\. 9999\d\d more items \]$/);
    await player.value('"x".repeat(1000)', /^'x+'\.\.\. 9\d\d more characters$/);
  });

  it('shows an error without its stack', async () => {
    await player.value(
      'Object.assign(new TypeError("no"), { code: 1 })',
      'TypeError: no { code: 1 }',
    );
    await player.value('[new DOMException("gone", "AbortError")]', '[ [AbortError: gone] ]');
  });

  it('runs none of the program that could change anything', async () => {
    await player.select('let hits = 0; const hit = () => { hits++ }');
    await player.value(
      'new Proxy(new Proxy([1], new Proxy({}, { get: hit })), { get: hit })',
      '[ 1 ]',
    );
    await player.value('({ get [Symbol.toStringTag]() { hit() } })', /\[Getter\]/);
    await player.value('Object.create(new Proxy({}, new Proxy({}, { get: hit })))', '{}');
    await player.value('new (class A { static get name() { hit() } })()', '{}');
    await player.value('new (class A extends Error { get message() { hit() } })()', 'Error');
    await player.value(
      'new (class M extends Map { get size() { hit() } entries() { hit() } })()',
      'M(0) {}',
    );
    await player.value(
      'new (class P extends Promise { then() { hit() } })(() => {})',
      'P { <pending> }',
    );
    await player.value(
      'new (class C { a = 1; [util.inspect.custom]() { hit(); return "c" } })()',
      'C { a: 1 }',
    );
    await player.value(
      '{ const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); proxy }',
      /Revoked Proxy/,
    );
    await player.value('hits', '0');
  });
});
