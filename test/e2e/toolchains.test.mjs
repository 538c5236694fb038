import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { writeFiles } from '../support/folders.mjs';
import { linkPackages, viteFiles } from '../support/real-projects.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

describe('a project with a toolchain', function () {
  this.timeout(300_000);
  const files = viteFiles('plugins: [react(), vue(), svelte()]');
  const workbench = useWorkbench({
    files: {
      ...files,
      'package.json': { type: 'module', scripts: { dev: 'APP_MODE=local vite' } },
      '.env': 'VITE_NAME=shop',
    },
  });
  const gloss = glossPage(workbench);
  before(() => linkPackages(workbench.folder, 'vite8'));
  afterEach(() => gloss.reset());

  it('evaluates in a React file, and names its Vite in the status bar', async () => {
    await workbench.openFile(
      'App.tsx',
      'const title = <h1>{import.meta.env.VITE_NAME}</h1>;\ntitle.props.children;\n',
    );
    await workbench.goTo(2);
    await workbench.press(...keys.evaluate);
    await gloss.note(2, /^⇒ 'shop'$/);
    await gloss.statusItem().hover();
    await gloss.locate('.monaco-hover', { hasText: /Toolchain: Vite 8\./ }).waitFor();
  });

  it('has its keys, hovers and live mode in a Vue script', async () => {
    const lines = [
      '<template>{{ n }}</template>',
      '<script setup lang="ts">',
      'const props = withDefaults(defineProps<{ n?: number }>(), { n: 2 });',
      'props.n * 3;',
      '</script>',
    ];
    await workbench.openFile('A.vue', lines.join('\n'));
    await workbench.goTo(4);
    await workbench.press(...keys.evaluate);
    await gloss.notes({ 3: '⇒ { n: 2 }', 4: '⇒ 6' });
    assert.match(await workbench.hover(4, 'props'), /n: 2/);
    await workbench.press(...keys.live);
    await workbench.goTo(4, 12);
    await workbench.type('0');
    await gloss.note(4, /^⇒ 60$/);
    await workbench.press(...keys.live);
  });

  it('shows runes and errors on their lines in a Svelte script', async () => {
    await gloss.evaluateFile('A.svelte', [
      '<b>{twice}</b>',
      '<script>',
      'let n = $state(2);',
      'const twice = $derived(n * 2);',
      'twice.a.b;',
      '</script>',
    ]);
    await gloss.note(5, /✗.*Cannot read properties of undefined/);
    await gloss.note(4, /^⇒ 4$/);
  });

  it('sets a variable of the dev script by a quick fix', async () => {
    await gloss.evaluateFile('mode.js', ['process.env.APP_MODE.length;']);
    await gloss.locate('.squiggly-error').waitFor();
    await gloss.quickFix('Set APP_MODE=local in Gloss');
    await gloss.answer('take effect when the worker restarts', 'Restart');
    await eventually(async () => {
      await workbench.runCommand('Gloss: Evaluate File');
      assert.deepEqual(await workbench.decorations(), { 1: '⇒ 5' });
    });
    const settings = JSON.parse(readFileSync(workbench.path('.vscode/settings.json'), 'utf8'));
    assert.deepEqual(settings, { 'gloss.env': { APP_MODE: 'local' } });
  });

  it('shows a slow start, which can be cancelled', async () => {
    writeFiles(workbench.folder, {
      'vite.config.js': 'await new Promise((done) => setTimeout(done, 25_000));',
    });
    await gloss.evaluateFile('slow.ts', ['import.meta.env.MODE;']);
    await gloss.answer('starting the project’s Vite', 'Cancel');
    await gloss.toast('starting the project’s Vite').waitFor({ state: 'hidden', timeout: 5000 });
    await gloss.status(/Gloss: idle/);
  });
});
