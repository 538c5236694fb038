// Generates programs, and edits to them, that put live mode's bookkeeping under strain.
import fc from 'fast-check';

/** The module that the programs import. */
export const STORE = `
export let total = 0;
export const items = [];
export const bump = (by) => (total += by);
export const ticket = (() => { let n = 0; return () => ++n })();
`;

// In a template, A and B are lists, O and P objects, N and M numbers, F a function, C a counter,
// I an iterator and K a small number.
const DECLARATIONS = {
  A: [
    '[K, K]',
    '[...B]',
    'B',
    'B.map((x) => x + N)',
    'O.list',
    'await wait(K, [K])',
    'store.items',
    'Object.freeze([K])',
    'C.seen()',
  ],
  O: [
    '{ n: K, list: [K] }',
    '{ n: N, list: A }',
    'P',
    '{ ...P }',
    'new Box(K)',
    'Object.create(P)',
    '{ n: K, list: [], get double() { return this.n * 2 } }',
  ],
  N: [
    'K',
    'M + K',
    'A.length',
    'O.n',
    'F(K)',
    'C.next()',
    'await K',
    'I.next().value ?? 0',
    'store.bump(K)',
    'store.ticket()',
  ],
  F: [
    '(x) => x + K',
    '(x) => x + N',
    '(x) => A.push(x)',
    '(x) => (N += x)',
    '((o) => (x) => (o.n += x))(O)',
    '(x) => {\n  const y = x * K;\n  console.log("f", y);\n  return y;\n}',
    'A.push.bind(A)',
    'hoisted',
  ],
  C: ['counter(K)', 'new Secret(K)', 'counter(N, A)'],
  I: ['A.values()', 'count(K)', 'new Set([K, K]).values()'],
};

const ACTIONS = [
  'A.push(K)',
  'A.pop()',
  'A.reverse()',
  'A[0] = N',
  'A.length = K',
  'O.n += K',
  'O.list = A',
  'O.list.push(N)',
  'delete O.n',
  'O.extra = P',
  'Object.freeze(O)',
  'N += K',
  'N++',
  '[N, M] = [M, N]',
  'A = B',
  'F(K)',
  'F.calls = (F.calls ?? 0) + K',
  'C.next()',
  'C.seen().push(K)',
  'I.next()',
  'A',
  'O',
  '[N, M]',
  'A.length + K',
  'JSON.stringify([A, O.n])',
  'typeof N',
  'console.log(A, N)',
  'F.calls',
  'C.seen()',
  'globalThis.g = A',
  'globalThis.h = (globalThis.h ?? 0) + K',
  '[typeof g, globalThis.h]',
  'g.push(K)',
  'delete globalThis.g',
  'Array.prototype.sum = K',
  '[].sum',
  'Box.made',
  'Box.prototype.tag = K',
  'O.tag',
  'registry.set(K, O)',
  'registry.get(K)',
  'registry.size',
  'bytes[K % 4] += N',
  'bytes.subarray(1)[0] = K',
  'bytes',
  'store.bump(K)',
  'store.items.push(K)',
  '[store.total, store.items]',
  'store.ticket()',
  'for (const x of [K, K]) {\n  N += x;\n}',
  'if (N > K) A.push(N)',
  'try { A.push(K) } catch { N = -1 }',
  'if (N === K) throw new Error("at " + N)',
  'O.missing.deeper',
  'await wait(K)',
  'await null',
  'await (async () => { await 0; A.push(K) })()',
  'void Promise.resolve().then(() => { N += K }).catch(() => {})',
  'void (async (list) => { await 0; await 0; list.push(K) })(A).catch(() => {})',
  'queueMicrotask(() => console.log("later", typeof N))',
  'function hoisted(x) { return x * K }',
  'function hoisted(x) { return A.length + x }',
  'var v = K',
  'typeof v',
];

/** Among all the actions, two callbacks and an error seldom meet. */
export const MIXES = {
  everything: ACTIONS,
  callbacks: ACTIONS.filter((each) =>
    /await|void|queue|throw|missing|^N|^A\.push|^A$|^\[N, M]$/.test(each),
  ),
};

