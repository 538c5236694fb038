// Real packages, whose sources are copied into a workspace. Each program prints what it finds.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { makeFolder, writeFiles } from '../support/folders.mjs';
import { workerNode } from '../support/play.mjs';

const VERSIONS = {
  lodash: '4.17.21',
  'lodash-es': '4.17.21',
  acorn: '8.15.0',
  rxjs: '7.8.2',
  zod: '4.1.12',
  tslib: '2.8.1',
};

const LODASH = `
const rows = _.times(200, (n) => ({ n, group: 'g' + (n % 7), tags: _.range(n % 4) }));
console.log(JSON.stringify(_.mapValues(_.groupBy(rows, 'group'), (list) => _.sumBy(list, 'n'))));
console.log(_.template('hi <%= who %>')({ who: 'you' }), _.camelCase('Größe der Welt'), _.isEqual(rows, _.cloneDeep(rows)));
console.log(_.chain(rows).filter('tags.length').map('n').take(5).value(), _.curry((a, b) => a + b)(1)(2), _.isNative(Math.max));
console.log(_.functions(_).length, _.attempt(_.debounce).message, _.merge({ a: [{ b: 2 }] }, { a: [{ c: 3 }] }));`;

const PARTS = ['array', 'collection', 'lang', 'math', 'object', 'string', 'util', 'function'];

/** `from` is copied to `lib/`. Gloss imports `source`, and Node imports `built`. */
export const CODEBASES = {
  'lodash, one large CommonJS file': {
    from: 'lodash',
    file: 'main.cjs',
    source: './lib/lodash.js',
    built: 'lodash',
    program: (id) => `const _ = require('${id}');${LODASH}`,
  },
  'lodash, 600 CommonJS files': {
    from: 'lodash',
    file: 'main.cjs',
    source: './lib',
    built: 'lodash',
    program: (id) =>
      `const _ = Object.assign({}, ${PARTS.map((part) => `require('${id}/${part}')`).join()});${LODASH.replace(/^console.log\(_.chain.*$/m, '')}`,
  },
  'lodash-es, 640 ES modules': {
    from: 'lodash-es',
    file: 'main.mjs',
    source: './lib/lodash.js',
    built: 'lodash-es',
    program: (id) => `import _ from '${id}';${LODASH}`,
  },
  'acorn, parsing itself': {
    from: 'acorn',
    file: 'main.mjs',
    source: './lib/dist/acorn.mjs',
    built: 'acorn',
    program: (id) => `import * as acorn from '${id}';
import { createHash } from 'node:crypto';
const text = [acorn.Parser.prototype.parseStatement, acorn.Parser.prototype.readToken_dot].map((f) => '(' + f + ')').join(';');
console.log(createHash('md5').update(JSON.stringify(acorn.parse(text, { ecmaVersion: 2022 }))).digest('hex'));
try { acorn.parse('let a; let a', { ecmaVersion: 2022 }) } catch (error) { console.log(error.message) }`,
  },
  'rxjs, TypeScript with cycles': {
    from: 'rxjs/src',
    file: 'main.mjs',
    source: './lib/index.ts',
    built: 'rxjs',
    files: { 'tsconfig.json': { compilerOptions: { target: 'es2017' } } },
    program: (
      id,
    ) => `import { range, of, Subject, EMPTY, VirtualTimeScheduler, interval, take, map, mergeMap, scan, toArray, first, catchError, lastValueFrom, delay, bufferCount } from '${id}';
console.log(await lastValueFrom(range(1, 9).pipe(mergeMap((n) => of(n).pipe(delay(0))), scan((a, n) => a + n), bufferCount(4), toArray())));
const clock = new VirtualTimeScheduler();
interval(1000, clock).pipe(take(3), map((n) => [n, clock.now()])).subscribe(console.log);
clock.flush();
EMPTY.pipe(first(), catchError((error) => of(error.name))).subscribe(console.log);
console.log(Object.keys(new Subject()));`,
  },
  'zod, TypeScript with namespaces and .js specifiers': {
    from: 'zod/src',
    file: 'main.mjs',
    source: './lib/index.ts',
    built: 'zod',
    program: (id) => `import * as z from '${id}';
const User = z.object({ name: z.string().min(2), age: z.coerce.number().int(), mail: z.email().optional(), role: z.enum(['a', 'b']).default('a') });
console.log(User.parse({ name: 'Al', age: '4' }), z.prettifyError(User.safeParse({ name: 'A', age: 1.5, mail: 'x' }).error));
console.log(JSON.stringify(z.toJSONSchema(User)), Object.keys(z).length, await z.string().refine(async (s) => s).parseAsync('ok'));`,
  },
};

/** A workspace that holds the codebase, the program to run there, and what Node prints for it. */
export async function prepare({ from, file, source, built, program, files = {} }) {
  const installed = path.join(await cachedPackages('codebases', VERSIONS), 'node_modules');
  const root = makeFolder();
  const isSource = (name) => !/tsconfig[^/\\]*$/.test(name);
  fs.cpSync(path.join(installed, from), path.join(root, 'lib'), {
    recursive: true,
    filter: isSource,
  });
  fs.symlinkSync(installed, path.join(root, 'node_modules'), 'junction');
  writeFiles(root, { ...files, [file]: program(built) });
  const expected = printedBy(root, file);
  fs.rmSync(path.join(root, 'node_modules'));
  return { root, file, text: program(source), expected };
}

export const printedBy = (cwd, file) => execFileSync(workerNode, [file], { cwd, encoding: 'utf8' });
