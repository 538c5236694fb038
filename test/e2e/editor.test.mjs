// A window takes long to open, so the suites in editor/ share this one.
import assert from 'node:assert/strict';
import { useWorkbench } from '../support/workbench.mjs';
import { describeHovers } from './editor/hovers.mjs';
import { describeInstalling } from './editor/installing.mjs';
import { describeKeys } from './editor/keys.mjs';
import { describeMargin } from './editor/margin.mjs';
import { describeNewcomer } from './editor/newcomer.mjs';
import { describeWorker } from './editor/worker.mjs';
import { glossPage, keys } from './gloss-page.mjs';
import { startRegistry } from './local-registry.mjs';

describe('the packaged extension', function () {
  this.timeout(120_000);
  const env = {};
  let registry;
  before(async () => {
    registry = await startRegistry();
    Object.assign(env, registry.env);
  });
  after(() => registry.close());
  const workbench = useWorkbench({
    files: { 'package.json': '{}' },
    // TypeScript's own problems and quick fixes would come between Gloss's.
    settings: { 'typescript.validate.enable': false, 'javascript.validate.enable': false },
    env,
  });
  const gloss = glossPage(workbench);
  afterEach(() => gloss.reset());

  it('starts no process until something is evaluated', async () => {
    const own = async () =>
      (await workbench.processes()).filter(({ command }) => /gloss-repl\S*\/dist\//.test(command));
    await workbench.openFile('first.ts', 'const n: number = 6 * 7;\n');
    await gloss.status(/Gloss: stopped/);
    await workbench.hover(1, 'const n');
    assert.deepEqual(await own(), []);
    await workbench.press(...keys.evaluate);
    await gloss.notes({ 1: '⇒ 42' });
    await gloss.status(/Gloss: idle · Node \d+\.\d+\.\d+/);
    assert.notDeepEqual(await own(), []);
  });

  describeKeys(workbench, gloss);
  describeMargin(workbench, gloss);
  describeHovers(workbench, gloss);
  describeWorker(workbench, gloss);
  describeNewcomer(workbench, gloss);
  describeInstalling(workbench, gloss);
});
