import assert from 'node:assert/strict';
import { cachedPackages } from '../../../scripts/cached-packages.mjs';
import { play, sharedPlayer } from '../../support/play.mjs';

const PACKAGE = {
  'node_modules/lib/package.json': { name: 'lib' },
  'node_modules/lib/README.md': '# lib\n\nDoes things.',
  'node_modules/lib/index.js':
    'exports.go=function(n){return n};exports.size=1;\n//# sourceMappingURL=index.js.map',
  'node_modules/lib/index.js.map': {
    version: 3,
    sources: ['go.ts'],
    names: [],
    mappings: 'AAEA,mBAAkB',
  },
  'node_modules/lib/go.ts': '\n/** Goes. */\nexport function go(n: number) {\n  return n;\n}\n',
};

describe('values', () => {
  const player = sharedPlayer({ files: PACKAGE });
  const rows = (nodes) => nodes.map(({ name, preview }) => `${name}: ${preview}`);

  /** Runs a text that declares `it`, and gives ways to look at that. */
  async function look(text) {
    const name = player.fresh();
    const file = player.at(name);
    assert.equal((await player.run(text, name)).error?.text, undefined);
    const { values } = player.repl;
    const ref = { file, root: { name: 'it' }, steps: [] };
    async function at(...names) {
      let node = await values.describe(ref);
      for (const each of names)
        node = (await values.children(node.ref)).find((child) => child.name === each);
      return node;
    }
    return {
      name,
      file,
      values,
      ref,
      at,
      under: async (...names) => rows(await values.children((await at(...names)).ref)),
    };
  }

  it('list a scope and its results', async () => {
    const { values, file } = await look(
      'const it = 1, b = Math.abs(-2);\nit + b;\nconsole.log([it]);',
    );
    assert.deepEqual(rows(await values.scope(file)), ['it: 1', 'b: 2']);
    assert.deepEqual(
      (await values.results(file)).map(({ line, name, preview }) => [line, name, preview]),
      [
        [1, '{ it, b }', '{ it: 1, b: 2 }'],
        [2, 'it + b', '3'],
        [3, 'log', '[ 1 ]'],
      ],
    );
  });

  it('show private fields, symbols, prototypes, promises and proxies', async () => {
    const { under } = await look(`class A { #secret = [1]; open = 2; [Symbol("s")] = 3; m() {} }
const it = { a: new A(), p: Promise.resolve(4), x: new Proxy({ t: 5 }, { ownKeys() { throw 0 } }), m: new Map([[{ k: 1 }, 6]]) };`);
    assert.deepEqual(await under('a'), [
      'open: 2',
      '#secret: [ 1 ]',
      '[Symbol(s)]: 3',
      '[[Prototype]]: {}',
    ]);
    assert.ok((await under('a', '[[Prototype]]')).includes('m: [Function: m]'));
    assert.deepEqual((await under('p')).slice(0, 2), [
      "[[PromiseState]]: 'fulfilled'",
      '[[PromiseResult]]: 4',
    ]);
    assert.deepEqual(await under('x'), [
      '[[Target]]: { t: 5 }',
      '[[Handler]]: { ownKeys: [Function: ownKeys] }',
    ]);
    assert.deepEqual(await under('m', '{ k: 1 }'), ['key: { k: 1 }', 'value: 6']);
  });

  it('come in buckets', async () => {
    const { under, at } = await look(
      'const list = Array.from({ length: 1e6 }, (_, n) => n);\nconst it = { list, set: new Set(list.slice(0, 250)), map: new Map([["a b", 1]]) };',
    );
    assert.deepEqual((await under('list')).slice(99, 101), [
      '[990000 … 999999]: ',
      'length: 1000000',
    ]);
    assert.equal(
      (await at('list', '[10000 … 19999]', '[10100 … 10199]', '10101')).path,
      'it.list[10101]',
    );
    assert.deepEqual((await under('set', '[200 … 249]')).slice(-1), ['249: 249']);
    assert.equal((await at('map', "'a b'")).path, "it.map.get('a b')");
  });

  it('run a getter only when asked, and once', async () => {
    const { values, at, under, name } = await look(
      'let hits = 0;\nconst it = new (class { get loud() { return { n: ++hits } } get bad() { throw new Error("no") } })();',
    );
    const getter = await at('loud');
    assert.equal(getter.kind, 'getter');
    await values.search({ ...getter.ref, steps: [] }, { text: 'n', by: 'any' });
    assert.equal((await values.runGetter(getter.ref)).preview, '{ n: 1 }');
    assert.deepEqual((await under('loud'))[0], 'n: 1');
    await assert.rejects(values.runGetter((await at('bad')).ref), /threw Error: no/);
    await player.value('hits', '1', name);
  });

  it('follow a statement that moves and runs again, and compare with its last run', async () => {
    const text = 'const it = { deep: { er: { est: { n: 1 } } } };';
    const { values, file, name } = await look(text);
    const [{ ref }] = await values.results(file);
    await player.select(`\n${text}\n«it.deep.er.est.n = 2»`, name);
    assert.deepEqual(
      [(await values.describe(ref)).line, (await values.describe(ref)).hasChanged],
      [2, true],
    );
    await player.select(`\n«${text.replace('1', '3')}»\nit.deep.er.est.n = 2`, name);
    assert.deepEqual((await values.results(file))[0].ref, ref);
    assert.match(await values.text(ref, 'previous'), /n: 1/);
    assert.match(await values.text(ref, 'current'), /n: 3/);
    player.repl.clear(file);
    await assert.rejects(values.children(ref), /is gone/);
  });

  it('are watched only where that changes nothing, in a live file too', async () => {
    const name = player.fresh();
    const watch = async (expression) =>
      (await player.repl.values.watch(player.at(name), expression)).preview;
    const text =
      'import { posix } from "node:path";\nconst list = [1, 2];\nconst sum = () => list.reduce((a, b) => a + b), _ = posix;';
    for (const how of ['run', 'type']) {
      await player[how](text, name);
      assert.equal(
        await watch('[(list as number[]).map((n) => n * 2), sum(), posix.sep]'),
        "[ [ 2, 4 ], 3, '/' ]",
      );
      assert.match(await watch('list.pop()'), /side effect/);
      assert.match(await watch('list.x.y'), /^TypeError/);
      assert.equal(await watch('none'), 'ReferenceError: none is not defined');
      assert.match(await watch('list.'), /^SyntaxError/);
      assert.equal(await watch('list'), '[ 1, 2 ]');
    }
    player.repl.endLive(player.at(name));
  });

  it('can be deleted by name', async () => {
    const { values, file, name } = await look('const it = 1;');
    await values.deleteName(file, 'it');
    assert.deepEqual(await values.scope(file), []);
    assert.deepEqual((await player.select('const it = 1;\n«it»', name)).ran, [1, 2]);
  });

  it('are searched by name, value and type', async () => {
    const { values, ref } = await look(
      'const it: any = { user: { name: "Ann", at: new Date(0) }, tags: ["name"], m: new Map([["k", { n: 7 }]]) };\nit.self = it;',
    );
    const found = async (by, text) =>
      (await values.search(ref, { by, text })).matches.map(({ path }) => path);
    assert.deepEqual(await found('any', 'NAME'), ['it.user.name', 'it.tags[0]']);
    assert.deepEqual(await found('name', 'name'), ['it.user.name']);
    assert.deepEqual(await found('value', '1970'), ['it.user.at']);
    assert.deepEqual(await found('type', 'number'), ["it.m.get('k').n"]);
  });

  it('lead to where a function was written, also in a package', async () => {
    const { values, at, file } = await look(
      'type T = 1;\n\nfunction own(_: T) {}\nconst it = { bound: own.bind(null), go: require("lib").go, native: Math.max };',
    );
    const where = async (name) => values.definition((await at(name)).ref);
    assert.deepEqual([(await where('bound')).file, (await where('bound')).line], [file, 3]);
    assert.deepEqual(
      [(await where('go')).file, (await where('go')).line],
      [player.at('node_modules/lib/go.ts'), 3],
    );
    await assert.rejects(where('native'), /part of Node or of the language/);
  });

  describe('in code', () => {
    const gives = (title, text, expected) =>
      it(title, async () => {
        const name = player.fresh();
        assert.equal((await player.run(text, name)).error?.text, undefined);
        const { ref } = (await player.repl.values.results(player.at(name))).at(-1);
        const actual = JSON.parse(await player.repl.values.text(ref, 'json'));
        if (expected instanceof RegExp) assert.match(actual, expected);
        else assert.deepEqual(actual, expected);
      });
    const CLASSES =
      'class A { m() {} get g() { throw 0 } }\nclass B extends A { #p = 1; o = { k: 2 } }\n';

    gives('ls lists members with their owners', `${CLASSES}gloss.ls(new B())`, [
      { kind: 'property', name: 'o', type: 'Object', value: '{ k: 2 }', owner: 'B' },
      { kind: 'method', name: 'm', type: 'function', value: '[Function: m]', owner: 'A' },
      { kind: 'getter', name: 'g', type: '', value: '[Getter]', owner: 'A' },
    ]);
    gives(
      'ls takes options',
      `${CLASSES}gloss.ls(new B(), { depth: 2, private: true, inherited: false, filter: /[pk]/, sort: "value", columns: ["name"] })`,
      [{ name: '#p' }, { name: 'o.k' }],
    );
    const CYCLE =
      'const o: any = { a: { id: 1, "x y": ["valid"] }, get idle() { throw 0 } }; o.a.up = o;\n';
    gives('find matches names', `${CYCLE}gloss.find(o, "id")`, ['idle', 'a.id']);
    gives('grep matches values too', `${CYCLE}gloss.grep(o, /id$/g)`, ['a.id', 'a["x y"][0]']);
    gives(
      'a search says when it stops',
      'const all = gloss.grep(Array(50).fill(1), 1, { limit: 2 });\n[all.length, all.stopped]',
      [2, 'Stopped at the limit of 2 matches'],
    );
    gives(
      'src has the types and the doc comment',
      '/** Not this. */\nconst k = 1;\n/** Adds. */\nexport const add = (n: number) =>\n  n + k;\ngloss.src(add)',
      '/** Adds. */\nexport const add = (n: number) =>\n  n + k;',
    );
    gives(
      'src finds methods and classes',
      'class A {\n  constructor() {}\n  // Does.\n  m() {\n    return 1;\n  }\n}\n[gloss.src(A.prototype.m), gloss.src(A).slice(0, 9)]',
      ['// Does.\nm() {\n  return 1;\n}', 'class A {'],
    );
    gives(
      "src finds a package's source",
      'gloss.src(require("lib").go)',
      '/** Goes. */\nexport function go(n: number) {\n  return n;\n}',
    );
    gives(
      'doc finds a README three ways',
      'import lib from "lib";\n[...new Set(["lib", lib, lib.go].map(gloss.doc))]',
      ['# lib\n\nDoes things.'],
    );
    gives(
      "doc knows Node's core",
      '[fs.readFileSync, path.join, setTimeout, os, "fs.promises.rm", events.EventEmitter.prototype.emit].map((each) => gloss.doc(each).split("\\n")[0])',
      [
        '# fs.readFileSync',
        '# path.join',
        '# timers.setTimeout',
        '# os',
        '# fs/promises.rm',
        '# events.EventEmitter#emit',
      ],
    );
  });

  describe('as pictures', () => {
    const picture = async (code) => {
      const { values, ref } = await look(`const it = ${code};`);
      return values.picture(ref);
    };

    it('are told apart', async () => {
      const kinds = {
        '[{ a: 1 }]': 'table',
        '[1, 2]': 'chart',
        '{ a: [1, 2], b: [3, 4] }': 'chart',
        'gloss.plot({ a: 1 })': 'chart',
        '{ mark: "bar", data: { values: [] } }': 'chart',
        '"<?xml version=\\"1.0\\"?><svg></svg>"': 'svg',
        '"<p>x</p>"': 'html',
        'Buffer.from("89504e470d0a1a0a", "hex")': 'image',
        'gloss.doc("lib")': 'markdown',
        '"a < b"': 'text',
        '{ a: 1 }': 'text',
      };
      for (const [code, kind] of Object.entries(kinds))
        assert.equal((await picture(code)).kind, kind, code);
    });

    it('keep the peaks of a long series, and say that it was thinned', async () => {
      const { spec, notice } = await picture(
        'Array.from({ length: 1e5 }, (_, n) => (n === 77_777 ? 9 : 0))',
      );
      assert.ok(
        spec.data.values.length <= 5000 && spec.data.values.some(({ value }) => value === 9),
      );
      assert.match(notice, /of 100000 points/);
    });

    it('render JSX', async () => {
      const name = player.fresh('tsx');
      await player.run(
        '/** @jsx h */\nconst h = (type: any, props: any, ...children: any[]) => ({ type, props: { ...props, children } });\nconst B = (p: any) => <b style={{ fontSize: 2 }}>{p.children}</b>;\nconst it = <p className="x" onClick={() => 0}><B>{"<i>"}</B></p>;',
        name,
      );
      const { markup } = await player.repl.values.picture({
        file: player.at(name),
        root: { name: 'it' },
        steps: [],
      });
      assert.equal(markup, '<p class="x"><b style="font-size:2px">&#60;i&#62;</b></p>');
    });

    it('sort, filter and export a table, with formulas as text', async () => {
      const { values, ref } = await look(
        'const it = [{ n: 10, s: "=1+1" }, { n: -2, s: \'a,"b"\' }, { s: "@x", z: null }, { n: 9, s: " +a" }];',
      );
      const order = async (query) =>
        (await values.rows(ref, { start: 0, count: 9, ...query })).rows.map(({ index }) => index);
      assert.deepEqual(await order({ sort: { column: 0, isDescending: true } }), [0, 3, 1, 2]);
      assert.deepEqual(
        await order({ filter: 'A', sort: { column: 0, isDescending: false } }),
        [1, 3],
      );
      let csv = '';
      for (let piece = { next: 0 }; piece.next !== undefined; csv += piece.text)
        piece = await values.csv(ref, {}, piece.next);
      assert.equal(csv, 'n,s,z\r\n10,\'=1+1,\r\n-2,"a,""b""",\r\n,\'@x,\r\n9,\' +a,\r\n');
    });
  });

  it('are profiled on the lines of their source', async () => {
    const file = player.at(player.fresh());
    const text =
      'type T = 1;\n\nfunction spin(_?: T) {\n  for (const end = Date.now() + 80; Date.now() < end; );\n}\nspin();';
    const { profile } = await player.repl.profile({
      file,
      text,
      selections: [{ start: text.length, end: text.length }],
    });
    const { nodes, samples } = JSON.parse(profile);
    const { callFrame } = nodes.find((node) => node.callFrame.functionName === 'spin');
    assert.deepEqual(
      [callFrame.lineNumber, callFrame.url.endsWith(file.replaceAll('\\', '/'))],
      [2, true],
    );
    assert.deepEqual(
      nodes.filter((node) => /gloss:|runtime\.js/.test(node.callFrame.url)),
      [],
    );
    assert.ok(samples.every((id) => nodes.some((node) => node.id === id)));
  });
});

