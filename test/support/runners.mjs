// The oldest and the newest of each test runner, and one small project in the words of each.
import { cachedNode } from '../../scripts/cached-node.mjs';
import { makeFolder } from './folders.mjs';
import { openPlayer } from './play.mjs';
import { openIn, playOpened } from './real-projects.mjs';

const ESM = {
  type: 'module',
  use: (names, from) => `import { ${names} } from '${from}';`,
  give: (name) => `export { ${name} };`,
};
const COMMONJS = {
  use: (names, from) => `const { ${names} } = require('${from}');`,
  give: (name) => `exports.${name} = ${name};`,
};
const expects = (actual, expected) => `expect(${actual}).toEqual(${expected});`;
const asserts = (actual, expected) => `assert.deepStrictEqual(${actual}, ${expected});`;

const vitest = {
  ...ESM,
  runner: 'vitest',
  extension: 'ts',
  check: expects,
  head: ESM.use('beforeEach, describe, expect, it', 'vitest'),
};
const jest = { ...COMMONJS, runner: 'jest', extension: 'js', check: expects, head: '' };
const mocha = {
  ...COMMONJS,
  runner: 'mocha',
  extension: 'js',
  check: asserts,
  head: "const assert = require('assert');",
};
const asModule = { ...ESM, head: "import assert from 'node:assert';" };
const nodeTest = {
  ...ESM,
  extension: 'js',
  check: asserts,
  head: `${asModule.head} ${ESM.use('beforeEach, describe, it', 'node:test')}`,
};

export const RUNNERS = {
  'Vitest 1': { ...vitest, set: 'vitest1' },
  'Vitest 5': { ...vitest, set: 'vitest5', node: 24 },
  'Jest 25': { ...jest, set: 'jest25', manifest: { jest: { testEnvironment: 'node' } } },
  'Jest 30': { ...jest, set: 'jest30' },
  'ts-jest': {
    ...jest,
    ...ESM,
    type: undefined,
    set: 'jest30',
    extension: 'ts',
    manifest: { jest: { preset: 'ts-jest' } },
    files: {
      'tsconfig.json': {
        compilerOptions: {
          target: 'es2022',
          module: 'commonjs',
          types: ['jest', 'node'],
          esModuleInterop: true,
          skipLibCheck: true,
        },
      },
    },
  },
  'Mocha 9': { ...mocha, set: 'mocha9' },
  'Mocha 12, with ES modules': { ...mocha, ...asModule, set: 'mocha12' },
  'Mocha 12, with tsx': {
    ...mocha,
    ...asModule,
    set: 'mocha12',
    extension: 'ts',
    files: { '.mocharc.json': { 'node-option': ['import=tsx'] } },
  },
  'node:test': nodeTest,
  'node:test, in TypeScript on Node 24': { ...nodeTest, extension: 'ts', node: 24 },
};

/** A project whose test file is `tax.test.*`, on the disk and empty. */
export async function openProject(kind, { files, ...options } = {}) {
  const { set, runner, type, extension, manifest, node } = kind;
  const file = `tax.test.${extension}`;
  const settings = {
    file,
    ...(node && { nodePath: await cachedNode(node) }),
    ...options,
    files: {
      'package.json': { type, ...(runner && { devDependencies: { [runner]: '*' } }), ...manifest },
      [file]: '',
      ...kind.files,
      ...files,
    },
  };
  return set ? openIn(set, settings) : openPlayer({ ...settings, root: makeFolder() });
}

/** As `play`, in such a project. */
export const playWith = (kind, title, options, body) =>
  playOpened(() => openProject(kind, options), title, body);

/** A margin without the times, which differ from run to run. */
export const untimed = (margin) =>
  Object.fromEntries(
    Object.entries(margin).map(([line, text]) => [line, text.replace(/ in <?\d+ ms/g, '')]),
  );
