import assert from 'node:assert/strict';
import { soon } from '../support/play.mjs';
import { playIn, resultOf, viteFiles } from '../support/real-projects.mjs';

const COUNTER = `<template>
  <p>{{ label }} {{ twice(count) }}</p>
</template>
<!-- <script>throw 1</script> -->
<script setup lang="ts" generic="T extends Array<string>">
import { ref } from 'vue';
const START = 2;
const props = withDefaults(defineProps<{ label?: string; step?: number }>(), { label: 'n', step: START });
const count = ref<number>(START);
const twice = (n: number) => n * 2;
twice(count.value) + props.step;
</script>
<style scoped>p { color: red }</style>`;

const RENDER = `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer';
import Counter from './Counter.vue'; await renderToString(createSSRApp(Counter))`;

for (const set of ['vite5', 'vite8']) {
  describe(`Vue on ${set}`, () => {
    const files = { ...viteFiles('plugins: [vue()]'), 'Counter.vue': COUNTER };
    const play = (title, more, body) =>
      playIn(set, title, { files: { ...files, ...more }, file: 'Counter.vue' }, body);

    play('renders and mounts a component, as it now is', {}, async (player) => {
      assert.match(await resultOf(player, RENDER, 'main.ts'), /^'<p data-v-\w+>n 4<\/p>'$/);
      player.repl.setText({
        file: player.at(),
        text: COUNTER.replace('{{ label }}', '{{ step  }}'),
        isDirty: true,
      });
      assert.match(await resultOf(player, RENDER, 'main.ts'), />2 4</);
      const mount =
        'import { createApp } from "vue"; import Counter from "./Counter.vue"; createApp(Counter).mount(document.body); document.body.textContent';
      assert.equal(await resultOf(player, mount, 'main.ts'), "'2 4'");
    });

    play(
      'evaluates a script, its macros and its selections',
      {},
      async ({ run, value, margin, repl, at }) => {
        await value(COUNTER.replace('props.step;', '«props.step»;'), '2');
        await run(COUNTER);
        assert.deepEqual(margin(), {
          6: '[Function: ref]',
          7: '2',
          8: "{ label: 'n', step: 2 }",
          9: 'Ref<2>',
          10: '[Function: twice]',
          11: '6',
        });
        await value(
          COUNTER.replace(
            '</script>\n<style',
            '«count.value++, twice(count.value)»</script>\n<style',
          ),
          '6',
        );
        assert.equal(
          (await repl.peek({ file: at(), text: COUNTER }, COUNTER.indexOf('props.step') + 7)).text,
          '2',
        );
        assert.deepEqual((await repl.values.scope(at())).map(({ name }) => name).sort(), [
          'START',
          'count',
          'props',
          'ref',
          'twice',
        ]);
      },
    );

    play('has an instance, for emits, models, injection and await', {}, async ({ run, margin }) => {
      const script = `<script setup>
import { inject, onMounted, watch } from 'vue';
defineProps({ id: { type: Number, required: true } });
const emit = defineEmits(['go']);
const model = defineModel({ default: 5 });
inject('theme', 'dark') + early;
await Promise.resolve(model.value);
const late = await Promise.resolve(emit('go'));
onMounted(() => console.log('mounted'));
</script>
<script>
const early = '!';
export default { name: 'Named' };
</script>`;
      assert.equal((await run(script)).status, 'ok');
      const lines = margin();
      assert.match(lines[3], /No parent here passes id/);
      assert.match(lines[3], /id: undefined/);
      assert.deepEqual([lines[6], lines[7], lines[8]], ["'dark!'", '5', 'undefined']);
      assert.match(lines[9], /Not called/);
    });

    play('stops a watcher when its statement runs again', {}, async ({ value, output }) => {
      const script = (marked) =>
        `<script setup>\nimport { ref, watch } from 'vue';\nconst n = ref(0);\n${marked}\n</script>`;
      for (let round = 0; round < 2; round++)
        await value(
          script(`«watch(n, (to) => console.log('saw', to), { flush: 'sync' })»`),
          /Function/,
        );
      await value(
        script(`watch(n, (to) => console.log('saw', to), { flush: 'sync' })\n«n.value = 3»`),
        '3',
      );
      await soon(() => assert.equal(output(), 'saw 3\n'));
    });

    play(
      'puts errors on their lines',
      {
        'Bad.vue':
          '<script setup>\nconst a = null;\n</script>\n<template>\n  <p>{{ a.b }}</p>\n</template>',
        'Broken.vue': '<template>\n<p>\n</template>',
      },
      async ({ fails, frames, run, margin }) => {
        const script =
          '<template><p/></template>\n<script setup lang="ts">\nfunction f(): never {\n  throw new Error("no");\n}\n«f()»;\n</script>';
        assert.deepEqual(frames(await fails(script, 'Error: no')), [
          'Counter.vue:4',
          'Counter.vue:6',
        ]);
        const { error } = await run(RENDER.replaceAll('Counter', 'Bad'), 'main.ts');
        assert.equal(frames(error)[0], 'Bad.vue:5');
        await fails(
          'import Broken from "./Broken.vue"; Broken',
          /^SyntaxError: Element is missing end tag.*Broken.vue:2/,
          'main.ts',
        );
        assert.deepEqual(Object.keys(margin('Broken.vue')), ['2']);
        const refused = await run(
          '<script setup>\nconst a = [];\n\ndefineProps({ b: { default: a } });\n</script>',
        );
        assert.deepEqual(frames(refused.error), ['Counter.vue:4']);
        assert.equal((await run('<template><p/></template>', 'Empty.vue')).status, 'ok');
      },
    );

    play('imports a component that has never been saved', {}, async (player) => {
      await player.run(COUNTER, 'New.vue');
      assert.match(await resultOf(player, RENDER.replaceAll('Counter', 'New'), 'main.ts'), />n 4</);
    });

    play('is live', {}, async ({ type, margin }) => {
      await type(COUNTER);
      assert.equal(margin()[11], '6');
      await type(COUNTER.replace('START = 2', 'START = 5'));
      assert.deepEqual([margin()[8], margin()[11]], ["{ label: 'n', step: 5 }", '15']);
    });

    play(
      'checks examples, steps to the next statement, and edits a value',
      {},
      async ({ repl, at, run }) => {
        const source = { file: at(), text: COUNTER.replace('props.step;', 'props.step; //=> 6') };
        await repl.runExamples(source);
        assert.deepEqual(
          (await repl.examples(source)).map(({ line, isMet }) => [line, isMet]),
          [[11, true]],
        );
        assert.equal(
          await repl.nextStatement(source, COUNTER.indexOf('START')),
          COUNTER.indexOf('const props'),
        );
        await run('<template><p/></template>\n<script setup>\nconst price = 4 * 2;\n</script>');
        const { offers } = await repl.changesFor(
          { file: at(), root: { name: 'price' }, steps: [] },
          '12',
        );
        assert.ok(offers.some(([{ line, after }]) => line === 3 && after.includes('6 * 2')));
      },
    );

    play('is recorded', {}, async ({ record, repl, at }) => {
      await record(COUNTER);
      const { calls } = await repl.recording.search('twice');
      assert.deepEqual([calls.length, calls[0].location.line], [1, 10]);
      const start = COUNTER.indexOf('n * 2');
      const request = {
        file: at(),
        text: COUNTER,
        selection: { start, end: start + 5 },
        moment: calls[0].call,
      };
      assert.equal((await repl.evaluateInCall(request)).value, '4');
    });
  });
}

