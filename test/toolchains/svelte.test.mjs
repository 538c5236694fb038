import assert from 'node:assert/strict';
import { soon } from '../support/play.mjs';
import { playIn, resultOf, viteFiles } from '../support/real-projects.mjs';

const COUNTER = `<script lang="ts">
  let { step = 1, label }: { step?: number; label?: string } = $props();
  let n: number = $state(2);
  const twice = $derived(n * 2);
  const list = $state([{ done: false }]);
  twice + step;
</script>
<svelte:head><script>throw 1</script></svelte:head>
<button onclick={() => (n += step)}>{twice}</button>`;

const plain = COUNTER.replace(/<svelte:head>.*/, '');
const adding = (code) => COUNTER.replace('</script>', `${code}\n</script>`);

describe('Svelte', () => {
  const files = { ...viteFiles('plugins: [svelte()]'), 'Counter.svelte': plain };
  const play = (title, more, body) =>
    playIn('vite8', title, { files: { ...files, ...more }, file: 'Counter.svelte' }, body);

  play('renders a component on the server, and mounts it in a page', {}, async (player) => {
    const render =
      'import { render } from "svelte/server"; import Counter from "./Counter.svelte"; render(Counter).body';
    const mount =
      'import { flushSync, mount } from "svelte"; import Counter from "./Counter.svelte";\nmount(Counter, { target: document.body, props: { step: 5 } }); flushSync(); document.querySelector("button").click(); flushSync(); document.querySelector("button")';
    for (let round = 0; round < 2; round++) {
      assert.match(await resultOf(player, render, 'a.ts'), /<button>4<\/button>/);
      assert.equal(await resultOf(player, mount, 'b.ts'), '<button>14</button>');
    }
  });

  play(
    'shows the values of runes, which stay reactive between evaluations',
    {},
    async ({ run, margin, value, repl, at }) => {
      await run(COUNTER);
      assert.match(margin()[2], /step = 1, label = undefined/);
      assert.deepEqual(
        [3, 4, 5, 6].map((line) => margin()[line]),
        ['2', '4', '[ { done: false } ]', '5'],
      );
      await value(adding('«n = 10; twice»'), '20');
      await value(
        adding('«list[0].done = true; list.push({ done: 1 }); list»'),
        '[ { done: true }, { done: 1 } ]',
      );
      await value(adding('«list.pop(); delete list[0].done; list»'), '[ {} ]');
      await value(adding('«await Promise.resolve(twice)»'), '20');
      const peek = async (name) =>
        (await repl.peek({ file: at(), text: COUNTER }, COUNTER.indexOf(`${name} `) + 1))?.text;
      assert.equal(await peek('twice'), '20');
      assert.deepEqual((await repl.values.scope(at())).map(({ name }) => name).sort(), [
        'label',
        'list',
        'n',
        'step',
        'twice',
      ]);
      await value(adding('«n++»'), '10');
      assert.equal((await repl.values.scope(at())).find(({ name }) => name === 'n').preview, '11');
      assert.equal(
        await peek('twice'),
        undefined,
        'A hover computes nothing, and shows nothing old',
      );
    },
  );

  play('keeps its scope while server code is evaluated', {}, async ({ value, run }) => {
    await value(adding('«n = 4»'), '4');
    await run(
      'import { render } from "svelte/server"; import Counter from "./Counter.svelte"; render(Counter).body',
      'a.ts',
    );
    await value(adding('«$effect(() => {}); n++; twice»'), '10');
  });

  play('shows rest props, awaits, and what cannot be computed', {}, async ({ run, margin }) => {
    await run(
      '<script>\nlet { a = 1, ...rest } = $props();\nconst b = $derived(rest.x.y);\nconst c = $derived(d + 1);\nconst d = await Promise.resolve(2);\nc;\n</script>',
    );
    assert.match(margin()[2], /a = 1, rest = \{\}/);
    assert.match(margin()[3], /b cannot be computed yet: TypeError/);
    assert.deepEqual([margin()[5], margin()[6]], ['2', '3']);
  });

  play(
    'leaves a derived value to be computed when the program first reads it',
    {},
    async ({ run, margin }) => {
      await run(
        '<script>\nconst options = { k: 1 };\nconst a = $derived(options.k * 2);\nconst b = $derived(a + 1);\noptions.k = 5;\nb;\n</script>',
      );
      assert.deepEqual(
        [3, 4, 6].map((line) => margin()[line]),
        ['2', '3', '11'],
      );
    },
  );

  play('logs state as it now is', {}, async ({ value, output, write }) => {
    write({ 'box.svelte.js': 'export const box = $state({ list: [1] });' });
    await value(
      'import { box } from "./box.svelte.js"; box.list.push(2); console.log({ box }); 0',
      '0',
      'a.ts',
    );
    assert.equal(output(), '{ box: { list: [ 1, 2 ] } }\n');
  });

  play('runs effects and keeps contexts', {}, async ({ run, value, output, margin }) => {
    const script = (more) =>
      `<script>\nimport { getContext, onMount, setContext } from 'svelte';\nlet n = $state(1);\n$effect(() => console.log('n is', n));\nsetContext('a', 5);\ngetContext('a');\nonMount(() => console.log('mounted'));\n${more}\n</script>`;
    await run(script(''));
    assert.equal(margin()[6], '5');
    await value(script('«n = 2»'), '2');
    await soon(() => assert.equal(output(), 'n is 1\nn is 2\n'));
  });

  play('evaluates $: and stores', {}, async ({ value }) => {
    const script = (more) =>
      `<script>\nimport { writable } from 'svelte/store';\nexport let start = 1;\nconst count = writable(3);\nlet n = start + 1;\n$: doubled = n * 2;\n${more}\n</script>`;
    await value(script('«doubled + $count»'), '7');
    await value(script('«n = 5»'), '5');
    await value(script('«doubled»'), '10');
  });

  play('puts errors on their lines', {}, async ({ fails, frames }) => {
    const script =
      '<p>a</p>\n<script lang="ts">\nlet n: number = $state(1);\nfunction f() {\n  throw new Error("no" + n);\n}\n«f()»;\n</script>';
    assert.deepEqual(frames(await fails(script, 'Error: no1')), [
      'Counter.svelte:5',
      'Counter.svelte:7',
    ]);
    const error = await fails(
      '<script>\n\n«console.log($state(1))»\n</script>',
      /^SyntaxError: `\$state\(...\)` can only be used/,
    );
    assert.deepEqual(frames(error), ['Counter.svelte:3']);
  });

  const STORE =
    'let count = $state(1);\nconst twice = $derived(count * 2);\nexport const add = () => ++count;\nexport const get = () => twice;\nexport class Box { n = $state(1); next = $derived(this.n + 1) }';

  play(
    'shares a rune module’s scope with its importers',
    { 'store.svelte.ts': STORE },
    async ({ value }) => {
      await value('import { add, get, Box } from "./store.svelte"; add(); get()', '4', 'main.ts');
      await value(`${STORE}\n«count = 10; twice»`, '20', 'store.svelte.ts');
      await value('const box = new Box(); box.n = 5; [get(), box.next]', '[ 20, 6 ]', 'main.ts');
    },
  );

  play(
    'is live, in a component and in an importer of runes',
    { 'store.svelte.ts': STORE },
    async ({ type, margin }) => {
      await type(adding('n += 1;\ntwice;'));
      await type(adding('n += 5;\ntwice;'));
      assert.deepEqual([margin()[3], margin()[4], margin()[8]], ['2', '4', '14']);
      const text = 'import { add, get } from "./store.svelte";\nadd();\nget()';
      assert.equal((await type(text, 'main.ts')).value, '4');
      assert.equal((await type(text.replace('add();', 'add(), add();'), 'main.ts')).value, '6');
      assert.equal((await type(text.replace('add();', ''), 'main.ts')).value, '2');
    },
  );
});

