import assert from 'node:assert/strict';
import path from 'node:path';
import { temporaryFolder } from '../../../scripts/temporary-folder.mjs';
import { argsFromAnywhere, planInstall } from '../../../src/extension/install/install-plan.ts';
import { writeFiles } from '../../support/folders.mjs';

/** `folder: command` for a file at app/src/a.ts. */
function plan(files, name = 'x') {
  const root = temporaryFolder('install');
  writeFiles(root, files);
  const { tool, args, folder } = planInstall(name, path.join(root, 'app/src/a.ts'), root);
  return `${path.relative(root, folder) || '.'}: ${tool} ${args.join(' ').replace(root, '.')}`;
}

describe('installing a missing package', () => {
  const root = { 'package.json': '{}' };
  const member = { ...root, 'app/package.json': '{}' };
  const cases = {
    'with no package.json': [{}, '.: npm install x --prefix .'],
    'with no lockfile': [root, '.: npm install x'],
    'with a broken package.json': [{ 'package.json': '{' }, '.: npm install x'],
    'with npm': [{ ...member, 'package-lock.json': '' }, 'app: npm install x'],
    'with pnpm': [{ ...member, 'pnpm-lock.yaml': '' }, 'app: pnpm add x'],
    'with Yarn': [{ ...member, 'yarn.lock': '' }, 'app: yarn add x'],
    'with Bun': [{ ...member, 'bun.lock': '' }, 'app: bun add x'],
    'by packageManager before the lockfile': [
      { ...member, 'package.json': '\ufeff{"packageManager":"pnpm@9.0.0"}', 'yarn.lock': '' },
      'app: pnpm add x',
    ],
    'by no packageManager but the four': [
      { 'package.json': '{"packageManager":"npmx@1"}' },
      '.: npm install x',
    ],
    'by the nearest lockfile': [
      { ...member, 'yarn.lock': '', 'app/package-lock.json': '' },
      'app: npm install x',
    ],
    'past a package.json that only sets the module format': [
      { ...member, 'app/src/package.json': '{"type":"module"}' },
      'app: npm install x',
    ],
    'at the root of a pnpm monorepo': [
      { ...root, 'pnpm-workspace.yaml': '' },
      '.: pnpm add --workspace-root x',
    ],
    'at the root of a Yarn 1 monorepo': [
      { 'package.json': '{"workspaces":[]}', 'yarn.lock': '' },
      '.: yarn add --ignore-workspace-root-check x',
    ],
    'at the root of a Yarn 4 monorepo': [
      { 'package.json': '{"workspaces":[],"packageManager":"yarn@4.1.0"}' },
      '.: yarn add x',
    ],
  };
  for (const [title, [files, expected]] of Object.entries(cases)) {
    it(`works ${title}`, () => assert.equal(plan(files), expected));
  }

  it('can name the folder in the arguments', () => {
    const line = (tool, ...args) => argsFromAnywhere({ tool, args, folder: '/p' }).join(' ');
    assert.equal(line('npm', 'install', 'x'), 'install x --prefix /p');
    assert.equal(line('npm', 'install', 'x', '--prefix', '/p'), 'install x --prefix /p');
    assert.equal(line('pnpm', 'add', 'x'), 'add x --dir /p');
    assert.equal(line('yarn', 'add', 'x'), '--cwd /p add x');
    assert.equal(line('bun', 'add', 'x'), 'add x --cwd /p');
  });

  it('takes scoped and old-style names', () => {
    assert.equal(plan(root, '@scope/a.b_c'), '.: npm install @scope/a.b_c');
    assert.equal(plan(root, 'JSONStream'), '.: npm install JSONStream');
  });

  it('refuses whatever is more than a name', () => {
    const names = [
      '',
      '-g',
      'a b',
      'a&b',
      'a\n',
      'a@1',
      'user/repo',
      '../a',
      '@/a',
      'a.tgz',
      '${a}',
    ];
    for (const name of names) assert.throws(() => plan(root, name), /not the name of a package/);
  });
});
