// Real packages as files of a workspace, where Gloss compiles them, each with work of a given size.
import fs from 'node:fs';
import path from 'node:path';
import { cachedPackages } from '../scripts/cached-packages.mjs';

const installed = await cachedPackages('workloads', {
  acorn: '8.15.0',
  marked: '16.4.1',
  graphql: '16.11.0',
});

const repeated = (unit, bytes) =>
  `${JSON.stringify(unit)}.repeat(${Math.round(bytes / unit.length)})`;

const CODE =
  'function f(a, b) { if (a > b) { return { x: [a, b].map((n) => n * 2) } } return g(a - 1, "s") }\n';
export const MARKDOWN =
  '## Title\n\nSome *text* with a [link](a.html) and `code`.\n\n- one\n- **two**\n\n';

/** `setUp` is not timed. At a `scale` of 1, the parsers get 50 KB. */
export const PROGRAMS = {
  'acorn on 50 KB': {
    setUp: (scale) =>
      `import { parse } from './acorn/dist/acorn.mjs';\nconst text = ${repeated(CODE, 50_000 * scale)};`,
    work: 'parse(text, { ecmaVersion: 2022 })',
  },
  'marked on 50 KB': {
    setUp: (scale) =>
      `import { parse } from './marked/lib/marked.esm.js';\nconst text = ${repeated(MARKDOWN, 50_000 * scale)};`,
    work: 'parse(text)',
  },
  'GraphQL with 3,000 async resolvers': {
    setUp: (scale) => `import { buildSchema, graphql } from './graphql/index.mjs';
const schema = buildSchema('type Order { id: Int, total: Float } type User { id: Int, name: String, orders: [Order] } type Query { users: [User] }');
const orderOf = (id) => ({ id, total: async () => id * 1.5 });
const userOf = (_, id) => ({ id, name: 'user ' + id, orders: async () => [1, 2, 3, 4, 5].map(orderOf) });
const rootValue = { users: async () => Array.from({ length: ${500 * scale} }, userOf) };`,
    work: `(await graphql({ schema, rootValue, source: '{ users { id name orders { id total } } }' })).data.users.length`,
  },
};

export const sourceOf = (file) =>
  fs.readFileSync(path.join(installed, 'node_modules', file), 'utf8');

export function copyPrograms(root) {
  for (const name of ['acorn', 'marked', 'graphql'])
    fs.cpSync(path.join(installed, 'node_modules', name), path.join(root, name), {
      recursive: true,
    });
}

/** Its last line's value is JSON: the time of the work, and by how many MB the process grew. */
export const textOf = ({ setUp, work }, scale = 1) => `${setUp(scale)}
const [began, before] = [performance.now(), process.memoryUsage.rss()];
void ${work};
JSON.stringify([performance.now() - began, (process.memoryUsage.rss() - before) / 2 ** 20])`;

export const asScript = (text) => text.replace(/JSON\.stringify.*$/, 'console.log($&)');
