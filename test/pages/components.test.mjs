// Vue, Svelte and SvelteKit under Vite, in a real browser.
import assert from 'node:assert/strict';
import { describeOnPosix, useDevRun, VITE } from '../support/dev-run.mjs';
import { eventually } from '../support/eventually.mjs';
import { viteFiles } from '../support/real-projects.mjs';

const INDEX = '<div id="app"></div><script type="module" src="/src/main.js"></script>';

const VUE = {
  ...viteFiles('plugins: [vue()]'),
  'index.html': INDEX,
  'src/main.js': `import { createApp, h } from 'vue';
import Counter from './Counter.vue';
createApp({ render: () => [h(Counter, { step: 1 }), h(Counter, { step: 10 })] }).mount('#app');`,
  'src/Counter.vue': `<script setup lang="ts">
import { computed, reactive, ref, type Ref } from 'vue';
const props = defineProps<{ step: number }>(); //?
const count: Ref<number> = ref(0);
const state = reactive({ seen: [] as number[] });
const double = computed(() => count.value * 2); //?
function add() {
  count.value += props.step;
  state.seen.push(count.value);
  console.log(count, state);
  if (count.value > 15) throw new Error('too many');
}
</script>
<template><button @click="add">has {{ double }}</button></template>`,
};

for (const [set, node] of [['vite8', '24'], ['vite5']])
  describeOnPosix(`Vue under ${set}`, function () {
    this.timeout(120_000);
    const run = useDevRun({ set, node, files: VUE, command: VITE });
    const file = 'src/Counter.vue';

    it('has notes, an instance’s names, logpoints and hot reloading', async () => {
      const page = await run.browse();
      const [first, second] = [0, 1].map((at) => page.locator('button').nth(at));
      const editor = await run.join('page');
      editor.logpoints(
        file,
        { line: 9, message: '{count.value} {double}' },
        { line: 1, message: '' },
      );
      await run.notes(file, /^1 .*No logpoint/);
      for (const button of [second, second, first]) await button.click();
      await run.notes(
        file,
        /^3 .*leave nothing of this expression/,
        /^6 .*ComputedRef/,
        /^9 .*, 1 \[ReferenceError: double is not available here\] ×3/,
        /^10 .*Ref<1> \{ seen: \[ 1 \] \} ×3/,
        /^11 .*Error: too many/,
      );
      assert.match(await run.gloss(['notes', file]), /^<script setup[^]*Ref<1>[^]*<template>/);
      assert.equal(await run.ask(file, 'count.value + props.step'), '30');
      editor.edit(file, 'has {{', 'got {{');
      await editor.evaluate(file, '<template>');
      await page.getByText('got 40').waitFor();
      editor.edit(file, '+= props', '-= props');
      await editor.evaluate(file, 'function add');
      await first.click();
      await page.getByText('got -2').waitFor();
    });
  });

const svelteFiles = (script, more) => ({
  ...viteFiles('plugins: [svelte()]'),
  'index.html': INDEX,
  'src/Counter.svelte': `${script}
<button id="add" onclick={add} >has {double}</button>
<button id="log" onclick={() => console.log('markup', count)}>console.log(1)</button>`,
  ...more,
});

