import assert from 'node:assert/strict';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { play, soon } from '../support/play.mjs';
import { playIn, viteFiles } from '../support/real-projects.mjs';

describe('a DOM', () => {
  const inVite = (title, more, body) =>
    playIn('vite8', title, { files: { ...viteFiles(), ...more } }, body);
  const TYPES = '[typeof window, typeof document, typeof localStorage?.getItem].join()';
  const NONE = /^'undefined,undefined'$/;

  inVite(
    'is there for browser code, and not for server code beside it',
    { 'db.ts': 'import "node:net";\nexport const kind = () => typeof window;' },
    async ({ value, fails }) => {
      const both = '[typeof window, typeof document].join()';
      await value(TYPES, "'object,object,function'");
      await value(`import "node:http"; ${both}`, NONE, 'a.ts');
      await value(both, NONE, 'src/server/a.ts');
      await value(both, NONE, 'scripts/seed.ts');
      await value('import { kind } from "./db"; kind()', "'undefined'", 'b.ts');
      await value(
        'new EventTarget().dispatchEvent(new Event("a")) && "window" in globalThis',
        'false',
        'src/server/a.ts',
      );
      await fails(
        'import "node:fs"; document.title',
        /^ReferenceError: document is not defined.*taken for server code/,
        'c.ts',
      );
      await value('// @dom\nimport "node:fs"; document.title', "''", 'c.ts');
      await value('document.title', "''", 'scripts/menu.ts');
    },
  );

  inVite(
    'is looked for anew by a module that the other side loaded',
    {
      'where.ts': 'export const where = typeof window;',
      'lib.ts': 'export { where } from "./where";',
      'side.ts': 'export const isServer = import.meta.env.SSR;',
      'node_modules/tester/index.js': 'exports.saw = typeof window;',
    },
    async ({ value, run, margin }) => {
      const text =
        'import { where } from "./lib"; import { isServer } from "./side";\n«[where, isServer]»';
      await run('export const isServer = import.meta.env.SSR;', 'side.ts');
      for (let round = 0; round < 2; round++) {
        await value(text, "[ 'object', false ]", 'page.ts');
        await value(text, "[ 'undefined', true ]", 'server.ts');
      }
      await value('import { saw } from "tester"; saw', "'object'", 'page.ts');
      await value('import { saw } from "tester"', "'object'", 'server/a.ts');
      assert.match(margin('server/a.ts')[1], /tester was first loaded for browser code/);
    },
  );

  inVite('stays with a timer, whatever is evaluated meanwhile', {}, async ({ run, margin }) => {
    const waiting = (text) =>
      `const timer = setInterval(() => {\n  if (!globalThis.go) return;\n  clearInterval(timer);\n  console.log(typeof document);\n}, 5); ${text}`;
    await run(waiting(''), 'page.ts');
    await run(waiting('import "node:net";'), 'a.ts');
    await run('import "node:net"; globalThis.go = true', 'b.ts');
    await soon(() =>
      assert.deepEqual([margin('page.ts')[4], margin('a.ts')[4]], ['object', 'undefined']),
    );
  });

  inVite(
    'starts a whole file empty, but for what its modules put there',
    { 'token.ts': 'localStorage.setItem("t", "x");' },
    async ({ run, type }) => {
      const text =
        'import "./token";\ndocument.body.append("a");\ndocument.body.textContent + localStorage.getItem("t")';
      for (let round = 0; round < 2; round++) assert.equal((await run(text)).value, "'ax'");
      for (const letter of 'abc')
        assert.equal((await type(text.replace('"a"', `"${letter}"`))).value, `'${letter}x'`);
    },
  );

  play(
    'comes outside a project only to code that would fail, and says so',
    async ({ value, margin, type }) => {
      await value('typeof window', "'undefined'");
      await value('document.title', "''");
      assert.match(margin()[1], /Node has no document: Gloss has made a DOM/);
      await value('typeof window', "'undefined'", 'other.ts');
      const text = 'document.body.append("a");\ndocument.body.textContent';
      await type(text, 'live.ts');
      assert.equal((await type(text.replace('"a"', '"b"'), 'live.ts')).value, "'b'");
    },
  );

  play(
    'previews and logs nodes as markup, without running the program',
    async ({ value, output }) => {
      await value(
        'document.body.innerHTML = `<ul id="a&b"><li>1 &lt; 2<br></li><!--c--></ul>`; document.body.firstChild',
        '<ul id="a&amp;b"><li>1 &lt; 2<br></li><!--c--></ul>',
      );
      await value(
        '[document.querySelector("li").firstChild, document.createElement("form")]',
        '[ #text 1 &lt; 2, <form></form> ]',
      );
      await value(
        'document.body.innerHTML = "<p>x</p>".repeat(5000); document.body',
        /^<body>(<p>x<\/p>){5,}.{0,9}…$/,
      );
      await value(
        'let runs = 0; customElements.define("a-b", class extends HTMLElement { get firstChild() { runs++; return null } }); document.createElement("a-b")',
        '<a-b></a-b>',
      );
      await value('console.log(document.createElement("hr")); runs', '0');
      assert.equal(output(), '<hr>\n');
    },
  );

  for (const [name, version] of Object.entries({
    own: undefined,
    jsdom: '26.1.0',
    'happy-dom': '18.0.1',
  })) {
    play(`lets a custom element be defined again, in ${name}`, async ({ repl, run }) => {
      if (version)
        repl.configure({ packageFolders: [await cachedPackages(name, { [name]: version })] });
      for (const n of [1, 2]) {
        const text = `customElements.define("a-b", class extends HTMLElement { n = ${n} });\nconst made = document.createElement("a-b");\n[made.n, made]`;
        assert.equal((await run(text)).value, `[ ${n}, <a-b></a-b> ]`);
      }
    });
  }

  play('has a FormData that reads a form, and that fetch can send', async ({ value }) => {
    await value(
      'document.body.innerHTML = `<form><input name="a" value="1"></form>`;\n(await new Response(new FormData(document.querySelector("form"))).formData()).get("a")',
      "'1'",
    );
  });
});
