import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { inCheckout, readJson } from '../../scripts/checkout.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

function showCommand() {
  const { commands } = readJson(inCheckout('package.json')).contributes;
  const { category, title } = commands.find(({ command }) => command === 'gloss.showPicture');
  return `${category}: ${title}`;
}

const NOISY = '**b** <img src=x> [run](command:workbench.action.files.newUntitledFile)';
const README = `# Tiny\n\nCall \`tiny()\`.\n\n${NOISY}\n\n\`\`\`js\ntiny(1);\n\`\`\`\n\n| a | b |\n|-|-|\n| 1 | 2 |\n`;
const PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

describe('the picture panel', () => {
  const workbench = useWorkbench({
    files: {
      'node_modules/tiny/package.json': '{ "name": "tiny" }',
      'node_modules/tiny/README.md': README,
    },
    settings: { 'files.simpleDialog.enable': true },
  });
  const gloss = glossPage(workbench);
  const inPanel = (selector, options) =>
    workbench.page
      .frameLocator('iframe.webview')
      .frameLocator('#active-frame')
      .locator(selector, options);
  const heading = (name) => inPanel('[role=columnheader]', { hasText: name });
  const same = (read, expected) => eventually(async () => assert.deepEqual(await read(), expected));
  const says = (selector, pattern) =>
    eventually(async () => assert.match(await inPanel(selector).textContent(), pattern));
  const styleOf = (selector, name) =>
    inPanel(selector)
      .first()
      .evaluate((node, property) => getComputedStyle(node)[property], name);
  const rows = () =>
    inPanel('[role=rowgroup] [role=row]').evaluateAll((lines) =>
      lines.map((line) => [...line.children].map((cell) => cell.textContent)),
    );
  const column = (at) => async () => (await rows()).map((row) => row[at]);
  // A click, since keys that are pressed in the panel take a moment to reach the workbench.
  const toEditor = () => gloss.locate('.editor-instance .overflow-guard').first().click();

  /** Evaluates the lines as a file, and shows the value of the last. */
  async function show(name, lines) {
    await gloss.evaluateFile(name, lines);
    await gloss.note(lines.length, /\S/);
    await workbench.goTo(lines.length, lines.at(-1).length + 1);
    await workbench.runCommand(showCommand());
    await says('.place', new RegExp(`^${name}`));
  }

  async function replace(from, to) {
    await toEditor();
    await workbench.select(...from);
    await workbench.page.keyboard.insertText(to);
  }

  /** Leaves a screenshot in .cache/pictures/, for people to look at. */
  const keep = (name) => workbench.screenshot(inCheckout('.cache', 'pictures', `${name}.png`));

  before(() => workbench.setTheme('Dark Modern'));
  afterEach(async function () {
    await toEditor();
    if (this.currentTest.state !== 'passed') await workbench.runCommand('File: Revert File');
  });

  it('sorts, filters and exports a table, whose cells stay text', async () => {
    await show('people.js', [
      'const people = [',
      "  { name: 'Zoë', age: 31, isAdmin: true, note: '=SUM(A1:A9)' },",
      `  { name: 'Ada', age: 104, isAdmin: false, note: '${NOISY}' },`,
      "  { name: 'Bob', age: 9, isAdmin: null },",
      '];',
      'people;',
    ]);
    await same(column(4), ['=SUM(A1:A9)', NOISY, '']);
    assert.equal(await inPanel('main img, main a').count(), 0);
    assert.equal(await gloss.locate('.monaco-editor.focused').count(), 1);
    assert.equal(await inPanel('body').evaluate(hasLoadedCharts), false);

    await heading('age').click();
    await same(column(2), ['9', '31', '104']);
    await keep('table-dark');
    await workbench.press('Enter');
    await same(column(2), ['104', '31', '9']);
    await workbench.press('ArrowLeft', 'Enter');
    await same(column(1), ['Ada', 'Bob', 'Zoë']);

    await inPanel('.tools input').fill('ZO');
    await same(column(1), ['Zoë']);
    await says('.count', /^1 of 3 rows$/);
    await inPanel('.tools button').click();
    const fileName = gloss.locate('.quick-input-box input');
    await same(() => fileName.inputValue(), workbench.path('people.csv'));
    await fileName.press('Enter');
    await same(
      () => readFileSync(workbench.path('people.csv'), 'utf8'),
      "\ufeffname,age,isAdmin,note\r\nZoë,31,true,'=SUM(A1:A9)\r\n",
    );
  });

  it('reaches every part of a million rows, with elements for those in view', async () => {
    await show('million.js', ['Array.from({ length: 1e6 }, (_, id) => ({ id, twice: id * 2 }));']);
    await says('.count', /^1,000,000 rows$/);
    const grid = inPanel('[role=grid]');
    await grid.evaluate((node) => (node.scrollTop = node.scrollHeight));
    await same(async () => (await rows()).at(-1), ['999999', '999999', '1999998']);
    assert.ok((await rows()).length < 60);
    await grid.press('ControlOrMeta+Home');
    await same(async () => (await rows())[0], ['0', '0', '0']);
    await workbench.press('ControlOrMeta+End', 'ArrowUp');
    await says('#grid-cursor', /^999998$/);
    await keep('million-dark');
  });

  it('follows a value that moves and runs again, keeping the sort, filter and scroll', async () => {
    await show('follow.js', [
      "Array.from({ length: 900 }, (_, id) => ({ id, tag: 'old', odd: id % 2 > 0 }));",
    ]);
    await inPanel('.tools input').fill('true');
    await says('.count', /^450 of 900 rows$/);
    await heading('id').click();
    await heading('id').click();
    await same(async () => (await rows())[0], ['899', '899', 'old', 'true']);
    await inPanel('[role=grid]').evaluate((node) => (node.scrollTop = 22 * 200));
    await same(async () => (await rows())[0], ['499', '499', 'old', 'true']);

    await replace(
      [
        [1, 53],
        [1, 56],
      ],
      'new',
    );
    await says('.warning', /stale/);
    await keep('stale-dark');
    await workbench.goTo(1);
    await workbench.page.keyboard.insertText('\n');
    await same(async () => (await workbench.lines())[1], '');
    await workbench.press(...keys.file);
    await same(async () => (await rows())[0], ['499', '499', 'new', 'true']);
    await says('.place', /^follow\.js:2$/);
    await says('.warning', /^$/);

    await workbench.press(...keys.restart);
    await says('.warning', /gone/);
  });

  it('charts numbers, and says when it leaves points out', async () => {
    await show('numbers.js', ['Array.from({ length: 20000 }, (_, at) => Math.sin(at / 900));']);
    await inPanel('.mark-line path').waitFor();
    await says('.notice', /^Showing \d+ of 20000 points/);
    assert.equal(await inPanel('body').evaluate(hasLoadedCharts), true);
    await keep('numbers-dark');
  });

  it('draws a Vega-Lite specification, with expressions and no links', async () => {
    await show('spec.js', [
      `const values = [{ name: 'a', n: 1 }, { name: 'b', n: 2 }, { name: 'c', n: 3 }];`,
      `const x = { field: 'name' }, y = { field: 'n', type: 'quantitative' };`,
      `const href = { value: 'command:workbench.action.files.newUntitledFile' };`,
      `const transform = [{ filter: 'datum.n > 1' }], title = '${NOISY}';`,
      `({ title, mark: { type: 'bar', tooltip: true }, data: { values }, transform, encoding: { x, y, href } });`,
    ]);
    await same(() => inPanel('.mark-rect path').count(), 2);
    await says('.role-title-text text', /^\*\*b\*\* <img src=x> \[run\]\(command:/);
    await inPanel('.mark-rect path').first().click();
    assert.match(await inPanel('.chart > div').getAttribute('title'), /name: b/);
    assert.equal(await inPanel('a').count(), 0);
    assert.equal(await gloss.locate('.tab', { hasText: 'Untitled' }).count(), 0);
    await keep('spec-dark');
  });

  it('says why it cannot draw a chart', async () => {
    await show('address.js', ["({ mark: 'bar', data: { url: 'data.json' } });"]);
    await says('.problem', /loads nothing from an address/);
    await show('wrong.js', ["({ mark: 'cake', data: { values: [] } });"]);
    await says('.problem', /cannot draw/);
  });

  it('draws gloss.plot in the colours of the theme, also when that changes', async () => {
    await show('plot.js', [
      'const wave = (f) => Array.from({ length: 60 }, (_, at) => f(at / 6));',
      "gloss.plot({ sin: wave(Math.sin), cos: wave(Math.cos) }, { title: 'Waves' });",
    ]);
    await same(() => inPanel('.mark-line path').count(), 2);
    const dark = await styleOf('.role-title-text text', 'fill');
    assert.equal(dark, await styleOf('body', 'color'));
    await keep('plot-dark');
    await workbench.setTheme('Light Modern');
    await eventually(async () => {
      const light = await styleOf('.role-title-text text', 'fill');
      assert.notEqual(light, dark);
      assert.equal(light, await styleOf('body', 'color'));
    });
    await keep('plot-light');
  });

  it('scrolls a wide table sideways with the cursor', async () => {
    await show('wide.js', [
      "const more = { tags: ['a', 'b'], at: new Date(0), text: 'word '.repeat(30), last: null };",
      'Array.from({ length: 50 }, (_, id) => ({ id, even: id % 2 === 0, ...more }));',
    ]);
    await heading('id').click();
    await keep('table-light');
    await workbench.press('ArrowDown', 'End');
    await says('#grid-cursor', /^null$/);
    assert.ok(await inPanel('[role=grid]').evaluate((node) => node.scrollLeft > 0));
  });

  it('draws SVG without its scripts', async () => {
    await show('drawing.js', [
      `const script = '<script>document.body.dataset.ran = 1</script>';`,
      `const dot = '<circle id="dot" cx="40" cy="40" r="30" fill="teal"/><use href="#dot" x="80"/>';`,
      '`<svg width="200" height="110" onload="document.body.dataset.ran = 1">${dot}<text y="100">Two dots</text>${script}</svg>`;',
    ]);
    assert.equal((await inPanel('use').boundingBox()).width, 60);
    assert.equal(await inPanel('main script, [onload], [data-ran]').count(), 0);
    await keep('svg-light');
  });

  it("keeps HTML's scripts, links, addresses and styles from doing anything", async () => {
    const reached = [];
    await workbench.page.route('**/outside-*', (route) => {
      reached.push(route.request().url());
      return route.abort();
    });
    const run = 'document.body.dataset.ran = 1';
    const outside = `${new URL(workbench.page.url()).origin}/outside-`;
    await show('page.js', [
      `const style = '<style>@import "${outside}a"; header, .name { display: none } h1 { color: rgb(200, 0, 0); background: url(${outside}b) } :host { position: fixed !important; inset: 0 !important; z-index: 9 }</style>';`,
      `const active = '<script>${run}</script><img src="${outside}c" alt="Logo" onerror="${run}"><iframe src="${outside}d"></iframe><button onclick="${run}">Press</button>';`,
      `const links = '<a href="command:workbench.action.files.newUntitledFile">Command</a> <a href="javascript:${run}">Script</a>';`,
      '`<h1>Hello</h1>${style}${active}${links}`;',
    ]);
    assert.equal(await styleOf('h1', 'color'), 'rgb(200, 0, 0)');
    for (const text of ['Press', 'Command', 'Script'])
      await inPanel('main').getByText(text, { exact: true }).click();
    // It can be clicked only if it is neither hidden nor covered.
    await inPanel('.name').click({ timeout: 3000 });
    assert.equal(await inPanel('main script, iframe, [onclick], a[href], [data-ran]').count(), 0);
    assert.equal(await gloss.locate('.tab', { hasText: 'Untitled' }).count(), 0);
    assert.deepEqual(reached, []);

    const isRefused = await inPanel('main').evaluate((main) => {
      main.append(Object.assign(document.createElement('script'), { text: 'window.ran = 1' }));
      return !window.ran;
    });
    assert.ok(isRefused, 'The policy lets an inline script run');
  });

  it('shows an image in a Buffer', async () => {
    await show('image.js', [`Buffer.from('${PNG}', 'base64');`]);
    await says('figcaption', /^1 × 1, image\/png$/);
  });

  it('renders a JSX element, and not for ever if a component logs', async () => {
    await show('element.jsx', [
      '/** @jsx h */',
      'const h = (type, props, ...children) => ({ type, props: { ...props, children } });',
      'let renders = 0;',
      "const Count = () => (console.log('rendered'), <b>{++renders}</b>);",
      "<section><h2>{'<i>Hi</i>'}</h2><Count /></section>;",
    ]);
    await says('h2', /^<i>Hi<\/i>$/);
    await workbench.page.waitForTimeout(1500);
    assert.ok(Number(await inPanel('b').textContent()) <= 2);
  });

  it('has a DOM with nothing installed, and shows its nodes from a hover', async () => {
    const lines = [
      '// @dom',
      "const p = document.createElement('p');",
      "p.innerHTML = '<b>bold</b>';",
      'p;',
    ];
    await gloss.evaluateFile('dom.js', lines);
    await gloss.note(4, /⇒/);
    await workbench.hoverDecoration(4);
    await workbench.clickHoverLink('Show HTML');
    await says('p > b', /^bold$/);
    await keep('dom');
  });

  it('renders documentation as Markdown, and any other value as text', async () => {
    await show('doc.js', ["gloss.doc('tiny');"]);
    await says('h1', /^Tiny$/);
    await says('p:has(strong)', /^b <img src=x> run$/);
    assert.equal(await inPanel('img, a[href]').count(), 0);
    await keep('markdown-light');
    await show('text.js', [`'${NOISY}';`]);
    assert.equal(await inPanel('.text').textContent(), NOISY);
    assert.equal(await gloss.locate('iframe.webview').count(), 1);
  });
});

function hasLoadedCharts() {
  return performance.getEntriesByType('resource').some(({ name }) => name.endsWith('/chart.js'));
}
