// What a project's Vite costs: nothing for code that does not need it, and little once it is warm.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { cachedPackages } from '../scripts/cached-packages.mjs';
import { writeFiles } from '../test/support/folders.mjs';
import { linkPackages, PACKAGES, viteFiles } from '../test/support/real-projects.mjs';
import { inFolder, inTurns, timed, withGloss } from './measure.mjs';

await cachedPackages('vite8', PACKAGES.vite8);

const PLAIN = { 'sum.ts': 'export const sum = (list: number[]) => list.reduce((a, b) => a + b);' };
const RUNNER = `import { createServer, createServerModuleRunner } from 'vite';
const server = await createServer({ appType: 'custom', logLevel: 'silent', optimizeDeps: { noDiscovery: true }, server: { middlewareMode: true, hmr: false, ws: false, watch: null } });
console.log((await createServerModuleRunner(server.environments.ssr, { hmr: false }).import(process.argv[2])).html);
process.exit();`;

/** For each: a component, and a file that renders it. */
const FRAMEWORKS = {
  React: {
    plugin: 'react()',
    file: 'Card.tsx',
    component: (n) =>
      `import { useState } from 'react';\nexport default function Card() { const [n] = useState<number>(${n}); return <p>{n}</p> }`,
    main: `import { createElement } from 'react'; import { renderToString } from 'react-dom/server'; import Card from './Card';\nexport const html = renderToString(createElement(Card));`,
  },
  Vue: {
    plugin: 'vue()',
    file: 'Card.vue',
    component: (n) =>
      `<script setup lang="ts">\nimport { ref } from 'vue';\nconst n = ref<number>(${n});\n</script>\n<template><p>{{ n }}</p></template>`,
    main: `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; import Card from './Card.vue';\nexport const html = await renderToString(createSSRApp(Card));`,
  },
  Svelte: {
    plugin: 'svelte()',
    file: 'Card.svelte',
    component: (n) => `<script lang="ts">\nlet n: number = $state(${n});\n</script>\n<p>{n}</p>`,
    main: `import { render } from 'svelte/server'; import Card from './Card.svelte';\nexport const html = render(Card).body;`,
  },
};

const inProject = (plugin, files, action) =>
  inFolder({ ...viteFiles(`plugins: [${plugin}]`), ...files }, async (root) => {
    await linkPackages(root, 'vite8');
    return action(root);
  });

function firstResult(root) {
  const start = performance.now();
  return withGloss(root, async ({ evaluate }) => {
    assert.equal(await evaluate('import { sum } from "./sum"; sum([1, 2])'), '3');
    return performance.now() - start;
  });
}

const firstResults = () =>
  inFolder(PLAIN, (plain) =>
    inProject('react()', PLAIN, async (project) => {
      const samples = await inTurns(15, {
        gloss: () => firstResult(project),
        peer: () => firstResult(plain),
      });
      return {
        figure: 'first result in a Vite project, of code that needs no Vite',
        against: 'a plain folder',
        target: 1.2,
        ...samples,
      };
    }),
  );

const edits = ([name, { plugin, file, component, main }]) =>
  inProject(plugin, { 'main.ts': main, 'run.mjs': RUNNER }, (root) =>
    withGloss(root, async ({ repl, checked }) => {
      let n = 1000;
      const afterEdit = (render) => () => {
        writeFiles(root, { [file]: component(++n) });
        return timed(async () => assert.match(await render(), new RegExp(`<p>${n}</p>`)));
      };
      const samples = await inTurns(7, {
        gloss: afterEdit(() =>
          checked(repl.evaluate({ file: path.join(root, 'main.ts'), text: main })),
        ),
        peer: afterEdit(
          async () =>
            (await promisify(execFile)(process.execPath, ['run.mjs', '/main.ts'], { cwd: root }))
              .stdout,
        ),
      });
      return {
        figure: `edit and render a ${name} component, warm`,
        against: 'a new Vite module runner',
        target: 0.2,
        ...samples,
      };
    }),
  );

export default async () => {
  const rows = [await firstResults()];
  for (const framework of Object.entries(FRAMEWORKS)) rows.push(await edits(framework));
  return rows;
};
