import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

describe('live mode', () => {
  const workbench = useWorkbench({
    files: { '.vscode/settings.json': '{}' },
    settings: {
      'typescript.validate.enable': false,
      'javascript.validate.enable': false,
      'files.simpleDialog.enable': true,
    },
  });
  const gloss = glossPage(workbench);
  afterEach(() => gloss.reset());

  const button = (name) => gloss.locate(`.editor-actions [aria-label^="${name} Live Mode"]`);
  const configure = (settings) =>
    writeFileSync(workbench.path('.vscode/settings.json'), JSON.stringify(settings));

  async function openLive(name, lines) {
    await workbench.openFile(name, `${lines.join('\n')}\n`);
    await gloss.statusItem().waitFor();
    await workbench.press(...keys.live);
    await gloss.status(/live/);
  }

  /** The gutter's marks from the top down, by the names that their images carry. */
  const marks = (expected) =>
    eventually(async () => {
      const found = await gloss.locate('.glyph-margin-widgets > *').evaluateAll((glyphs) =>
        glyphs
          .sort((a, b) => a.offsetTop - b.offsetTop)
          .flatMap(
            (glyph) => /base64,([^"]+)/.exec(getComputedStyle(glyph).backgroundImage)?.[1] ?? [],
          )
          .map((image) => /id="(\w+)"/.exec(atob(decodeURIComponent(image)))[1]),
      );
      assert.deepEqual(found, expected);
    });

  it('follows typing without a flicker, and is quiet about a half-typed line', async () => {
    await openLive('typing.ts', ['const base: number = 20;', 'base + 1']);
    await gloss.notes({ 1: '⇒ 20', 2: '⇒ 21' });
    await workbench.goTo(2, 9);
    await Promise.all([
      gloss.statusItem().waitFor(),
      gloss.locate('[id="status.problems"]').waitFor(),
    ]);
    await workbench.page.evaluate(() => {
      const seen = (window.seen = { note: new Set(), status: new Set(), problems: new Set() });
      const look = () => {
        const line = [...document.querySelectorAll('.view-line')].find((each) =>
          each.textContent.startsWith('const'),
        );
        const { content, color } = getComputedStyle(line.firstChild.lastChild, ':after');
        seen.note.add(`${content} ${color}`);
        seen.status.add(document.getElementById('gloss.gloss-repl.status').textContent);
        seen.problems.add(document.getElementById('status.problems').textContent);
      };
      window.observer = new MutationObserver(look);
      window.observer.observe(document.documentElement, {
        subtree: true,
        childList: true,
        characterData: true,
      });
    });
    await workbench.type('0');
    await gloss.notes({ 1: '⇒ 20', 2: '⇒ 30' });
    await workbench.type(' * ');
    await eventually(async () =>
      assert.match(Object.values(await workbench.decorations()).join(), /… /),
    );
    await workbench.type('3');
    await gloss.notes({ 1: '⇒ 20', 2: '⇒ 50' });
    const seen = await workbench.page.evaluate(() => {
      window.observer.disconnect();
      return Object.values(window.seen).map((states) => [...states]);
    });
    assert.match(seen[0][0], /20/);
    for (const states of seen) assert.equal(states.length, 1, states.join(' | '));
  });

  it('starts and stops from the title, and ends when the file closes', async () => {
    await workbench.openFile('title.js', '1 + 1\n');
    await button('Start').click();
    await gloss.notes({ 1: '⇒ 2' });
    await button('Stop').click();
    await gloss.status(/idle/);
    await marks([]);
    await button('Start').click();
    await marks(['covered']);
    await workbench.closeEditors();
    await workbench.openFile('title.js');
    await button('Start').waitFor();
    await gloss.notes({});
  });

  it('follows an import, unsaved or on disk, and says why a statement ran', async () => {
    writeFileSync(workbench.path('rate.ts'), 'export const rate = 2;\n');
    writeFileSync(workbench.path('price.json'), '10');
    await openLive('total.ts', [
      "import { rate } from './rate';",
      "import price from './price.json';",
      'rate * price;',
    ]);
    await gloss.note(3, /^⇒ 20$/);
    await workbench.openFile('rate.ts');
    await workbench.setText('export const rate = 3;\n');
    await workbench.openFile('total.ts');
    await gloss.note(3, /^⇒ 30$/);
    writeFileSync(workbench.path('price.json'), '100');
    await gloss.note(3, /^⇒ 300$/);
    assert.match(await workbench.hoverDecoration(3), /Ran because \w+ was changed by line \d/);
  });

  it('opens a scratch file that is live, and stays so once it is saved', async () => {
    await workbench.runCommand('Gloss: New Live Scratch File');
    await gloss.status(/live/);
    await workbench.type('const n: number = 6 * 7');
    await gloss.notes({ 1: '⇒ 42' });
    await workbench.press('ControlOrMeta+S');
    const input = gloss.locate('.quick-input-box input');
    await eventually(async () => assert.match(await input.inputValue(), /\.ts$/));
    await input.fill(workbench.path('kept.ts'));
    await workbench.press('Enter');
    await gloss.locate('.monaco-editor[data-uri$="/kept.ts"]').waitFor();
    await gloss.status(/live/);
    await gloss.notes({ 1: '⇒ 42' });
  });

  it('marks a replayed value, and forgets it when asked', async () => {
    await openLive('dice.js', ['Math.random() + 0']);
    const first = (await gloss.note(1, /^⇒ 0\.\d+$/)).slice(2);
    await workbench.press('End');
    await workbench.type('.0 * 1');
    await gloss.notes({ 1: `↻ ⇒ ${first}` });
    assert.match(await workbench.hoverDecoration(1), /Replayed/);
    await workbench.clickHoverLink('Forget the record');
    assert.notEqual((await gloss.note(1, /^⇒ 0\.\d+$/)).slice(2), first);
  });

  it('runs once more for Evaluate File and for Restart, and stays live', async () => {
    await openLive('again.js', [
      "fs.appendFileSync('runs.txt', 'x');",
      "fs.readFileSync('runs.txt', 'utf8');",
    ]);
    await gloss.note(2, /^⇒ 'x'$/);
    await workbench.press(...keys.file);
    await gloss.note(2, /^⇒ 'xx'$/);
    await workbench.press(...keys.restart);
    await gloss.note(2, /^⇒ 'xxx'$/);
    await workbench.goTo(3);
    await workbench.type('1 + 2');
    await gloss.note(3, /^⇒ 3$/);
    assert.equal(readFileSync(workbench.path('runs.txt'), 'utf8'), 'xxx');
  });

  it('holds a typed effect until Alt+Enter, a click or a save, but not an auto-save', async () => {
    const written = () => readFileSync(workbench.path('held.txt'), 'utf8');
    writeFileSync(workbench.path('held.txt'), '');
    await openLive('held.js', ["const file = 'held.txt';", '', "fs.readFileSync(file, 'utf8');"]);
    await gloss.note(3, /^⇒ ''$/);
    await workbench.goTo(2);
    await workbench.type("fs.appendFileSync(file, 'a');");
    await gloss.note(2, /Held: would append to \.\/held\.txt\. Alt\+Enter runs it/);
    assert.equal(written(), '');
    await workbench.press(...keys.evaluate);
    await gloss.note(3, /^⇒ 'a'$/);

    const retype = async (letter) => {
      await workbench.goTo(2, 27);
      await workbench.press('Backspace');
      await workbench.type(letter);
      await gloss.note(2, /Held/);
    };
    await retype('b');
    await workbench.hoverDecoration(2);
    await workbench.clickHoverLink('Run it');
    await gloss.note(3, /^⇒ 'ab'$/);

    configure({ 'files.autoSave': 'afterDelay', 'files.autoSaveDelay': 100 });
    await retype('c');
    await eventually(() => assert.match(readFileSync(workbench.path('held.js'), 'utf8'), /'c'/));
    await sleep(1000);
    assert.equal(written(), 'ab');
    await workbench.press('ControlOrMeta+S');
    await gloss.note(3, /^⇒ 'abc'$/);
    configure({});
  });

  it('offers to run what a selection depends on', async () => {
    await workbench.openFile('lag.js', 'const xs = [];\nxs.push(1, 2);\nxs.length;\n');
    await workbench.goTo(3);
    await workbench.press(...keys.evaluate);
    await gloss.note(3, /⇒ 0.*Line 2 may change xs/);
    await gloss.quickFix('Run what it depends on');
    await gloss.note(3, /^⇒ 2$/);
  });

  it('shows in the gutter what ran, and lists the hits of a line', async () => {
    await openLive('cover.ts', [
      'function half(n: number) {',
      '  if (n < 0) {',
      '    return 0;',
      '  }',
      '  const low = n >> 1, high = n - low;',
      '  return n > 99 ? low : high;',
      '}',
      '[4, 7, 9].map(half) /*?*/ .join();',
      "JSON.parse('{');",
      'half(1);',
    ]);
    await marks(['covered', 'unreached', 'covered', 'partial', 'covered', 'failed', 'unreached']);
    await gloss.note(9, /^✗ SyntaxError/);
    assert.match(await workbench.hoverDecoration(6), /#1 +2\s+#2 +4\s+#3 +5/);
    configure({ 'gloss.liveCoverage': false });
    await marks([]);
  });

  it('waits for a save when told to, and stops a statement at the time limit', async () => {
    configure({ 'gloss.liveTrigger': 'onSave', 'gloss.liveDelay': 0, 'gloss.liveTimeout': 1500 });
    await openLive('saved.js', ['1 + 1']);
    await gloss.status(/live on save/);
    await gloss.notes({ 1: '⇒ 2' });
    await workbench.press('End');
    await workbench.type('0;\nwhile (true);');
    await sleep(1000);
    assert.doesNotMatch((await workbench.decorations())[1] ?? '', /11/);
    await workbench.press('ControlOrMeta+S');
    await gloss.note(1, /^⇒ 11$/);
    await gloss.note(2, /Stopped after 1500 ms/);
  });
});