describe('a value that nothing shows', () => {
  play(
    'is freed with its note',
    { nodeArgs: ['--expose-gc'] },
    async ({ run, value, repl, at }) => {
      await run('[(globalThis.weak = new WeakRef({})).deref()]');
      await repl.values.children((await repl.values.results(at()))[0].ref);
      await value('0', '0');
      repl.clear();
      await value('await new Promise(setImmediate); gc(); weak.deref()', 'undefined');
    },
  );
});

describe("Node's lazy members", () => {
  play('can be listed, in the globals and in core modules', async ({ value }) => {
    await value(
      '[globalThis, process, util, fs, buffer, stream].every((each) => gloss.ls(each, { depth: 2, limit: 1e5 }).length > 0)',
      'true',
    );
  });
});

describe('// @dom', function () {
  this.timeout(300_000);
  const TEXT =
    '// @dom\nconst p = document.createElement("p");\np.textContent = "a";\ndocument.body.append(p);\ndocument.body.innerHTML';

  for (const [name, version] of Object.entries({ jsdom: '26.1.0', 'happy-dom': '18.0.1' })) {
    play(`gives a file a DOM from ${name}`, async ({ repl, at, run, type }) => {
      repl.configure({ packageFolders: [await cachedPackages(name, { [name]: version })] });
      for (let round = 0; round < 2; round++) assert.equal((await run(TEXT)).value, "'<p>a</p>'");
      assert.equal(
        (await repl.values.picture({ file: at(), root: { name: 'p' }, steps: [] })).markup,
        '<p>a</p>',
      );
      await type(TEXT);
      assert.equal((await type(TEXT.replace('"a"', '"b"'))).value, "'<p>b</p>'");
    });
  }

  play(
    'gives its own to a project that has none, and to the other files too',
    async ({ run, value }) => {
      assert.equal((await run(TEXT)).value, "'<p>a</p>'");
      await value('typeof document', "'object'", 'other.ts');
    },
  );
});
