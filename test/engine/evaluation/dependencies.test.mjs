import assert from 'node:assert/strict';
import { play, readMarks } from '../../support/play.mjs';

describe('a selection whose values lag behind the file', () => {
  const lags = (title, first, marked, remark, value) =>
    play(title, async ({ run, select, repl, at, margin }) => {
      if (first) await run(first);
      await select(marked);
      const { offer, text } = repl.notes(at()).find(({ kind }) => kind === 'info');
      assert.match(text, remark);
      const { kind, ...selection } = offer;
      const request = {
        file: at(),
        text: readMarks(marked).text,
        selection,
        addsDependencies: true,
      };
      assert.deepEqual([kind, (await repl.evaluate(request)).value], ['runDependencies', value]);
      assert.doesNotMatch(JSON.stringify(margin()), remark);
    });

  lags(
    'says that a value was made from an old one',
    'const a = 1;\nconst b = a * 10;',
    'const a = 2;\nconst b = a * 10;\nb‸',
    /b was made from an earlier a/,
    '20',
  );
  lags(
    'says that a loop has not run',
    '',
    'const xs = [];\nfor (const n of [1, 2]) xs.push(n);\nxs.length‸',
    /Line 2 may change xs/,
    '2',
  );
  lags(
    'follows a function',
    '',
    'let n = 0;\nfunction up() { n++ }\nup();\nn‸',
    /Line 3 may change n/,
    '1',
  );

  const isSilent = (title, first, marked) =>
    play(`is not one that ${title}`, async ({ run, select, repl, at }) => {
      if (first) await run(first);
      assert.equal((await select(marked)).status, 'ok');
      assert.deepEqual(
        repl.notes(at()).filter(({ offer }) => offer),
        [],
      );
    });

  isSilent(
    'follows a run of the file',
    'const xs = [];\nxs.push(1);',
    'const xs = [];\nxs.push(1);\nxs‸',
  );
  isSilent('skips only readers', '', 'const xs = [1];\nconsole.log(xs.map(String));\nxs‸');
  isSilent('stands above the change', '', 'const xs = [];\nxs‸;\nxs.push(1);');
});

describe('a timer that a module starts on first use', () => {
  const files = {
    'clock.ts':
      'let timer; export let ticks = 0;\nexport function start() { timer ??= setInterval(() => ticks++, 5) }\nexport function every() { setInterval(() => ticks++, 5) }',
  };
  const count = `process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length`;

  play('outlasts the statement that called it', { files }, async ({ value }) => {
    const text = `import { start, ticks } from './clock';\n{ start(); const was = ticks; await new Promise((ok) => setTimeout(ok, 200)); ticks > was }‸`;
    await value(text, 'true');
    await value(text, 'true');
  });

  play('ends with the statement if the module does not keep it', { files }, async ({ select }) => {
    const text = `import { every } from './clock';\n(every(), ${count})‸`;
    assert.equal((await select(text)).value, (await select(text)).value);
  });
});

describe('a selection in a live file', () => {
  play('gives way to the statement when that runs again', async ({ type, select, shows }) => {
    await type('const a = 1;\na + 1');
    await select('const a = 1;\na + 1‸');
    await type('const a = 2;\na + 1');
    await shows({ 1: '2', 2: '3' });
  });
});
