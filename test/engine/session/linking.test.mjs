// The finer rules of ES modules, and of the files that govern them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { playEveryWay } from '../../support/every-way.mjs';
import { play, workerNode } from '../../support/play.mjs';

/** The last line is an expression, whose value must be what Node prints for it. */
function likeNode(title, files, text, file = 'main.mjs') {
  for (const how of ['run', 'type'])
    play(`${title} (${how})`, { files, file }, async (player) => {
      player.write({ [file]: text.replace(/.*$/, 'console.log([$&].flat().join());') });
      const expected = execFileSync(workerNode, [player.at()], { encoding: 'utf8', env: {} });
      const { error, value } = await player[how](text.replace(/.*$/, '[$&].flat().join()'));
      assert.equal(error?.text ?? value.slice(1, -1), expected.trim());
    });
}

describe('as under Node', () => {
  likeNode(
    'a name that two stars give is ambiguous',
    {
      'a.mjs': 'export const x = 1, same = 2',
      'b.mjs': 'export const x = 1; export { same } from "./a.mjs"',
      'all.mjs': 'export * from "./a.mjs"; export * from "./b.mjs"',
      'user.mjs': 'import { x } from "./all.mjs"',
    },
    'import * as all from "./all.mjs";\n[...Object.keys(all), await import("./user.mjs").catch((error) => error.message)]',
  );
  likeNode(
    'a name from CommonJS is copied once',
    { 'c.cjs': 'exports.n = 1; exports.up = () => exports.n++' },
    'import c, { n, up } from "./c.cjs";\nup();\n[n, c.n, (await import("./c.cjs")).n]',
  );
  likeNode(
    'a module that threw throws the same again, unless it is required',
    {
      'e.mjs': 'globalThis.runs++; throw new Error("e")',
      'c.cjs': 'globalThis.runs += 10; throw 0',
    },
    'import { createRequire } from "node:module";\nglobalThis.runs = 0;\nconst get = () => import("./e.mjs").catch((error) => error);\nconst same = (await get()) === (await get());\nfor (const _ of [1, 2]) try { createRequire(import.meta.url)("./c.cjs") } catch {}\n[same, runs]',
  );
  likeNode(
    'a namespace has live data, and is closed',
    { 'm.mjs': 'export let n = 1; export const up = () => n++' },
    'import * as m from "./m.mjs";\nm.up();\n[Object.getOwnPropertyDescriptor(m, "n").value, Reflect.ownKeys(m).length, Reflect.set(m, "x", 1), Object.isSealed(m), m.up(), m.n]',
  );
  likeNode(
    'one that is only read from is live too',
    { 'm.mjs': 'export let n = 1; export const up = () => n++' },
    'import * as m from "./m.mjs";\nm.up();\n[m.n, typeof m.none]',
  );
  likeNode(
    'a file can import itself',
    {},
    'import self, * as all from "./main.mjs";\nimport * as again from "./main.mjs";\nlet early; try { self } catch (error) { early = error.name }\nexport default 5;\nexport const more = 1;\n[early, self, ...Object.keys(all), again === all]',
  );
  likeNode(
    'an export may be what cannot be seen into',
    { 'm.mjs': 'export const p = Promise.resolve(1)' },
    'import { p } from "./m.mjs";\np.x;\nawait p',
  );
  likeNode(
    'import() checks its options',
    { 'm.mjs': '' },
    'const name = (options) => import("./m.mjs", options).then(() => "ok", (error) => error instanceof TypeError);\n[await name(1), await name({ with: 1 }), await name({ with: { a: 1 } }), await name({})]',
  );
  likeNode(
    'CommonJS has arguments',
    {},
    '[arguments.length, arguments[2] === module, (() => ({ arguments }))().arguments[0] === exports]',
    'main.cjs',
  );
  likeNode(
    'what a top-level eval declares outlasts it',
    {},
    'var x = 1, seen;\neval("var x = 2, y = 3; function f() { return y }");\ny++;\nif (x) { var z = 0; eval("z = 5"); seen = z }\n[x, f(), seen, eval("delete x")]',
    'main.cjs',
  );
  likeNode(
    'a var inside with goes to the object',
    {},
    'var x = 1, o = { x: 2 };\nwith (o) var x = 3, y = 4;\n[x, o.x, y]',
    'main.cjs',
  );
  likeNode(
    'code that is made as the program runs can import',
    { 'm.mjs': 'export const o = {}' },
    'import { o } from "./m.mjs";\nconst load = new Function("id", "return import(id)");\n[(await load("./m.mjs")).o === o, (await eval(`import("node:os")`)).EOL.length > 0]',
  );
  likeNode(
    'an item’s getter runs only for the program',
    {},
    'let reads = 0;\nconst list = [1];\nObject.defineProperty(list, 0, { get: () => ++reads }), 0;\nlist.length;\n[list[0], reads]',
  );
  likeNode(
    'CommonJS can assign its arguments',
    {},
    '({ arguments = 2 } = {});\narguments',
    'main.cjs',
  );
  likeNode('an ES module has no arguments', {}, 'typeof arguments');
  likeNode(
    'brackets keep a name from a function',
    {},
    'let f, g;\n(f) = () => {};\ng = () => {};\n[f.name, g.name]',
  );
  likeNode(
    'a caught error has the source’s words',
    {},
    'let text;\ntry { import.meta.nope() } catch (error) { text = error.message }\ntext',
  );

  play(
    'a module that threw is tried again by the next evaluation',
    { files: { 'e.mjs': 'if (!globalThis.ready) throw new Error("e")' } },
    async ({ fails, value }) => {
      await fails('await import("./e.mjs")', 'Error: e');
      await value('globalThis.ready = true; await import("./e.mjs"); 1', '1');
    },
  );

  play(
    'a namespace shows its exports',
    { files: { 'm.mjs': 'export const n = 1' } },
    async ({ value }) => {
      await value('import * as m from "./m.mjs"; m', '[Module: null prototype] { n: 1 }');
      await value('util.inspect(m)', "'[Module: null prototype] { n: 1 }'");
    },
  );

  const wasm = Buffer.from(
    '0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b',
    'hex',
  );
  play(
    'a source-phase import gives the compiled module, or names the Node that can',
    { files: { 'add.wasm': wasm } },
    async ({ run }) => {
      const major = Number((await run('parseInt(process.versions.node)')).value);
      const { value, error } = await run(
        'import source add from "./add.wasm";\n[new WebAssembly.Instance(add).exports.add(2, 2), add === (await import.source("./add.wasm"))]',
      );
      if (major >= 24) assert.equal(error?.text ?? value, '[ 4, true ]');
      else assert.match(error.text, /has no source-phase imports/);
    },
  );
});

