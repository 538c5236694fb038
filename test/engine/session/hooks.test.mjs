// Packages and hooks meet the project's modules as they do under Node, whichever loader has the packages.
import assert from 'node:assert/strict';
import { playEveryWay } from '../../support/every-way.mjs';
import { play } from '../../support/play.mjs';

const installed = (name, text, fields = {}) => ({
  [`node_modules/${name}/package.json`]: { name, main: 'index.js', ...fields },
  [`node_modules/${name}/index.js`]: text,
});
const ESM = { 'package.json': { type: 'module' } };

describe('a package that loads a project’s file', () => {
  const project = {
    ...ESM,
    'list.ts': 'export const list: string[] = [];',
    'plugin.ts':
      'import { list } from "./list"; enum E { A = "a" } list.push(E.A); export let n = 1, up = () => n++',
  };
  const scanners = {
    'an ES module': installed('scan', 'export const load = (url) => import(url)', {
      type: 'module',
    }),
    CommonJS: installed('scan', 'exports.load = (url) => import(url)'),
  };
  const text =
    'import { load } from "scan";\nimport { list } from "./list";\nconst plugin = await load(new URL("./plugin.ts", import.meta.url).href);\nplugin.up();\n[list, plugin.n, plugin === (await import("./plugin"))]';
  for (const [kind, scan] of Object.entries(scanners))
    playEveryWay(
      `gets the project’s module from import(), in ${kind}`,
      { ...project, ...scan },
      text,
      "[ [ 'a' ], 2, true ]",
    );

  for (const how of ['run', 'type'])
    play(
      `sees an edit of it (${how})`,
      { files: { ...project, ...scanners.CommonJS } },
      async (player) => {
        await player[how](text);
        player.write({ 'plugin.ts': project['plugin.ts'].replace('n = 1', 'n = 10') });
        assert.match((await player[how](text)).value, /, 11, true/);
      },
    );

  play(
    'does so in restricted mode',
    { files: { ...project, ...scanners.CommonJS }, restricted: true },
    async ({ run }) => {
      assert.equal((await run(text)).value, "[ [ 'a' ], 2, true ]");
    },
  );

  const plugin = {
    ...ESM,
    'packages/core/package.json': { name: 'core', type: 'module', main: 'index.ts' },
    'packages/core/index.ts': 'export const list: string[] = []; export let n = 0, up = () => n++',
    'node_modules/core': { link: 'packages/core' },
    ...installed('plugin', 'import "./first.js"; export * from "./inner.js"', { type: 'module' }),
    'node_modules/plugin/first.js': 'globalThis.loads = (globalThis.loads ?? 0) + 1',
    'node_modules/plugin/inner.js':
      'import { list, n } from "core"; list.push("plugin"); export const read = () => n',
    ...scanners['an ES module'],
  };
  const uses = 'import { list, up } from "core";\nup();\n[list, plugin.read(), loads]';
  for (const [how, line] of Object.entries({
    import: 'import * as plugin from "plugin";',
    'another package': 'import { load } from "scan";\nconst plugin = await load("plugin");',
  }))
    playEveryWay(
      `gets it from a static import, when loaded by ${how}`,
      plugin,
      `${line}\n${uses}`,
      "[ [ 'plugin' ], 1, 1 ]",
    );

  playEveryWay(
    'gets it from require, by any kind of path',
    {
      'config.ts': 'export const config: object = {}',
      'packages/linked/index.js': 'module.exports = {}',
      'node_modules/linked': { link: 'packages/linked' },
      ...installed(
        'conf',
        'module.exports = (dir) => [require("../../config"), require(dir + "/config.ts"), require("module").createRequire(dir + "/x.js")("./config"), require("linked")]',
      ),
    },
    'import { config } from "./config";\nconst all = require("conf")(__dirname);\n[all.pop() === require("linked"), ...all.map((each: any) => each.config === config)]',
    '[ true, true, true, true ]',
  );
});

describe('a hook on require', () => {
  const modules = {
    'a.js': 'module.exports = require("./b") + require("os").EOL.length * 0',
    'b.js': 'module.exports = 1',
  };
  const spy =
    'const Module = require("module"), real = Module._load;\nglobalThis.seen = [];\nModule._load = function (id) { seen.push(id); return real.apply(this, arguments) };\n';
  const seen = 'require("./a");\nseen.filter((id) => /^(\\.\\/[ab]|os)$/.test(id))';
  playEveryWay('sees each request once', modules, spy + seen, "[ './a', './b', 'os' ]", {
    file: 'main.cjs',
  });
  play(
    'does so if Node has preloaded it',
    { files: { ...modules, 'spy.js': spy }, nodeArgs: ['-r', './spy.js'], file: 'main.cjs' },
    async ({ run, write }) => {
      assert.equal((await run(seen)).value, "[ './a', './b', 'os' ]");
      write({ 'b.js': 'module.exports = 2' });
      assert.equal((await run('require("./a")')).value, '2');
    },
  );
  playEveryWay(
    'can send a request elsewhere',
    { ...modules, 'c.ts': 'module.exports = 5 as number' },
    'const Module = require("module"), real = Module._resolveFilename;\nModule._resolveFilename = (id, ...rest) => real(id === "./b" ? "./c" : id, ...rest);\nrequire("./a")',
    '5',
    { file: 'main.cjs' },
  );
  play(
    'can change a file’s text, which still reloads',
    { files: modules, file: 'main.cjs' },
    async ({ value, write }) => {
      await value(
        'const real = require.extensions[".js"];\nrequire.extensions[".js"] = (m, f) => { const c = m._compile; m._compile = (t, f) => c.call(m, t.replace("= 1", "= 7"), f); real(m, f) };\nrequire("./a")',
        '7',
      );
      write({ 'b.js': 'module.exports = 10' });
      await value('require("./a")', '70');
    },
  );
  playEveryWay(
    'is gone in the next fresh run',
    installed(
      'once',
      'const M = require("module"), real = M.prototype.require; exports.n = 0; M.prototype.require = function (id) { globalThis.calls++; return real.call(this, id) }',
    ),
    'require("once");\nglobalThis.calls = 0;\nrequire("os");\ncalls',
    '1',
    { file: 'main.cjs' },
  );
});