describe('Vue', () => {
  const script = (code) => `<script setup lang="ts">\n${code}\n</script>`;

  playIn(
    'vite8',
    'gives destructured props their defaults, from types in another file',
    {
      files: {
        ...viteFiles('plugins: [vue()]'),
        'types.ts': 'export interface Props { size?: number }',
      },
      file: 'A.vue',
    },
    async ({ run, margin, write }) => {
      await run(
        script(
          'import type { Props } from "./types";\nconst { size = 3, isOn } = defineProps<Props>();\nsize * 2',
        ),
      );
      assert.deepEqual(margin(), { 3: 'size = 3, isOn = undefined', 4: '6' });
      write({ 'types.ts': 'export interface Props { size?: number; isOn?: boolean }' });
      await run(
        script(
          'import type { Props } from "./types";\nconst { size = 3, isOn } = defineProps<Props>();\nsize * 2',
        ),
      );
      assert.equal(margin()[3], 'size = 3, isOn = false');
    },
  );

  playIn(
    'vite8',
    'has the project’s store and router',
    { files: viteFiles('plugins: [vue()]', { pinia: '*', 'vue-router': '*' }), file: 'A.vue' },
    async ({ run, margin }) => {
      await run(
        script(
          'import { defineStore } from "pinia"; import { useRoute } from "vue-router";\ndefineStore("a", { state: () => ({ n: 1 }) })().n;\nuseRoute().path',
        ),
      );
      assert.equal(margin()[3], '1');
      assert.match(margin()[4], /stands in \| '\/'|'\/' \| .*stands in/);
    },
  );

  playIn(
    'vite5',
    'evaluates the Options API and JSX',
    { files: viteFiles('plugins: [vue(), vueJsx()]'), file: 'A.vue' },
    async ({ value }) => {
      await value(
        '<script>\nconst n = 1;\n«export default { data: () => ({ n }) }»\n</script>',
        '{ data: [Function: data] }',
      );
      await value(
        '<script setup lang="tsx">\nconst n: number = 1;\n«(<b>{n}</b>).type»\n</script>',
        "'b'",
        'B.vue',
      );
    },
  );
});