describe('Svelte 4', () => {
  const text = (marked) =>
    `<script>\nexport let n = 2;\n$: twice = n * 2;\n${marked}\n</script>\n<b>{twice}</b>`;
  const files = { ...viteFiles('plugins: [svelte()]'), 'A.svelte': text('') };

  playIn(
    'vite5',
    'is rendered, evaluates plain statements, and refuses its own syntax',
    { files, file: 'A.svelte' },
    async ({ value, fails }) => {
      await value('import A from "./A.svelte"; A.render({ n: 3 }).html', "'<b>6</b>'", 'server.js');
      await value(text('«n + import.meta.env.MODE»'), "'2development'");
      await fails(text('«twice»'), /Svelte 5/);
    },
  );
});

describe('SvelteKit', () => {
  const files = {
    ...viteFiles('plugins: [sveltekit()]'),
    'svelte.config.js': 'export default {};',
    'src/app.html': '<head>%sveltekit.head%</head><body>%sveltekit.body%</body>',
    'src/routes/+page.svelte': '',
    'src/lib/n.js': 'export const n = 1;',
    'src/lib/server/key.js': 'import { KEY } from "$env/static/private";\nexport const key = KEY;',
    '.env': 'KEY=secret\nPUBLIC_NAME=shop',
  };

  playIn('vite7', 'has $lib, $env and $app on both sides', { files }, async ({ value }) => {
    const common = `import { n } from '$lib/n'; import { browser, dev } from '$app/environment'; import { base } from '$app/paths';
import { PUBLIC_NAME } from '$env/static/public'; import { env } from '$env/dynamic/public';`;
    const all = '«[n, browser, dev, base, PUBLIC_NAME, env.PUBLIC_NAME]»';
    await value(
      `<script>${common}\n${all}</script>`,
      "[ 1, true, true, '', 'shop', 'shop' ]",
      'src/routes/+page.svelte',
    );
    await value(
      `${common}\n${all}`,
      "[ 1, false, true, '', 'shop', 'shop' ]",
      'src/routes/+page.server.js',
    );
    await value(
      'import { key } from "$lib/server/key"; import { env } from "$env/dynamic/private"; key + env.KEY',
      "'secretsecret'",
      'src/a.js',
    );
    await value(
      '<script>import { page } from "$app/state"; import { goto } from "$app/navigation";\n«[page.data, typeof goto]»</script>',
      "[ {}, 'function' ]",
      'src/routes/+page.svelte',
    );
  });
});
