import assert from 'node:assert/strict';
import { playIn, resultOf, viteFiles } from '../support/real-projects.mjs';

const VIRTUAL =
  '{ name: "v", resolveId: (id) => (id === "virtual:n" ? "\\0n" : null), load: (id) => (id === "\\0n" ? "export default 7" : null) }';

for (const set of ['vite5', 'vite6', 'vite7', 'vite8']) {
  describe(`a project on ${set}`, () => {
    const files = {
      ...viteFiles(`plugins: [${VIRTUAL}], resolve: { alias: { "@": process.cwd() + "/src" } },
        define: { __VERSION__: '"1.2"', __BUILD__: { n: 1 }, "process.env.FLAG": "true" }`),
      '.env': 'VITE_API=base\nSECRET=s',
      '.env.development': 'VITE_API=dev',
      'src/m.ts':
        'const hidden: number = 3;\nexport const get = () => hidden + import.meta.env.VITE_API;',
      'src/fail.ts':
        'interface A {}\n\nexport function fail(): A {\n  throw new Error(import.meta.env.MODE);\n}',
      'pages/a.ts': 'export const n = 1;',
      'a.css': '.a { color: red }',
      'b.module.css': '.title { color: red }',
      'w.ts': 'postMessage(1)',
      'data.txt': 'text',
      'logo.png': 'x'.repeat(5000),
    };

    playIn(set, 'builds what only a bundler can', { files }, async (player) => {
      const cases = {
        '[import.meta.env.VITE_API, import.meta.env.DEV, import.meta.env.SSR, import.meta.env.SECRET]':
          "[ 'dev', true, false, undefined ]",
        'import "node:fs"; import.meta.env.SSR': 'true',
        __VERSION__: "'1.2'",
        'const a = 1\n__BUILD__.n + a': '2',
        '({ __BUILD__, flag: process.env.FLAG })': '{ __BUILD__: { n: 1 }, flag: true }',
        'const __VERSION__ = 5; __VERSION__': '5',
        'process.env.NODE_ENV': "'development'",
        'import { get } from "@/m"; get()': "'3dev'",
        'import n from "virtual:n"; n': '7',
        '(await import("virtual:n")).default': '7',
        'import.meta.glob("./pages/*.ts", { eager: true })["./pages/a.ts"].n': '1',
        '(await import.meta.glob("./pages/*.ts")["./pages/a.ts"]()).n': '1',
        'import css from "./a.css?inline"; css.includes("red")': 'true',
        'import styles from "./b.module.css"; [/^_title_/.test(styles.title), styles.other]':
          '[ true, undefined ]',
        'import text from "./data.txt?raw"; text': "'text'",
        'import logo from "./logo.png"; logo': "'/logo.png'",
        'import Made from "./w?worker"; typeof Made': "'function'",
      };
      for (const [text, value] of Object.entries(cases))
        assert.equal(await resultOf(player, text), value, text);
    });

    playIn(set, 'keeps scopes, unsaved text and stacks', { files }, async (player) => {
      const { value, fails, frames, run, repl, at, margin } = player;
      await value('import { get } from "@/m"; get()', "'3dev'");
      await value(
        `${files['src/m.ts']}\n«hidden + import.meta.env.MODE»`,
        "'3development'",
        'src/m.ts',
      );
      await value(
        'const hidden: number = 3;\n«export const get = () => __VERSION__ + hidden;»',
        /get/,
        'src/m.ts',
      );
      await value('get()', "'1.23'");
      repl.setText({
        file: at('src/m.ts'),
        text: 'export const get = () => __VERSION__;',
        isDirty: true,
      });
      await value('get()', "'1.2'");

      const error = await fails('import { fail } from "@/fail";\n\nfail()', 'Error: development');
      assert.deepEqual(frames(error), ['src/fail.ts:4', 'main.ts:3']);
      await run(
        'type A = 1;\nconst f = (n: A) => {\n  console.log(n, __VERSION__);\n  return n + 1; //?\n};\nf(1)',
        'b.ts',
      );
      assert.deepEqual(margin('b.ts'), { 3: '1 1.2', 4: '2', 5: '[Function: f]', 6: '2' });
    });
  });
}

