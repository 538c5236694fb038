// Programs that lean on the corners of the language which compiling could disturb.
const attempts = (...codes) =>
  codes.map((code) => `try { ${code} } catch (e) { console.log(e.name, e.message) }`).join('\n');

export const SCRIPTS = {
  'messages name what was called': `let n = 1, u, o = { a: {} }; const f = () => 1;\n${attempts(
    'n()',
    'new n()',
    'o.a.b()',
    'o[n]()',
    'n`x`',
    'f()()',
    'n?.()',
    '(n + 1)()',
    '[...n]',
    'Math.max(...u)',
    'for (const a of n);',
    'for (const a of o.a);',
    'const [a] = n',
    'const [a] = u',
    'const [a] = f()',
    'const [a] = o.a',
    'const { a } = u',
    'const { a: { b: { c } } } = o',
    'let a; ({ a } = u)',
    'u.x = 1',
    'n instanceof n',
    '"a" in n',
    'class A extends n {}',
    'Math.nope()',
    'nowhere',
    'nowhere()',
    '(() => n())()',
    '(function (a = n()) {})()',
    'new (class { x = n() })',
    '(function () { const r = n(); return r })()',
    '(function () { return o.a.b.c })()',
    '(function () { let v; v = o.z(); })()',
    '(function () { let v = 1; (v = 2)() })()',
    '(function () { let v = 1; (v && v)() })()',
    '(function () { let v = 1; (v ? v : v)() })()',
    '(function () { let v = 1; for (const a of (v || v)); })()',
  )}`,
  'the dead zone and constants': `${attempts('late', 'typeof late', 'late = 1', 'early()', 'new K')}
function early() { return late }
let late = 1; const k = 1; class K {}
${attempts('k = 2', 'k++', '[k] = [1]', '({ k } = { k: 1 })', 'for (k of [1]);', 'k &&= 3', 'k ||= 3')}
console.log(k, early())`,
  'var hoists out of blocks and loops': `console.log(a, i, key, item, deep, typeof inner);
if (true) { var a = 1 }
for (var i = 0, fns = []; i < 3; i++) fns.push(() => i);
for (var key in { p: 1, q: 2 }) console.log(key);
for (var [item] of [[7]]);
try { var deep = 5 } finally {}
switch (1) { case 1: var cased = 6 }
{ function inner() { return 9 } }
var a; var twice = 1, twice = twice + 1;
console.log(a, i, fns.map((f) => f()), key, item, deep, cased, inner(), twice)`,
  'functions get their names': `let a, b, c, d, e, o = {};
a = () => {}; b ??= function () {}; [c = class {}] = []; ({ d = () => {} } = {}); e = (0, () => {});
const { f = () => {} } = {}, g = async function* () {};
o.m = function () {};
console.log([a, b, c, d, e, f, g, o.m].map((x) => x.name));
console.log([() => {}][0].name, (function () { return () => {} })().name)`,
  'a function keeps its text': `const k = 2, o = {};
function f(a) { "use strict"; k(); throw new Error(\`\${k}\`) }
const g = (x = k()) => k(x), h = () => ({ k, [k]: typeof k }), i = async () => import("fs");
class A { x = k; static { o.y = k } m() { console.log(k); o.z ||= k / k; return k } }
for (const it of [f, g, h, i, A, A.prototype.m, setTimeout.name, Function.prototype.toString]) console.log(String(it));
console.log(new Function("return " + ((a) => Math.max(a, 1)))()(5))`,
  'this in calls and at the top': `function sloppy() { return this === globalThis }
function strict() { "use strict"; return this }
console.log(sloppy(), strict(), this === module.exports, exports === this, strict\`\`, strict?.())`,
  'lines without semicolons': `const log = console.log
let a = 1, b = 2
function f() {
  let c = a
  log(c)
  a
  ++b
  if (a) log(a)
  else log(b)
  do log(b); while (false)
  switch (a) { case 1: log("one")
    log("still") }
  return b
}
log(f(), a/b/a)`,
  'shorthand and patterns': `let a = 1, b = 2, __proto__ = 3, rest;
console.log({ a, b, __proto__ });
[a, b] = [b, a]; ({ a = 5, b: { b }, ...rest } = { b: { b: 7 }, z: 1 });
const { p, q = p + 1, [q]: r = "none" } = { p: 1 }, s = p + q;
console.log(a, b, rest, p, q, r, s)`,
  'locals shadow top-level names': `const x = "top";
console.log(((x) => x)(1), (function x() { return typeof x })(), (() => { var x = 2; return x })());
{ let x = 3; console.log(x) }
try { throw 4 } catch (x) { console.log(x) }
for (const x of [5]) console.log(x);
console.log(((a = x) => { var x = 6; return a + x })(), (() => { { function x() {} } return typeof x })());
x: for (;;) break x;
console.log({ x: 1 }.x, class x { static n = x.name }.n, x)`,
  'sloppy globals': `made = 1; console.log(globalThis.made, delete made, typeof made);
var kept = 1; console.log(delete kept, kept, globalThis.kept);
globalThis.later = 2; console.log(later); later++; console.log(globalThis.later); delete globalThis.later;
${attempts('later', '(function () { "use strict"; never = 1 })()')}
NaN = 1; console.log(010, NaN)`,
  'eval and with': `let top = 1; const o = { top: 2, m() { return this === o } };
console.log(eval("top + 1"), (0, eval)("typeof top"));
eval("top = 5");
function f(local) { eval("var top = 7"); return top + eval("local") }
with (o) console.log(top, m());
console.log(f(1), top, (function () { "use strict"; return eval("top") })())`,
  'the order of ticks': `Promise.resolve().then(() => console.log("microtask"));
process.nextTick(() => console.log("tick"));
setImmediate(() => console.log("immediate"));
console.log("first");
console.log("second")`,
  'a top-level return': `console.log(1); if (require.main === module) return; console.log(2)`,
  'stack lines and names': `function Thing() {}
Thing.prototype.go = function () { return new Error("x").stack };
const o = { m() { return new Thing().go() } };
function outer() {
  return [1].map(() => o.m())[0];
}
console.log(outer().split("\\n").slice(0, 6).join("\\n"))`,
  "the program's stack hook": `const old = Error.prepareStackTrace;
Error.prepareStackTrace = (_, sites) => sites;
function where() {
  return new Error().stack[0];
}
const site = where();
Error.prepareStackTrace = old;
console.log(site.getFileName() === __filename, site.getLineNumber(), site.getColumnNumber(), site.getFunctionName());
console.log(new Error("back").stack.split("\\n")[0])`,
  'assert quotes its call': `const assert = require("node:assert"), two = 2;
${attempts('assert(two === 3)', 'assert.ok(!two)', 'assert.equal(false, true)', 'assert(0, "mine")')}`,
  'what Gloss wraps looks as it did': `const { promisify } = require("node:util");
console.log(setTimeout.name, setTimeout.length, console.log.name, require instanceof Function, process.listenerCount("uncaughtException"));
console.log(Object.keys(globalThis).includes("gloss"), typeof process.send, process.execArgv);
setTimeout(function (a) { console.log(a, this.constructor.name) }, 1, "arg");
promisify(setTimeout)(20, "done").then(console.log);
${attempts('setTimeout("x")')}`,
  'classes and generators': `let count = 0;
class A { static #n = ++count; static n() { return A.#n } *[Symbol.iterator]() { yield* [count, count++] } }
class B extends A { constructor(v = count) { super(); this.v = v } }
console.log(A.n(), [...new B()], new B(), count)`,
};

export const MODULES = {
  'a module’s promises come before its ticks': `process.nextTick(() => console.log("tick"));
Promise.resolve().then(() => console.log("microtask"));
console.log("first")`,
  'await keeps the order of ticks': `Promise.resolve().then(() => console.log(1)).then(() => console.log(3)).then(() => console.log(5));
await null;
console.log(2);
console.log(2.5);
const thenable = { then(done) { console.log("then"); done(4) } };
const kept = (await 0, thenable);
console.log(await kept);
for await (const x of [Promise.resolve(6)]) console.log(x)`,
  'imports are hoisted and constant': `console.log(typeof join, this, typeof module, typeof exports);
import { join } from "node:path";
import * as path from "node:path";
${attempts('join = 1', 'undeclared = 1', 'path.sep()')}
console.log(path.join === join, import.meta.url.endsWith(".mjs"), import.meta.resolve("fs"))`,
};
