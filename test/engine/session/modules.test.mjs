import assert from 'node:assert/strict';
import { play } from '../../support/play.mjs';

describe('modules', () => {
  const gives = (title, files, text, expected, options) =>
    play(title, { files, ...options }, async ({ run }) => {
      const { error, value } = await run(text);
      assert.equal(error?.text ?? value, expected);
    });

  gives(
    'have every form of export',
    {
      'a.ts':
        'export default function () { return 1 }\nexport class C {}\nconst x = 2; export { x as y, x as "a b" };\nexport * as ns from "./b"; export { default as d, type T } from "./b"; export * from "./c.cjs"',
      'b.ts': 'export default () => {}; export interface T {}',
      'c.cjs': 'exports.old = 3',
    },
    'import * as a from "./a";\n[Object.keys(a).join(), a.default.name, a.d.name, a.ns.default === a.d, a.old]',
    "[ 'C,a b,d,default,ns,old,y', 'default', 'default', true, 3 ]",
  );
  gives(
    'know the module that required them',
    { 'a.js': 'exports.parent = module.parent' },
    '[require("./a").parent === module, module.parent]',
    '[ true, null ]',
  );
  gives(
    'print as under Node',
    { 'a.ts': 'export const n = 1' },
    'import * as a from "./a"; util.inspect(a)',
    "'[Module: null prototype] { n: 1 }'",
  );
  gives(
    'go through a program’s own require.extensions',
    { 'a.txt': 'text' },
    'require.extensions[".txt"] = (m, file) => (m.exports = fs.readFileSync(file, "utf8")); require("./a.txt")',
    "'text'",
  );

  for (const how of ['run', 'type']) {
    const counter = (start) =>
      `let n: number = ${start}; export const next = () => ++n, url = import.meta.url`;
    const text = (last) =>
      `const [a, b, again, plain] = [await import("./n?1"), await import("./n?2"), await import("./n?1"), await import("./n")];\n${last}`;
    play(
      `have a copy for each query (${how})`,
      { files: { 'n.ts': counter(0) } },
      async (player) => {
        const value = async (last) => (await player[how](text(last))).value;
        assert.equal(
          await value('[a.next(), b.next(), again.next(), plain.next()]'),
          '[ 1, 1, 2, 1 ]',
        );
        if (how === 'type') assert.equal(await value('[a.next(), b.next()]'), '[ 1, 1 ]');
        player.write({ 'n.ts': counter(100) });
        assert.equal(
          await value('[a.next(), plain.next(), b.url.slice(-6)]'),
          "[ 101, 101, 'n.ts?2' ]",
        );
      },
    );
  }

  gives(
    'hoist functions through a cycle of barrels',
    {
      'index.js': 'export * from "./first.js"; export * from "./second.js"',
      'first.js': 'import { two } from "./index.js"; export const early = two()',
      'second.js': 'export function two() { return 2 }',
    },
    'import { early } from "./index.js"; early',
    '2',
  );
  gives(
    'have a dead zone in a cycle',
    {
      'a.mjs': 'import "./b.mjs"; export const a = 1',
      'b.mjs': 'import { a } from "./a.mjs"; a',
    },
    'import "./a.mjs"',
    "ReferenceError: Cannot access 'a' before initialization",
  );
  gives(
    'in a CommonJS cycle see partial exports',
    {
      'a.js': 'exports.one = 1; exports.seen = require("./b").seen; exports.two = 2',
      'b.js': 'exports.seen = Object.keys(require("./a"))',
    },
    'require("./a").seen',
    "[ 'one' ]",
  );
  gives(
    'can be required though they are ES modules',
    { 'e.mjs': 'export default 1; export const n = 2' },
    'const e = require("./e.mjs"); [e.default, e.n, e.__esModule]',
    '[ 1, 2, true ]',
  );
  gives(
    'that are imported at once, twice, run once',
    {
      'slow.ts':
        'globalThis.runs = (globalThis.runs ?? 0) + 1; export const n = await new Promise((done) => setTimeout(done, 20, 1))',
    },
    'const both = await Promise.all([import("./slow"), import("./slow").then(({ n }) => ({ n }))]);\n[both[0].n, both[1].n, runs]',
    '[ 1, 1, 1 ]',
  );
  gives(
    'name a missing export',
    { 'm.js': 'export const a = 1' },
    'import { b } from "./m.js"',
    "SyntaxError: The requested module './m.js' does not provide an export named 'b'",
    { file: 'main.js' },
  );
  gives(
    'drop imports of types, even from packages that are not there',
    {
      'types.ts': 'throw new Error("ran"); export interface T {}',
      'barrel.ts': 'export { U, n } from "./more"',
      'more.ts': 'export type U = 1; export const n = 1',
    },
    'import { T } from "./types";\nimport { Event } from "only-types";\nimport * as b from "./barrel";\nlet t: T | Event;\n({ ...b })',
    '{ n: 1 }',
  );
  gives(
    'follow conditions, and keep the live bindings of a package',
    {
      'node_modules/p/package.json': { exports: { dev: './dev.mjs', import: './no.mjs' } },
      'node_modules/p/dev.mjs': 'export let n = 0; export const up = () => n++',
    },
    'import { n, up } from "p"; up(); n',
    '1',
    { nodeArgs: ['--conditions=dev'] },
  );
  const compiled = {
    'node_modules/c/index.js':
      'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = 1',
  };
  gives('unwrap a compiled default as TypeScript does', compiled, 'import c from "c"; c', '1');
  gives(
    'leave a compiled default as Node does in an ES module',
    compiled,
    'import c from "c"; c',
    '{ default: 1 }',
    { file: 'main.mjs' },
  );
  gives(
    'find what only a bundler would in a package',
    {
      'node_modules/p/deep/index.js': 'module.exports = Object.fromEntries([["hidden", 4]])',
      'node_modules/p/package.json': { version: '1.0.0' },
    },
    'import { hidden } from "p/deep"; import { version } from "p/package.json"; [hidden, version]',
    "[ 4, '1.0.0' ]",
  );
  gives(
    'come from linked packages that ship TypeScript, or are not built',
    {
      'packages/ui/package.json': { exports: './src/index.ts' },
      'packages/ui/src/index.ts': 'export enum E { A = 3 }',
      'packages/db/package.json': { main: 'dist/index.js' },
      'packages/db/src/index.ts': 'export const db: number = 4',
      'node_modules/@x/ui': { link: 'packages/ui' },
      'node_modules/db': { link: 'packages/db' },
    },
    'import { E } from "@x/ui"; import { db } from "db"; E.A + db',
    '7',
  );
  gives(
    'use the tsconfig that a solution refers to, and baseUrl',
    {
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
      'tsconfig.app.json': {
        include: ['src'],
        compilerOptions: { baseUrl: 'src', paths: { '@/*': ['lib/*'] } },
      },
      'src/lib/a.ts': 'export const a = 1',
      'src/b.ts': 'export const b = 2',
    },
    'import { a } from "@/a"; import { b } from "b"; a + b',
    '3',
    { file: 'src/main.ts' },
  );
  gives(
    'use a jsconfig, and a tsconfig in UTF-16 that extends a package',
    {
      'jsconfig.json': Buffer.from('\uFEFF{ "extends": "base/tsconfig.json" }\r\n', 'utf16le'),
      'node_modules/base/tsconfig.json':
        '\uFEFF{ "compilerOptions": { "paths": { "x": ["../../y.js"] } } }',
      'y.js': 'module.exports = 5',
    },
    'require("x")',
    '5',
    { file: 'main.js' },
  );
  gives(
    'get decorator metadata',
    {
      'tsconfig.json': {
        compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
      },
      'db.ts': 'export class Db {}\nexport interface Options {}',
    },
    'import { Db, Options } from "./db";\nconst seen: any = {};\n(Reflect as any).metadata = (key: string, value: unknown) => () => { seen[key] = value };\nconst D = (): any => () => {};\n@D()\nexport class S { constructor(@D() private db: Db, o: Options, n: number) {} }\nseen["design:paramtypes"].map((t: any) => t.name)',
    "[ 'Db', 'Object', 'Number' ]",
  );
  gives(
    'assign class fields where the target says so',
    { 'tsconfig.json': { compilerOptions: { target: 'es2020' } } },
    'class A { x: number; y = this.z; constructor(public z = 1) {} }\nnew A()',
    'A { z: 1, y: 1 }',
  );
  gives(
    'use the automatic JSX runtime',
    {
      'tsconfig.json': { compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'tiny' } },
      'node_modules/tiny/jsx-runtime.js': 'exports.jsx = (tag, props) => [tag.name ?? tag, props]',
      'item.tsx': 'export const Item = () => <li />',
    },
    'import { Item } from "./item";\n[Item(), <Item a={1} />]',
    "[ [ 'li', {} ], [ 'Item', { a: 1 } ] ]",
    { file: 'main.tsx' },
  );
  gives(
    'are shared with createRequire',
    { 'm.ts': 'export const o = {}' },
    'import { o } from "./m"; import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);\nrequire("./m").o === o',
    'true',
  );
  gives(
    'load afresh after leaving require.cache',
    { 'm.js': 'module.exports = {}' },
    'const a = require("./m"), b = require("./m"); delete require.cache[require.resolve("./m")];\n[a === b, a === require("./m")]',
    '[ true, false ]',
  );
  gives(
    'get no leniency that could mislead them',
    { 'm.js': 'module.exports = [typeof _, typeof os, require.main === module]' },
    'require("./m")',
    "[ 'undefined', 'undefined', false ]",
  );

  play(
    'give stand-ins for assets',
    { files: { 'a.module.css': '', 'logo.png': '', 'q.sql': 'select' } },
    async ({ run, margin }) => {
      const { value } = await run(
        'import css from "./a.module.css";\nimport logo from "./logo.png";\nimport q from "./q.sql?raw";\n[css.title, path.basename(logo), q]',
      );
      assert.equal(value, "[ 'title', 'logo.png', 'select' ]");
      assert.match(margin()[1], /a\.module\.css is not code/);
    },
  );

  play('name a missing package, and find it once installed', async ({ run, write, repl, at }) => {
    for (const text of [
      '\nimport x from "@no/such/deep"; x',
      '\nrequire("@no/such/deep")',
      '\nawait import("@no/such/deep")',
    ]) {
      await run(text);
      const [{ line, error }] = repl.notes(at());
      assert.deepEqual([line, error.missingPackage], [2, '@no/such']);
    }
    write({
      'node_modules/@no/such/package.json': { exports: { './deep': './d.js' } },
      'node_modules/@no/such/d.js': 'module.exports = 1',
    });
    assert.equal((await run('import x from "@no/such/deep"; x')).value, '1');
    assert.equal((await run('require("@no/such/deep")')).value, '1');
  });

  play(
    'mark the line of their own errors',
    {
      files: {
        'bad.ts': '\nconst = 1',
        'boom.ts': '\n\nthrow new Error("boom")',
        'top.mjs': 'await 0',
      },
    },
    async ({ fails, margin }) => {
      await fails('\nimport "./bad"', /^SyntaxError: .*bad\.ts:2:7/);
      assert.deepEqual([Object.keys(margin()), Object.keys(margin('bad.ts'))], [['2'], ['2']]);
      await fails('import "./boom"', 'Error: boom');
      assert.deepEqual(margin('boom.ts'), { 3: 'Error: boom' });
      await fails('require("./top.mjs")', /ERR_REQUIRE_ASYNC_MODULE/);
      await fails('import "./none"', /Cannot find module .*none/);
    },
  );

  play(
    'say that a file is not UTF-8',
    { files: { 'old.js': Buffer.from('exports.s = "größe"', 'latin1') } },
    async ({ select, output }) => {
      await select('require("./old")');
      assert.match(output(), /old\.js is not valid UTF-8/);
    },
  );
});