describe('a Vite project', () => {
  const play = (title, files, body) => playIn('vite8', title, { files }, body);

  play(
    'follows edits to its env files, its configuration and its globs',
    {
      ...viteFiles('define: { A: "1" }'),
      '.env': 'VITE_N=1',
      'n.ts': 'export const n = import.meta.env.VITE_N + A;',
      'all.ts': 'export default Object.keys(import.meta.glob("./p/*"));',
      'p/a.ts': '',
    },
    async ({ value, write, margin }) => {
      const text = 'import { n } from "./n";\nconst own = import.meta.env.VITE_N;\n«[n, own]»';
      await value(text, "[ '11', '1' ]");
      await value('import.meta.env.VITE_N', "'1'", 'other.ts');
      write({ '.env.local': 'VITE_N=2' });
      await value(text, "[ '21', '2' ]");
      assert.deepEqual(margin('other.ts'), { 1: "~'1'" });
      write(viteFiles('define: { A: "5" }'));
      await value(text, "[ '25', '2' ]");
      await value('import all from "./all"; all', "[ './p/a.ts' ]");
      write({ 'p/b.ts': '' });
      await value('all', "[ './p/a.ts', './p/b.ts' ]");
    },
  );

  play(
    'takes the mode of its dev script',
    {
      ...viteFiles(),
      'package.json': { scripts: { dev: 'vite --mode staging' } },
      '.env.staging': 'VITE_A=s',
    },
    async ({ value }) => value('import.meta.env.VITE_A + import.meta.env.MODE', "'sstaging'"),
  );

  play(
    'is the nearest in a monorepo, and builds the shared files that it imports',
    {
      'package.json': {},
      'a/vite.config.mjs': 'export default { define: { APP: `"a"` } }',
      'b/vite.config.mjs': 'export default { define: { APP: `"b"` } }',
      'shared/name.ts': 'export const name = APP;',
    },
    async ({ value, fails }) => {
      await value('import { name } from "../shared/name"; APP + name', "'aa'", 'a/main.ts');
      await value('APP', "'b'", 'b/main.ts');
      await fails('APP', 'ReferenceError: APP is not defined', 'server/main.ts');
      await value('import { name } from "../shared/name"; APP + name', "'bb'", 'b/main.ts');
    },
  );

  play(
    'runs a plugin that rewrites plain code',
    {
      ...viteFiles('plugins: [{ name: "t", transform: (code) => code.replace("old", "new") }]'),
      'a.ts': 'export default "old";',
    },
    async ({ value }) => {
      await value('"old"', "'new'");
      await value('import a from "./a"; a', "'new'");
    },
  );

  play(
    'has auto-imports, which yield to a scope’s own names',
    {
      ...viteFiles('plugins: [autoImport({ imports: ["vue"], dirs: ["./auto"], dts: false })]'),
      'auto/twice.ts': 'export const twice = (n: number) => n * 2;',
    },
    async ({ value, type, write }) => {
      await value('twice(ref(2).value)', '4');
      await value('const computed = 5', '5');
      await value('computed + unref(1)', '6');
      assert.equal((await type('const a = 1;\ntwice(a)', 'live.ts')).value, '2');
      write({ 'auto/twice.ts': 'export const twice = (n: number) => n * 20;' });
      assert.equal((await type('const a = 1;\ntwice(a)', 'live.ts')).value, '20');
    },
  );

  play(
    'keeps apart what two builds add under one name',
    { ...viteFiles(), 'a/x.ts': 'export default "a";', 'b/x.ts': 'export default "b";' },
    async ({ value, repl, at }) => {
      const of = (name) =>
        `const ${name} = () => Object.values(import.meta.glob("./${name}/*", { eager: true }))[0].default;`;
      await value(of('a'), /Function/);
      await value(of('b'), /Function/);
      await value('a() + b()', "'ab'");
      assert.deepEqual((await repl.values.scope(at())).map(({ name }) => name).sort(), ['a', 'b']);
    },
  );

  const STRIPS =
    '{ name: "routes", transform: (code, id) => (id.endsWith("/route.ts") ? code.replace(/export const loader[^;]*;/, "") : null) }';
  const ROUTE = 'export const loader = () => import.meta.env.MODE;\nexport const n = 1;';

  play(
    'evaluates what a router’s plugin takes out of a route',
    { ...viteFiles(`plugins: [${STRIPS}]`), 'route.ts': ROUTE },
    async ({ value }) => {
      await value('import * as route from "./route"; Object.keys(route)', "[ 'n' ]");
      await value(`${ROUTE}\n«loader()»`, "'development'", 'route.ts');
    },
  );

  play(
    'builds a shared file that Node’s side loaded first',
    {
      'package.json': {},
      'a/vite.config.mjs': 'export default {}',
      'shared/mode.ts': 'export const mode = () => import.meta.env?.MODE;',
    },
    async ({ value }) => {
      const text = 'import { mode } from "../shared/mode"; mode()';
      await value(text, 'undefined', 'api/main.ts');
      await value(text, "'development'", 'a/main.ts');
    },
  );

  play(
    'keeps the sides of two live files apart',
    { ...viteFiles(), 'side.ts': 'export const isServer = import.meta.env.SSR;' },
    async ({ type }) => {
      for (const n of [1, 2]) {
        const text = `import { isServer } from "./side";\n[${n}, isServer]`;
        const runs = await Promise.all([type(text, 'page.ts'), type(text, 'server.ts')]);
        assert.deepEqual(
          runs.map(({ value }) => value),
          [`[ ${n}, false ]`, `[ ${n}, true ]`],
        );
      }
    },
  );

  const standIn = (name, manifest, files) =>
    Object.fromEntries(
      Object.entries({ 'package.json': { name, ...manifest }, ...files }).map(([file, text]) => [
        `node_modules/${name}/${file}`,
        text,
      ]),
    );

  play(
    'sees packages as a bundler does',
    {
      ...viteFiles('plugins: [react(), svgr()], resolve: { alias: { old: "styled-components" } }'),
      'i.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
      ...standIn(
        'no-extension',
        { module: 'index.js' },
        {
          'index.js': 'export * from "./lib"; import "./a.css";',
          'lib/index.js': 'export const n = 1;',
          'a.css': 'a {}',
        },
      ),
      ...standIn(
        'reads-env',
        { type: 'module', main: 'index.js' },
        { 'index.js': 'export default import.meta.env.MODE;' },
      ),
      ...standIn(
        'requires-css',
        { main: 'index.js' },
        { 'index.js': 'require("./a.css"); exports.n = 2;', 'a.css': '.a {}' },
      ),
    },
    async ({ value, fails }) => {
      await value('import styled from "styled-components"; typeof styled.div', "'function'");
      await value('import old from "old"; old === styled', 'true');
      await value('import { n } from "no-extension"; n', '1');
      await value('import mode from "reads-env"; mode', "'development'");
      await value('import { n } from "requires-css"; n', '2');
      await value(
        'import Icon from "./i.svg?react"; import { renderToStaticMarkup as html } from "react-dom/server"; html(<Icon />)',
        /^'<svg/,
        'a.tsx',
      );
      assert.equal((await fails('import "left-pad"', /left-pad/)).missingPackage, 'left-pad');
    },
  );

  play(
    'mounts a React component in its page',
    {
      ...viteFiles('plugins: [react()]'),
      'index.html':
        '<body><div id="root"></div><script type="module" src="/main.tsx"></script></body>',
      'App.tsx':
        'import { useState } from "react";\nexport function App() { const [n, set] = useState(0); return <button onClick={() => set(n + 1)}>{n}</button> }',
    },
    async ({ value }) => {
      await value(
        'import { createRoot } from "react-dom/client"; import { flushSync } from "react-dom"; import { App } from "./App";\nconst root = document.getElementById("root")!; flushSync(() => createRoot(root).render(<App />)); root',
        '<div id="root"><button>0</button></div>',
        'main.tsx',
      );
      await value(
        'flushSync(() => root.querySelector("button").click()); root.firstChild',
        '<button>1</button>',
        'main.tsx',
      );
    },
  );

  play(
    'is live, with probes, and runs only what an edit affects',
    viteFiles('define: { RATE: "2" }'),
    async ({ type, margin }) => {
      const text =
        'const rate: number = RATE;\nfunction cost(n: number) {\n  const sum = n * rate;\n  return sum;\n}\ncost(3)';
      await type(text);
      assert.deepEqual(margin(), { 1: '2', 3: '6', 4: '6', 5: '[Function: cost]', 6: '6' });
      const { ran, value } = await type(text.replace('cost(3)', 'cost(RATE + 2)'));
      assert.deepEqual([ran, value], [[6], '8']);
    },
  );

  play(
    'is recorded',
    {
      ...viteFiles('define: { RATE: "2" }'),
      'lib.ts': 'export const scale = (n: number) => n * RATE;',
    },
    async ({ record, repl }) => {
      await record(
        'import { scale } from "./lib";\nfunction f(n: number) {\n  const m = scale(n) + RATE;\n  return m;\n}\nf(3)',
      );
      const [outer] = (await repl.recording.calls(undefined, 0, 10)).calls;
      const [inner] = (await repl.recording.calls(outer.call, 0, 10)).calls;
      assert.deepEqual([outer.name, inner.name], ['f', 'scale']);
      const { values } = await repl.recording.view(outer.call);
      assert.ok(
        values.some(({ line, text }) => line === 3 && /8/.test(text)),
        JSON.stringify(values),
      );
    },
  );

  play(
    'serves Markdown, a selection in a broken file, and a file with a name twice',
    viteFiles('define: { RATE: "2" }'),
    async ({ value, run }) => {
      assert.equal(
        (await run('# A\n\n```ts\nconst a: number = RATE;\n```\n\n```ts\na + RATE\n```\n', 'a.md'))
          .value,
        '4',
      );
      await value('const bad = (;\nfunction f(n) { return «RATE + 1» }', '3');
      await value('«{ a: RATE }»', '{ a: 2 }');
      assert.equal(
        (await run('const a = 1;\nconst a = process.pid > 0;\na', 'a.js')).value,
        'true',
      );
    },
  );

  play('leaves CommonJS to Node', { ...viteFiles('define: { RATE: "2" }') }, ({ value }) =>
    value('require("node:path").basename(__filename) + typeof RATE', "'a.cjsundefined'", 'a.cjs'),
  );

  playIn(
    'vite6',
    'gives Solid its reactive build',
    { files: viteFiles('plugins: [solid()]') },
    async ({ value }) => {
      await value(
        'import { createSignal } from "solid-js"; import { render } from "solid-js/web";\nconst [n, set] = createSignal(1); render(() => <p>{n() * 2}</p>, document.body); set(4); document.body',
        '<body><p>8</p></body>',
        'a.jsx',
      );
    },
  );
});
