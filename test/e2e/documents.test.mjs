import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

const fence = (...lines) => ['```ts', ...lines, '```'];
const textOf = (...parts) => `${parts.flat().join('\n')}\n`;

describe('documents that run, and values that edit their code', function () {
  this.timeout(120_000);
  const workbench = useWorkbench({
    files: { 'a.txt': '' },
    settings: { 'typescript.validate.enable': false, 'javascript.validate.enable': false },
  });
  const gloss = glossPage(workbench);
  afterEach(() => gloss.reset());
  const look = (name) => workbench.screenshot(inCheckout(`.cache/pictures/${name}.png`));
  const lineIs = (line, text) =>
    eventually(async () => assert.equal((await workbench.lines())[line], text));

  it('runs Markdown’s fences by key, by lens and live', async () => {
    await workbench.openFile(
      'notes.md',
      textOf(
        '# Notes',
        fence('const box = { n: 2 };'),
        'Some prose.',
        fence('box.n * 3', 'box.x.y'),
      ),
    );
    await gloss.locate('.codelens-decoration', { hasText: 'Run' }).nth(1).waitFor();
    await workbench.goTo(7);
    await workbench.press(...keys.evaluate);
    await gloss.notes({ 3: '⇒ { n: 2 }', 7: '⇒ 6' });
    assert.match(await workbench.hover(7, 'box.n'), /Value now\s+2/);
    await gloss.locate('.codelens-decoration a', { hasText: 'Run' }).nth(1).click();
    await gloss.note(8, /TypeError/);
    assert.match(await workbench.hoverDecoration(8), /notes\.md:8/);
    await look('markdown');
    await workbench.goTo(1);
    await workbench.press(...keys.live);
    await gloss.status(/live/);
    await workbench.select([3, 18], [3, 19]);
    await workbench.type('5');
    await gloss.note(7, /15/);
  });

  it('marks examples as met or not, and updates one by a quick fix', async () => {
    await workbench.openFile(
      'examples.ts',
      textOf('null!.x; //=> TypeError', '1 + 1; //=> 2', '2 * 2; //=> 5'),
    );
    await gloss.statusItem().waitFor();
    await workbench.runCommand('Gloss: Check Examples');
    const marks = () =>
      gloss.locate('.view-line span[class*=ced-]').evaluateAll((nodes) =>
        nodes
          .map((node) => getComputedStyle(node, '::before').content)
          .join('')
          .replace(/[^✓✗]/g, ''),
      );
    await eventually(async () => assert.equal(await marks(), '✓✓✗'));
    assert.match(await workbench.hover(3, '=> 5'), /Wanted 5, but got 4/);
    await look('examples');
    await workbench.goTo(3, 13);
    // VS Code drops the request if TypeScript's diagnostics change meanwhile.
    await eventually(async () => {
      await workbench.press('ControlOrMeta+.');
      await gloss
        .locate('.action-widget', { hasText: 'Update this example' })
        .waitFor({ timeout: 4000 });
    });
    await workbench.press('Enter');
    await lineIs(3, '2 * 2; //=> 4');
    await eventually(async () => assert.equal(await marks(), '✓✓✓'));
  });

  describe('slides', () => {
    const inPanel = (selector, options) =>
      workbench.page
        .frameLocator('iframe.webview')
        .frameLocator('#active-frame')
        .locator(selector, options);
    const says = (selector, pattern) =>
      eventually(async () => assert.match(await inPanel(selector).innerText(), pattern));
    const after = async (pressed, place) => {
      await workbench.press(...pressed);
      await says('.slide-number', place);
    };
    const toEditor = () => gloss.locate('.editor-group-container .view-lines').first().click();
    afterEach(toEditor);

    it('move by keys, run their code, keep notes out of view, and stay put through an edit', async () => {
      await workbench.openFile(
        'talk.md',
        textOf(
          '# First',
          'Note: secret',
          '---',
          '## Second',
          fence('console.log("<b>hi</b>");', '6 * 7'),
          '--',
          'Later',
          '---',
          '## Third',
        ),
      );
      await workbench.runCommand('Gloss: Present as Slides');
      await says('article', /^First$/);
      await after(['ArrowRight'], /2 \/ 3/);
      await says('article', /6 \* 7$/);
      await workbench.press('r');
      await says('.result', /› <b>hi<\/b>\s+⇒ 42/);
      await workbench.press('Space');
      await says('article', /Later$/);
      assert.equal(await inPanel('progress').evaluate(({ value }) => value), 0.75);
      await workbench.press('b');
      await inPanel('article').waitFor({ state: 'hidden' });
      await after(['b', 'End'], /3 \/ 3/);
      await after(['Home'], /1 \/ 3/);
      await after(['3', 'Enter'], /3 \/ 3/);
      await after(['ArrowLeft'], /2 \/ 3/);
      await toEditor();
      await workbench.goTo(1);
      await workbench.page.keyboard.insertText('# Zeroth\n---\n');
      await says('.slide-number', /3 \/ 4/);
      await workbench.goTo(6, 10);
      await workbench.type(' again');
      await says('h2', /^Second again$/);
    });

    it('of the tutorial show a table and a chart under their code', async () => {
      await workbench.runCommand('Gloss: Open Tutorial');
      await says('h1', /Gloss in five minutes/);
      await gloss.locate('.tab', { hasText: /^Gloss in five minutes$/ }).waitFor();
      for (const number of [2, 2, 3, 4]) {
        const before = await inPanel('progress').evaluate(({ value }) => value);
        await inPanel('button[title="Next"]').click();
        await eventually(async () =>
          assert.ok((await inPanel('progress').evaluate(({ value }) => value)) > before),
        );
        await says('.slide-number', new RegExp(`^${number} /`));
      }
      await gloss.locate('.editor-instance .view-line', { hasText: /Numbers\sbecome/ }).waitFor();
      const fits = (code) => {
        const range = document.createRange();
        range.selectNodeContents(code);
        const lines =
          range.getBoundingClientRect().height / parseFloat(getComputedStyle(code).fontSize);
        return [Math.floor(lines), code.scrollWidth <= code.clientWidth];
      };
      assert.deepEqual(await inPanel('pre').evaluate(fits), [1, true]);
      await inPanel('button', { hasText: 'Run' }).click();
      await says('.result table', /withTax[^]*5\.625/);
      await look('slide-table');
      await after(['5', 'Enter', 'r'], /5 \/ 6/);
      await inPanel('.mark-line path').waitFor();
      await toEditor();
      await workbench.setTheme('Dark Modern');
      await inPanel('.mark-line path').waitFor();
      await look('slide-chart-dark');
    });
  });

  describe('Edit value', () => {
    const input = () => gloss.locate('.quick-input-widget input:visible').last();
    async function want(value) {
      await gloss.locate('.quick-input-title', { hasText: 'Edit value' }).waitFor();
      await input().fill(value);
      await workbench.press('Enter');
    }

    it('changes the code from a note, in one undo step, and runs it again', async () => {
      await gloss.evaluateFile('hello.ts', [
        'const who = "world"; // who',
        'const line = `Hello ${who}`;',
        'line + "!";',
      ]);
      await gloss.note(3, /Hello world!/);
      await workbench.hoverDecoration(3);
      await workbench.clickHoverLink('Edit value');
      await want("'Hello earth!'");
      await gloss.locate('.quick-input-title', { hasText: 'Changes that give' }).waitFor();
      await gloss.note(1, /earth/);
      await look('edit-value');
      await workbench.pick('const who = "earth"; // who');
      await lineIs(1, 'const who = "earth"; // who');
      await gloss.note(3, /^⇒ 'Hello earth!'$/);
      await workbench.press('ControlOrMeta+Z');
      await lineIs(1, 'const who = "world"; // who');
    });

    it('changes it from a leaf of the Values view, or says why it cannot', async () => {
      await gloss.evaluateFile('leaf.js', [
        'const f = (x) => x + 1;',
        'const out = { sum: f(2) };',
        'process.pid;',
      ]);
      await gloss.note(3, /\d/);
      await workbench.goTo(3, 13);
      await workbench.press('ControlOrMeta+;', '=');
      await want('1');
      await gloss.toast('needs process, which a trial must not use').waitFor();
      await workbench.goTo(2, 8);
      await workbench.press('ControlOrMeta+;', 't');
      await gloss.row(/^\s*sum/).hover();
      await gloss
        .row(/^\s*sum/)
        .getByRole('button', { name: 'Edit Value' })
        .click();
      await want('2');
      await gloss.locate('.quick-input-widget .monaco-list-row', { hasText: 'f(1)' }).waitFor();
      await workbench.pick('const f = (x) => x + 0;');
      await gloss.note(2, /^⇒ \{ sum: 2 \}$/);
    });
  });
});
