// Monorepos as the real package managers lay them out. Their dependencies are all local.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { cachedPackages } from '../../scripts/cached-packages.mjs';
import { npm } from '../../scripts/commands.mjs';
import { makeFolder, writeFiles } from '../support/folders.mjs';
import { openPlayer } from '../support/play.mjs';

async function monorepo(link) {
  const root = makeFolder('gloss é repo-');
  const archive = (name) => `file:../../vendor/${name}-1.0.0.tgz`;
  writeFiles(root, {
    'package.json': { private: true, workspaces: ['packages/*'] },
    'pnpm-workspace.yaml': 'packages: ["packages/*"]',
    'yarn.lock': '',
    'vendor/old/package.json': { name: 'old', version: '1.0.0' },
    'vendor/old/index.js': 'exports.one = require("./data.json").one',
    'vendor/old/data.json': { one: 1 },
    'vendor/modern/package.json': {
      name: 'modern',
      version: '1.0.0',
      type: 'module',
      exports: { import: './i.js' },
    },
    'vendor/modern/i.js': 'export const two = await 2',
    'packages/lib/package.json': {
      name: '@repo/lib',
      version: '1.0.0',
      exports: './src/index.ts',
      peerDependencies: { old: '*' },
      devDependencies: { old: archive('old') },
    },
    'packages/lib/src/index.ts': 'import { one } from "old";\nexport const ten: number = one * 10;',
    'packages/app/package.json': {
      name: 'app',
      dependencies: { '@repo/lib': link, old: archive('old'), modern: archive('modern') },
    },
  });
  await npm(['pack', './old', './modern'], { cwd: path.join(root, 'vendor') });
  return root;
}

async function runManager(name, version, script, args, cwd, env) {
  const folder = await cachedPackages(name.replace(/\W/g, ''), { [name]: version });
  const options = { cwd, env: { ...process.env, CI: '', ...env }, stdio: 'pipe' };
  execFileSync(
    process.execPath,
    [path.join(folder, 'node_modules', name, script), ...args],
    options,
  );
}

const yarn = (linker) => (root) =>
  runManager('@yarnpkg/cli-dist', '4.9.2', 'bin/yarn.js', ['install'], root, {
    YARN_NODE_LINKER: linker,
    YARN_ENABLE_NETWORK: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
    YARN_ENABLE_GLOBAL_CACHE: 'false',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_GLOBAL_FOLDER: path.join(root, '.yarn-global'),
  });

const MANAGERS = {
  npm: ['*', (cwd) => npm(['install', '--offline'], { cwd })],
  pnpm: [
    'workspace:*',
    (root) =>
      runManager(
        'pnpm',
        '9.15.9',
        'bin/pnpm.cjs',
        ['install', '--offline', '--store-dir=.store'],
        root,
      ),
  ],
  Yarn: ['workspace:*', yarn('node-modules')],
  "Yarn Plug'n'Play": ['workspace:*', yarn('pnp')],
};

describe('a monorepo', function () {
  this.timeout(300_000);
  for (const [title, [link, install]] of Object.entries(MANAGERS)) {
    it(`installed by ${title}`, async () => {
      const root = await monorepo(link);
      await install(root);
      assert.equal(fs.existsSync(path.join(root, '.pnp.cjs')), title.includes('Plug'));
      const player = openPlayer({ root, file: 'packages/app/main.ts' });
      try {
        await player.value(
          'import { ten } from "@repo/lib"; import { two } from "modern"; [require("old").one, two, ten]',
          '[ 1, 2, 10 ]',
        );
        player.write({ 'packages/lib/src/index.ts': 'export const ten = "edited";' });
        await player.value('ten', "'edited'");
        assert.equal((await player.fails('import "absent"', /absent/)).missingPackage, 'absent');
      } finally {
        await player.close();
      }
    });
  }

  it('with a native addon', async () => {
    const player = openPlayer({ files: { 'node_modules/.keep': '' } });
    try {
      const scope = path.resolve('node_modules/@oxc-parser');
      const binding = path.join(scope, fs.readdirSync(scope)[0]);
      fs.copyFileSync(
        path.join(
          binding,
          fs.readdirSync(binding).find((name) => name.endsWith('.node')),
        ),
        player.at('addon.node'),
      );
      await player.value(
        'import addon from "./addon.node"; [typeof addon.parseSync, addon === require("./addon")]',
        "[ 'function', true ]",
      );
    } finally {
      await player.close();
    }
  });
});
