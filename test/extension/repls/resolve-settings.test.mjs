import assert from 'node:assert/strict';
import path from 'node:path';
import { resolveSettings } from '../../../src/extension/repls/resolve-settings.ts';

const project = path.resolve('/project');
const home = path.resolve('/home');
const resolve = (values) =>
  resolveSettings((name) => values[name], {
    workspaceFolder: project,
    userHome: home,
    env: { A: 'a' },
  });

describe('settings', () => {
  it('are absent when empty', () => {
    assert.deepEqual(resolve({ nodePath: '', envFile: ' ', cwd: '' }), {
      nodePath: undefined,
      nodeArgs: [],
      env: {},
      envFile: undefined,
      cwd: undefined,
      runDeclarations: true,
      liveEffects: 'hold',
    });
  });

  it('have their variables filled in', () => {
    const settings = resolve({
      nodePath: '~/node',
      nodeArgs: ['--import=${workspaceFolder}'],
      env: { B: '${env:A}${env:NONE}${other}', C: null },
    });
    assert.equal(settings.nodePath, path.join(home, 'node'));
    assert.deepEqual(settings.nodeArgs, [`--import=${project}`]);
    assert.deepEqual(settings.env, { B: 'a${other}', C: null });
  });

  it('name paths from the workspace folder, but a bare Node from PATH', () => {
    const { nodePath, envFile, cwd } = resolve({ nodePath: 'node22', envFile: '.env', cwd: 'app' });
    assert.deepEqual(
      [nodePath, envFile, cwd],
      ['node22', path.join(project, '.env'), path.join(project, 'app')],
    );
  });

  it('make the best of a wrong type', () => {
    const { nodeArgs, env, cwd } = resolve({ nodeArgs: '--expose-gc', env: { PORT: 80 }, cwd: 1 });
    assert.deepEqual([nodeArgs, env, cwd], [['--expose-gc'], { PORT: '80' }, undefined]);
  });
});
