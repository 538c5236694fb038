import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

/** `N` is 1 and then 2, in the text and in the value. */
const follows = (title, text, value, options = {}) =>
  play(title, options, async ({ type, margin }) => {
    for (const n of [1, 2, 1]) {
      const run = await type(text.replace(/\bN\b/, n));
      assert.equal(run.error?.text ?? run.value, value.replace(/\bN\b/, n));
      assert.doesNotMatch(JSON.stringify(margin()), /"~/);
    }
  });

const packageOf = (code, manifest) => ({
  'node_modules/p/package.json': { name: 'p', ...manifest },
  'node_modules/p/index.js': code,
});

describe('live mode takes back what a statement did to', () => {
  follows('the arguments', `process.argv.push('N');\nprocess.argv.slice(2)`, "[ 'N' ]");
  follows('the working folder', `process.chdir('N');\nprocess.cwd().slice(-1)`, "'N'", {
    files: { '1/a': '', '2/a': '' },
  });
  follows(
    'the listeners of the process',
    `process.on('x', () => N);\nprocess.listeners('x').map((f) => f())`,
    '[ N ]',
  );
  follows(
    'a fixed property of a built-in',
    `Object.defineProperty(Array.prototype, 'n', { value: N });\n[].n`,
    'N',
  );
  follows('imported JSON', `import data from './d.json';\ndata.push(N);\ndata`, '[ N ]', {
    files: { 'd.json': '[]' },
  });
  follows('a CommonJS module', `require('./l.cjs').push(N);\nrequire('./l.cjs')`, '[ N ]', {
    files: { 'l.cjs': 'module.exports = []' },
  });
  const counter = `import { add } from 'p';\nadd(N);\nadd(0)`;
  follows('a CommonJS package', counter, 'N', {
    files: packageOf('let n = 0; exports.add = (k) => (n += k)'),
  });
  follows('an ES package', counter, 'N', {
    files: packageOf('let n = 0; export const add = (k) => (n += k)', { type: 'module' }),
  });

  const patches = (code) => ({ files: packageOf(`let n = 0; ${code}`) });
  follows(
    'a package, through a built-in that it replaced',
    `import 'p';\nMath.random() * N`,
    'N',
    patches('Math.random = () => ++n'),
  );
  follows(
    'a package, through what it put on a prototype',
    `import 'p';\nfunction next() { return 'a'.next }\nnext() * N`,
    'N',
    patches(
      'Object.defineProperty(String.prototype, "next", { get: () => ++n, configurable: true })',
    ),
  );
  follows(
    'a closure on a prototype',
    `{ let n = 0; String.prototype.next = () => ++n }\n'a'.next() * N`,
    'N',
  );
  for (const way of ['[].__proto__', 'Object.getPrototypeOf([])', '[].constructor.prototype'])
    follows(`a prototype: ${way}`, `void (${way}.n = ([].n ?? 0) + N);\n[].n`, 'N');
  follows(
    'a prototype that has no name',
    `void ([].keys().__proto__.n = ([].keys().n ?? 0) + N);\n[].keys().n`,
    'N',
  );
  follows(
    'a named property of a long array',
    `const list = Array(5000).fill(0);\nlist.n = (list.n ?? 0) + N;\nlist.n`,
    'N',
  );
  const rows = (rare) =>
    `const rows = Array.from({ length: 50000 }, (_, at) => (at === 777 ? ${rare} : { v: at }));`;
  const closure = '{ let n = 0; return { get v() { return ++n } } }';
  for (const [kind, text, files] of [
    ['its own text', rows('{ n: 0, get v() { return ++this.n } }')],
    ['a function', `function make() ${closure}\n${rows('make()')}`],
    [
      'a module',
      `import make from './m';\n${rows('make()')}`,
      { 'm.ts': `export default () => ${closure}` },
    ],
    [
      'a package',
      `import make from 'p';\n${rows('make()')}`,
      packageOf(`module.exports = () => ${closure}`),
    ],
  ])
    follows(`one getter in large data, made by ${kind}`, `${text}\nrows[777].v * N`, 'N', {
      files,
    });
  follows('one iterator in large data', `${rows('[1].values()')}\n[...rows[777]][0] * N`, 'N');

  play(
    'a package, but not to what @once keeps',
    { files: packageOf('let n = 0; exports.next = () => ++n') },
    async ({ type }) => {
      const text = `import { next } from 'p';\n// @once\nconst first = (gloss.storage.runs = (gloss.storage.runs ?? 0) + 1);\n[first, next() * 1]`;
      await type(text);
      assert.equal((await type(text.replace('* 1', '* 5'))).value, '[ 1, 5 ]');
    },
  );

  play(
    'a package that two live files use',
    { files: packageOf('let n = 0; exports.add = (k) => (n += k)') },
    async ({ type }) => {
      const text = (n) => `import { add } from 'p';\nadd(10);\nadd(${n})`;
      for (const [n, name] of [
        [1, 'a.ts'],
        [2, 'b.ts'],
        [3, 'a.ts'],
        [4, 'b.ts'],
      ])
        assert.equal((await type(text(n), name)).value, String(10 + n));
    },
  );

  play(
    'a package, in restricted mode too',
    {
      restricted: true,
      files: packageOf('let n = 0; export const add = (k) => (n += k)', { type: 'module' }),
    },
    async ({ type }) => {
      for (const n of [1, 2]) assert.equal((await type(counter.replace('N', n))).value, String(n));
    },
  );
});

describe('a stopwatch in live mode', () => {
  const spin =
    'for (const end = process.hrtime.bigint() + BigInt(ms * 1e6); process.hrtime.bigint() < end; );';
  for (const now of ['Date.now()', 'performance.now()', '+new Date()'])
    play(`times the new code: ${now}`, async ({ type }) => {
      const text = (ms) =>
        `const ms = ${ms};\nconst start = ${now};\n${spin}\n${now} - start >= 299`;
      await type(text(1));
      assert.equal((await type(text(300))).value, 'true');
    });
});

describe("the console's timer in live mode", () => {
  play('never runs backwards', async ({ type, margin }) => {
    await type('console.time();');
    await type('console.time();\nconsole.timeEnd();');
    await type('console.time();\n1;\nconsole.timeEnd();');
    assert.match(margin()[3], /^default: \d/);
  });
});

describe('the time limit', () => {
  const slow = 'for (const end = Date.now() + 900; Date.now() < end; );\n';
  for (const [kind, code, manifest] of [
    ['CommonJS', 'exports.n = 1'],
    ['ES', 'export const n = 1', { type: 'module' }],
  ])
    play(
      `does not cut the loading of a package: ${kind}`,
      { liveTimeout: 300, files: packageOf(slow + code, manifest) },
      async ({ type }) => {
        assert.equal((await type(`import { n } from 'p';\nn`)).value, '1');
      },
    );

  play(
    'leaves a package loadable whose loading the user cut',
    { files: packageOf(`${slow}export const n = 1`, { type: 'module' }) },
    async ({ type, repl }) => {
      await type('0');
      setTimeout(() => repl.interrupt(), 400);
      await type(`import { n } from 'p';\nn`);
      assert.equal((await type(`import { n } from 'p';\nn + 1`)).value, '2');
    },
  );
});