describe('a file that Node has preloaded', () => {
  play(
    'is said to be another copy, after --import',
    { files: { 'a.mjs': 'export const list = []' }, nodeArgs: ['--import', './a.mjs'] },
    async ({ run, margin }) => {
      await run('import { list } from "./a.mjs";\nlist');
      assert.match(margin()[1], /Node preloaded another copy of a.mjs/);
    },
  );
  play(
    'is said to have changed, after -r',
    { files: { 'a.js': 'exports.n = 1' }, nodeArgs: ['-r', './a.js'] },
    async ({ run, margin, write }) => {
      await run('require("./a").n');
      assert.deepEqual(margin(), { 1: '1' });
      write({ 'a.js': 'exports.n = 2' });
      await run('require("./a").n');
      assert.match(margin()[1], /a.js has changed since Node preloaded it/);
    },
  );
});

describe('an error of require', () => {
  const files = {
    'a.js': '\nrequire("./nope")',
    ...installed('bad', 'throw new Error("bad")'),
    'b.js': '\n\nrequire("bad")',
  };
  play('stands on the line that asked', { files }, async ({ fails, frames, margin }) => {
    assert.equal(frames(await fails('require("./a")', /Cannot find module/))[0], 'a.js:2');
    await fails('require("./b")', 'Error: bad');
    assert.deepEqual(margin('b.js'), { 3: 'Error: bad' });
  });
});

describe('require.cache', () => {
  const files = {
    'token.ts': 'export const token = {}',
    'user.ts': 'import { token } from "./token"; export const seen = token',
  };
  playEveryWay(
    'leaves importers their module, and takes it back',
    files,
    'import { token } from "./token";\nconst id = require.resolve("./token"), old = require.cache[id];\ndelete require.cache[id];\nconst second = require("./token").token;\nrequire.cache[id] = old;\n[second === token, require("./token").token === token, old.exports.token === token]',
    '[ false, true, true ]',
  );
  play('gives a mock to TypeScript’s imports', { files }, ({ value }) =>
    value(
      'require.cache[require.resolve("./token")] = { exports: { token: "mock" } } as any;\nrequire("./user").seen',
      "'mock'",
    ),
  );
  play(
    'lets a module take itself out',
    { files: { 'a.js': 'delete require.cache[__filename]' } },
    ({ value }) => value('require("./a") === require("./a")', 'false'),
  );
  play('has a module’s children', { files }, ({ value }) =>
    value(
      'require("./token");\nmodule.children.map((each) => path.basename(each.id))',
      "[ 'token.ts' ]",
    ),
  );
});

describe('a registered loader', () => {
  const files = {
    ...ESM,
    'hooks.mjs': `import fs from "node:fs";
      export const resolve = (id, context, next) => next(id === "./real.js" ? "./fake.js" : id, context);
      export async function load(url, context, next) {
        if (/\\.(graphql|yaml)$/.test(url)) return { format: "module", shortCircuit: true, source: "export default " + JSON.stringify(fs.readFileSync(new URL(url), "utf8").toUpperCase()) };
        const loaded = await next(url, context);
        return loaded.source ? { ...loaded, source: String(loaded.source).replace("PLAIN", "hooked") } : loaded;
      }`,
    'register.mjs':
      'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
    'q.graphql': 'query',
    'd.yaml': 'data',
    'a.css': '',
    'real.js': 'export default "real"',
    'fake.js': 'export default "fake"',
    'own.js': 'export default "PLAIN"',
    ...installed('pack', 'export default "PLAIN"', { type: 'module' }),
  };
  const text =
    ['./q.graphql', './d.yaml', './real.js', './own.js', 'pack']
      .map((id, at) => `import m${at} from "${id}";\n`)
      .join('') + 'import css from "./a.css";\n[m0, m1, m2, m3, m4, css.x].join()';
  const options = { nodeArgs: ['--import', './register.mjs'] };
  playEveryWay(
    'makes, changes and redirects modules',
    files,
    text,
    "'QUERY,DATA,fake,hooked,hooked,x'",
    options,
  );
  play('runs again after an edit', { files, ...options }, async ({ run, write }) => {
    await run(text);
    write({ 'q.graphql': 'other' });
    assert.match((await run(text)).value, /^'OTHER,DATA/);
  });
  play(
    'sees require, where Node has registerHooks',
    {
      files: {
        'a.js': 'module.exports = require("./real.js")',
        'real.js': '',
        'fake.js': 'module.exports = "PLAIN"',
      },
      file: 'main.cjs',
    },
    async ({ run, value }) => {
      const hasIt = (await run('"registerHooks" in require("module")')).value === 'true';
      await value(
        'require("module").registerHooks?.({ resolve: (id, context, next) => next(id.replace("real", "fake"), context), load(url, context, next) { const loaded = next(url, context); return { ...loaded, source: String(loaded.source).replace("PLAIN", "hooked") } } });\nrequire("./a")',
        hasIt ? "'hooked'" : '{}',
      );
    },
  );
  play('may be registered by the program', { files }, ({ value }) =>
    value('import "./register.mjs";\n(await import("./q.graphql")).default', "'QUERY'"),
  );
});