const PRELUDE = `import * as store from './store.mjs';
const wait = (turns, value) => new Promise((done) => setImmediate(done, value));
function counter(n, seen = []) {
  return { next: () => (seen.push(n), n++), seen: () => seen };
}
function* count(n) { for (;;) yield n++ }
class Box { static made = 0; list = []; constructor(n) { this.n = n; Box.made++ } }
class Secret { #n; #seen = []; constructor(n) { this.#n = n } next() { return this.#n++ } seen() { return this.#seen } }
const registry = new Map(), bytes = new Uint8Array(4);`;

const NAMES = {
  A: ['a', 'b'],
  O: ['o', 'p'],
  N: ['n', 'm'],
  F: ['f', 'e'],
  C: ['c', 'd'],
  I: ['i'],
};
const KIND = {
  ...Object.fromEntries(Object.keys(NAMES).map((kind) => [kind, kind])),
  B: 'A',
  P: 'O',
  M: 'N',
};

const START = [
  'let a = [1, 2];',
  'const b = [3];',
  'let n = 1;',
  'let m = 2;',
  'const o = { n: 1, list: a };',
  'const p = new Box(2);',
  'function hoisted(x) { return x }',
  'const f = (x) => x + n;',
  'const e = (x) => b.push(x);',
  'const c = counter(0);',
  'const d = new Secret(5);',
  'const i = count(1);',
];

function fill(template, picks) {
  let at = 0;
  const next = (length) => picks[at++ % picks.length] % length;
  return template.replace(/\b[ABOPNMFCIK]\b/g, (letter) =>
    letter === 'K' ? String(next(5)) : NAMES[KIND[letter]][next(NAMES[KIND[letter]].length)],
  );
}

const picks = fc.array(fc.nat(59), { minLength: 6, maxLength: 6 });
const edit = fc.record({
  kind: fc.constantFrom(
    'add',
    'add',
    'add',
    'add',
    'replace',
    'redefine',
    'redefine',
    'tweak',
    'tweak',
    'delete',
    'move',
    'layout',
    'undo',
    'break',
  ),
  at: fc.nat(),
  to: fc.nat(),
  template: fc.nat(),
  picks,
});

export const editSequences = (length) => fc.array(edit, { minLength: length, maxLength: length });

function applyEdit(lines, { kind, at, to, template, picks: chosen }, actions) {
  const index = at % lines.length;
  // Most statements go below the declarations, where a run gets past them.
  const below = at % 8 ? Math.min(lines.length, START.length) : 0;
  const place = below + (to % (lines.length - below + 1));
  const action = fill(actions[template % actions.length], chosen)
    .replace(/[^}]$/, '$&;')
    .replace(/^(\w+\.|\[|void).*\}$/s, '$&;');
  const [, keyword, name] = /^(let|const) (\w)\b/.exec(lines[index]) ?? [];
  if (kind === 'add') return lines.toSpliced(place, 0, action);
  if (kind === 'tweak')
    return lines.with(index, lines[index].replace(/\b\d\b(?!.*\b\d\b)/s, String(to % 5)));
  if (kind === 'layout')
    return lines.with(
      index,
      `${lines[index].replace(/\(|= /, '$&\n  ')} // ${to % 9}`.replace(/ \/\/ \d( \/\/)/, '$1'),
    );
  if (kind === 'redefine' && name) {
    const choices = DECLARATIONS[Object.keys(NAMES).find((each) => NAMES[each].includes(name))];
    return lines.with(
      index,
      `${keyword} ${name} = ${fill(choices[template % choices.length], chosen)};`,
    );
  }
  // Without its declarations a program soon does nothing but fail.
  if (name && at % 7) return lines.toSpliced(place, 0, action);
  if (kind === 'move') return lines.toSpliced(index, 1).toSpliced(place, 0, lines[index]);
  return kind === 'delete' ? lines.toSpliced(index, 1) : lines.with(index, action);
}

/** Yields each version of the program. Tell it whether one failed, and it will mostly step back. */
export function* versionsOf(edits, actions) {
  const history = [START];
  const textOf = (lines) => `${PRELUDE}\n${lines.join('\n')}\n`;
  let hasFailed = yield textOf(START);
  for (const each of edits) {
    if (each.kind === 'break') yield `${textOf(history.at(-1))}a.push(`;
    if ((each.kind === 'undo' || (hasFailed && each.to % 4)) && history.length > 1) history.pop();
    else history.push(applyEdit(history.at(-1), each, actions));
    hasFailed = yield textOf(history.at(-1));
  }
}