describe('as under tsc', () => {
  const counter = 'exports.n = 1; exports.up = () => exports.n++';
  playEveryWay(
    'a name from CommonJS is live',
    { 'c.cjs': counter, 'node_modules/p/index.js': counter },
    'import { n, up } from "./c.cjs";\nimport { n as m, up as more } from "p";\nup(), more();\n[n, m]',
    '[ 2, 2 ]',
  );
  for (const esModuleInterop of [false, undefined])
    playEveryWay(
      `import * gives a function where esModuleInterop is ${esModuleInterop}`,
      {
        'tsconfig.json': { compilerOptions: { module: 'commonjs', esModuleInterop } },
        'own.js': 'module.exports = () => 1',
        'node_modules/p/index.js': 'module.exports = () => 2',
        'node_modules/dual/package.json': { exports: { import: './m.mjs', require: './c.js' } },
        'node_modules/dual/m.mjs': 'export default () => 3',
        'node_modules/dual/c.js': 'module.exports = () => 3',
      },
      'import * as own from "./own";\nimport * as p from "p";\nimport * as dual from "dual";\nimport * as Emitter from "events";\n[own(), p(), dual(), typeof Emitter]',
      "[ 1, 2, 3, 'function' ]",
    );
  playEveryWay(
    'a sign makes a number of an enum’s string',
    {},
    'enum E { A = +"3", B = -"2" }\n[E.A, E.B, E[3]]',
    "[ 3, -2, 'A' ]",
  );
  playEveryWay(
    'brackets keep a name from a function',
    {},
    'function f() { let l: any; (l) = () => {}; return l.name }\nf()',
    "''",
  );
});

describe('a broken file is named, with its line', () => {
  play(
    'a package.json',
    { files: { 'package.json': '{\n  "name": "a"\n  "type": "module"\n}', 'm.ts': '' } },
    async ({ fails, output }) => {
      await fails('import "./m"', /package\.json:3:3 is not valid JSON: "type" is not expected/);
      assert.match(output(), /package\.json:3:3/);
    },
  );
  play(
    'that of a package',
    { files: { 'node_modules/p/package.json': '{ "main": ' } },
    ({ fails }) =>
      fails('require("p")', /p.package\.json:1:11 is not valid JSON: it ends too early/),
  );
  play(
    'what a tsconfig extends',
    {
      files: {
        'tsconfig.json': '// Sound.\n{ "extends": "./base.json", }',
        'base.json': '{ "compilerOptions": {} }\n"paths": {} }',
      },
    },
    ({ fails }) => fails('import "@lib/m"', /base\.json:2:1 is not valid JSON/),
  );
  play(
    'JSON in a legacy encoding',
    { files: { 'd.json': Buffer.from('{"n":"Zoë"}', 'latin1') } },
    async ({ select, output }) => {
      await select('require("./d.json")');
      assert.match(output(), /d\.json is not valid UTF-8/);
    },
  );
});