describe('a file that belongs to no project', () => {
  const files = { 'other/node_modules/p/index.js': 'exports.n = 1' };
  play('finds packages in the folders that it is given', { files }, async ({ repl, at, value }) => {
    repl.configure({ packageFolders: [at('other')] });
    await value('import { n } from "p"; n + require("p").n', '2');
  });
});

describe('reloading', () => {
  const files = {
    'rate.ts': 'export const rate = 1;',
    'price.ts': 'import { rate } from "./rate";\nexport const price = rate * 10;',
    'count.ts': 'let n = 0;\nexport const next = () => ++n;',
  };
  const IMPORTS =
    'import { price } from "./price"; import { next } from "./count"; [price, next()]';

  play('reaches importers, and spares other modules', { files }, async ({ value, write }) => {
    await value(IMPORTS, '[ 10, 1 ]');
    for (let rate = 2; rate < 9; rate++) {
      write({ 'rate.ts': `export const rate = ${rate};` });
      await value('[price, next()]', `[ ${rate}0, ${rate} ]`);
    }
  });

  play('does not happen for a comment or a type', { files }, async ({ value, write }) => {
    await value(IMPORTS, '[ 10, 1 ]');
    write({ 'count.ts': `// Counts.\n${files['count.ts'].replace('n =', 'n: number =')}` });
    await value('next()', '2');
  });

  play(
    'sees unsaved text, until its editor closes',
    { files },
    async ({ value, repl, at, write }) => {
      await value(IMPORTS, '[ 10, 1 ]');
      repl.setText({ file: at('rate.ts'), text: 'export const rate = 5;', isDirty: true });
      write({ 'rate.ts': 'export const rate = 2;' });
      await value('price', '50');
      repl.releaseText(at('rate.ts'));
      await value('price', '20');
      repl.setText({ file: at('new.ts'), text: 'export default 7', isDirty: true });
      await value('(await import("./new.js")).default', '7');
    },
  );

  play(
    'renews what require gave, and JSON',
    { files: { 'd.json': { n: 1 }, 'c.js': 'exports.n = require("./d.json").n' } },
    async ({ value, write }) => {
      await value('const { n } = require("./c"); n', '1');
      write({ 'd.json': { n: 2 } });
      await value('n', '2');
    },
  );

  play(
    'fails only the code that uses a broken module',
    { files },
    async ({ value, fails, write }) => {
      await value(IMPORTS, '[ 10, 1 ]');
      write({ 'rate.ts': 'export const = ;' });
      await value('next()', '2');
      await fails('price', /^SyntaxError/);
      write({ 'rate.ts': 'export const rate = 3' });
      await value('price', '30');
    },
  );

  play(
    'follows a change of tsconfig',
    { files: { ...files, 'tsconfig.json': {} } },
    async ({ value, write }) => {
      write({ 'a.ts': 'export class A { x?: number }' });
      await value('import { A } from "./a"; new A()', 'A { x: undefined }');
      write({ 'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } } });
      await value('new A()', 'A {}');
    },
  );

  play("evaluates in a loaded module's own scope", { files }, async ({ value }) => {
    await value(IMPORTS, '[ 10, 1 ]');
    await value(`${files['count.ts']}\n«n += 10»`, '11', 'count.ts');
    await value('next()', '12');
    await value('let n = 0;\n«export const next = () => (n += 100);»', /Function/, 'count.ts');
    await value('next()', '112');
    await value('export const rate = 4;', '4', 'rate.ts');
    await value('price', '40');
  });

  play(
    'shares a scope that was evaluated before it was imported',
    { files },
    async ({ value, run }) => {
      await run(`${files['count.ts']}\nnext();`, 'count.ts');
      await value(IMPORTS, '[ 10, 2 ]');
    },
  );

  play(
    'reloads a module whose other edits have not been evaluated',
    { files },
    async ({ value }) => {
      await value(IMPORTS, '[ 10, 1 ]');
      await value('let n = 50;\nexport const next = () => ++n;\n«1»', '1', 'count.ts');
      await value('next()', '51');
    },
  );

  play(
    'carries a redefinition to CommonJS importers',
    {
      files: {
        'g.js': 'function g() { return 1 }\nmodule.exports = { g };',
        'u.js': 'let n = 0; const { g } = require("./g"); exports.use = () => [g(), ++n]',
      },
    },
    async ({ value }) => {
      await value('const u = require("./u"); u.use()', '[ 1, 1 ]');
      await value('«function g() { return 2 }»\nmodule.exports = { g };', /Function/, 'g.js');
      await value('u.use()', '[ 2, 2 ]');
    },
  );
});

describe('the cache of compiled modules', () => {
  const files = {
    'a.ts': 'import { B } from "./b"; export const keys = Object.keys(new B())',
    'b.ts': 'export class B { x?: number }',
  };

  play(
    'gives way to a changed file, and to a changed tsconfig',
    { files },
    async ({ repl, value, write }) => {
      const keysAfterRestart = async (wanted) => {
        await repl.restart();
        await value('import { keys } from "./a"; keys', wanted);
      };
      await keysAfterRestart("[ 'x' ]");
      await keysAfterRestart("[ 'x' ]");
      write({ 'b.ts': 'export class B { y?: number }' });
      await keysAfterRestart("[ 'y' ]");
      write({ 'tsconfig.json': { compilerOptions: { useDefineForClassFields: false } } });
      await keysAfterRestart('[]');
    },
  );
});