describeOnPosix('Svelte 5', function () {
  this.timeout(120_000);
  const files = svelteFiles(
    `<script module>const name = 'counter';</script><script lang="ts">
  import { shared } from './shared.svelte';
  let count: number = $state(0);
  const state = $state({ seen: [] as number[] });
  const double = $derived(count * 2); //?
  function add() {
    state.seen.push(++count + shared.offset);
    console.log(state);
  }
</script>`,
    {
      'src/shared.svelte.ts': 'export const shared = $state({ offset: 100 });',
      'src/main.js': `import { mount } from 'svelte';\nimport Counter from './Counter.svelte';\nmount(Counter, { target: document.body });`,
    },
  );
  const run = useDevRun({ set: 'vite8', node: '24', files, command: VITE });
  const file = 'src/Counter.svelte';

  it('shows state as it is now, and assigns to it', async () => {
    const page = await run.browse();
    for (const id of ['add', 'add', 'log']) await page.click(`#${id}`);
    await run.notes(
      file,
      /^5 .*: 0, 2, 4 ×3/,
      /^8 .*\{ seen: \[ 101, 102 \] \} ×2/,
      /^12 .*markup 2 ×1/,
    );
    assert.equal(await page.textContent('#log'), 'console.log(1)');
    assert.equal(await run.ask(file, 'name'), "'counter'");
    assert.equal(await run.ask(file, 'count = 21'), '21');
    await page.getByText('has 42').waitFor();
    assert.equal(
      await run.ask('src/shared.svelte.ts', 'shared.offset++\nshared'),
      '100\n{ offset: 101 }',
    );
    const editor = await run.join('page');
    editor.edit(file, '* 2', '+ 7');
    await editor.evaluate(file, 'const double');
    await page.getByText('has 7').waitFor();
    assert.doesNotMatch(run.output, /svelte\.dev\/e|º/);
  });
});

describeOnPosix('Svelte 4', function () {
  this.timeout(120_000);
  const files = svelteFiles(
    `<script>
  import { writable } from 'svelte/store';
  const total = writable(5);
  let count = 0;
  $: double = count * 2;
  function add() {
    console.log(++count + $total);
  }
</script>`,
    {
      'src/main.js': `import Counter from './Counter.svelte';\nnew Counter({ target: document.body });`,
    },
  );
  files['src/Counter.svelte'] = files['src/Counter.svelte'].replaceAll('onclick', 'on:click');
  const run = useDevRun({ set: 'vite5', files, command: VITE });

  it('has notes, and the names of stores', async () => {
    const page = await run.browse();
    await page.click('#add');
    await page.getByText('has 2').waitFor();
    await run.notes('src/Counter.svelte', /^7 .*: 6 ×1/);
    assert.equal(await run.ask('src/Counter.svelte', '[count, $total]'), '[ 1, 5 ]');
  });
});

describeOnPosix('SvelteKit', function () {
  this.timeout(120_000);
  const files = {
    ...viteFiles('plugins: [sveltekit()]'),
    'svelte.config.js': 'export default {}',
    'src/app.html':
      '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
    'src/lib/stock.ts':
      'const count: number = 3;\nexport function stock() {\n  return count; //?\n}',
    'src/routes/+page.server.ts': `import { stock } from '$lib/stock';
export function load({ url }: { url: URL }) {
  if (url.search) (null as any).oops;
  return { left: stock() };
}`,
    'src/routes/+page.svelte': `<script>
  const { data } = $props(); //?
  console.log('in', typeof window);
</script>
<p>left {data.left}</p>`,
  };
  const run = useDevRun({ set: 'vite7', node: '24', copies: true, files, command: VITE });

  it('has both sides, and evaluates in the one that runs a file', async () => {
    await run.browse();
    await run.notes(
      'src/routes/+page.svelte',
      /^2 page \/: .*left: 3/,
      /^3 server: in undefined/,
      /^3 page \/: in object/,
    );
    await run.notes('src/lib/stock.ts', /^3 server: 3/);
    await run.get('/?fail');
    await run.notes('src/routes/+page.server.ts', /^3 server: TypeError.*oops/);
    await run.ask(
      'src/lib/stock.ts',
      'import { sep } from "node:path"\nfunction stock() { return sep + count }',
    );
    assert.match(await run.get('/'), /left \/3/);
    assert.equal(await run.ask('src/routes/+page.svelte', 'typeof window'), "'object'");
    assert.equal(
      await run.ask('src/routes/+page.svelte', 'typeof window', 'server'),
      "'undefined'",
    );
    run.save('src/lib/stock.ts', files['src/lib/stock.ts'].replace('3', '4'));
    await eventually(async () => assert.match(await run.get('/'), /left 4/));
    await run.notes('src/lib/stock.ts', /^3 server: 4/);
  });
});
