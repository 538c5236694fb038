// A page object for real VS Code: code-server in Chromium, with the packaged extension installed.
//
//     describe('notes', () => {
//       const workbench = useWorkbench({ files: { 'a.ts': '1 + 1\n' } });
//       it('shows a value', async () => {
//         await workbench.openFile('a.ts');
//         await workbench.press('Alt+Enter');
//         await eventually(async () => assert.deepEqual(await workbench.decorations(), { 1: '2' }));
//       });
//     });
//
// Run one file with `npx mocha test/e2e/NAME.test.mjs [--grep TEXT]`. It builds and packages first,
// unless GLOSS_TEST_VSIX names a .vsix. GLOSS_TEST_HEADED=1 shows the browser.
//
// useWorkbench(options)   One window for the enclosing `describe`. After a failed test it prints the
//                         extension's log and saves a screenshot under .cache/failures/.
// openWorkbench(options)  The same outside mocha. Call `close()` on what it resolves to.
//
// Options, all optional:
//   folder     The workspace, used in place. By default a temporary folder.
//   files      { 'relative/path': text }, written into it first.
//   roots      Its subfolders to open as a multi-root workspace.
//   trusted    false leaves Workspace Trust on, and the window in Restricted Mode.
//   settings   User settings.    env   Variables for the extension host.
//   vsix       The extension, or extensions, to install in place of Gloss alone.
//   viewport   { width, height }.    scale   Device pixels to a CSS pixel.
//
// Lines and columns count from 1, and refer to the active editor. Only lines in view can be read.
// What reads the window does not wait for a change: wrap it in `eventually`.
//
//   Act    openFile(name, text?)  newUntitled(language)  setText(text)  type(text)  press(...keys)
//          goTo(line, column?)  select([line, column], [line, column])  runCommand(title)
//          pick(label)  setTheme(name)  grantTrust()  closeEditors()  clickHoverLink(text)
//   Read   lines()  cursor()  decorations()  decorationStyles()  tints()  hover(line, text)
//          hoverDecoration(line)  statusBar()  notifications()  clipboard()  log()  processes()
//          screenshot(file, playwrightOptions?)
//   Else   page (Playwright's), folder, path(name), configure(settings)
import assert from 'node:assert/strict';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { inCheckout } from '../../scripts/checkout.mjs';
import { startCodeServer } from '../../scripts/code-server.mjs';
import { createProfile } from '../../scripts/editor-profile.mjs';
import { descendants } from '../../scripts/process-tree.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { launchBrowser } from './browser.mjs';
import { readEditor } from './editor-view.mjs';
import { eventually } from './eventually.mjs';
import { extensionLog } from './extension-log.mjs';
import { packagedExtension } from './packaged-extension.mjs';
import { writeFiles } from './folders.mjs';

export { eventually };

const activeEditor = '.editor-group-container.active .editor-instance .monaco-editor';

const themeClasses = {
  'Light Modern': 'light_modern',
  'Dark Modern': 'dark_modern',
  'Dark High Contrast': 'hc_black',
  'Light High Contrast': 'hc_light',
};

/** So that typed text arrives as it was typed, and nothing moves while it is being read. */
const steadySettings = {
  'editor.autoClosingBrackets': 'never',
  'editor.autoClosingQuotes': 'never',
  'editor.autoIndent': 'none',
  'editor.quickSuggestions': { other: 'off', comments: 'off', strings: 'off' },
  'editor.suggestOnTriggerCharacters': false,
  'editor.parameterHints.enabled': false,
  'editor.lightbulb.enabled': 'off',
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.occurrencesHighlight': 'off',
  'editor.selectionHighlight': false,
  'workbench.editor.enablePreview': false,
  'workbench.reduceMotion': 'on',
  'security.workspace.trust.startupPrompt': 'never',
};

export function useWorkbench(options) {
  const workbench = new Workbench();
  before('open VS Code', async function () {
    // The first use installs code-server.
    this.timeout(15 * 60_000);
    await workbench.open(options);
  });
  afterEach('report a failure', async function () {
    if (this.currentTest.state !== 'failed') return;
    const name = this.currentTest.fullTitle().replace(/\W+/g, '-').slice(0, 120);
    const file = inCheckout('.cache', 'failures', `${name}.png`);
    console.error(`${workbench.log()}\n--- screenshot: ${file}`);
    await workbench.screenshot(file);
  });
  after('close VS Code', () => workbench.close());
  return workbench;
}

export async function openWorkbench(options) {
  const workbench = new Workbench();
  await workbench.open(options);
  return workbench;
}

class Workbench {
  page;
  folder;
  #profile;
  #server;
  #browser;

  async open({ folder, files = {}, roots, trusted = true, settings, env, vsix, ...view } = {}) {
    const home = temporaryFolder('workbench');
    this.folder = folder ? path.resolve(folder) : path.join(home, 'project');
    await mkdir(this.folder, { recursive: true });
    writeFiles(this.folder, files);
    let workspace = this.folder;
    if (roots) {
      const folders = roots.map((root) => ({ path: this.path(root) }));
      writeFiles(home, { 'roots.code-workspace': JSON.stringify({ folders }) });
      workspace = path.join(home, 'roots.code-workspace');
    }
    this.#profile = await createProfile(home, { ...steadySettings, ...settings });
    this.configure({});
    try {
      this.#server = await startCodeServer({
        profile: this.#profile,
        vsix: vsix ?? (await packagedExtension()),
        args: trusted ? ['--disable-workspace-trust'] : [],
        env,
      });
      this.#browser = await launchBrowser();
      this.page = await this.#browser.newPage({
        viewport: view.viewport ?? { width: 1400, height: 900 },
        deviceScaleFactor: view.scale ?? 1,
        permissions: ['clipboard-read', 'clipboard-write'],
      });
      await this.page.goto(this.#server.address(workspace), { timeout: 120_000 });
      await this.page.locator('.explorer-folders-view').waitFor({ timeout: 120_000 });
      // Until the extension host is up, a key that an extension binds does nothing.
      await eventually(() => assert.match(this.log(), /Eager extensions activated/), {
        timeout: 120_000,
      });
    } catch (error) {
      console.error(`${this.#server?.output() ?? ''}\n${this.log()}`);
      await this.close();
      throw error;
    }
  }

  async close() {
    // The server goes first: its descendants can be found only while their parents live.
    await this.#server?.stop();
    await this.#browser?.close();
  }

  /** Replaces the settings of the machine that the extension runs on. */
  configure(settings) {
    writeFiles(this.#profile.folder, { 'data/Machine/settings.json': JSON.stringify(settings) });
  }

  path(name) {
    return path.resolve(this.folder, name);
  }

  /** Opens a file of the workspace, or any by its absolute path. With `text`, writes it first. */
  async openFile(name, text) {
    const file = this.path(name);
    if (text !== undefined) writeFiles(path.dirname(file), { [path.basename(file)]: text });
    await this.#quickInput(file);
    await this.pick(path.basename(file));
    await this.#waitForEditor(`[data-uri$="/${encodeURIComponent(path.basename(file))}"]`);
  }

  /** `language` as the picker shows it, such as `TypeScript`. */
  async newUntitled(language) {
    await this.runCommand('File: New Untitled Text File');
    await this.#waitForEditor('[data-uri^="untitled:"]');
    await this.runCommand('Change Language Mode');
    await this.#input.fill(language);
    await this.pick(language);
    await this.#waitForEditor('[data-uri^="untitled:"]');
  }

  /** Closes every editor, and drops what was not saved. */
  async closeEditors() {
    const tabs = this.page.locator('.tabs-container .tab');
    for (let count = await tabs.count(); count > 0; count--) {
      await this.runCommand('View: Revert and Close Editor');
      await eventually(async () => assert.ok((await tabs.count()) < count));
    }
  }

  /** Replaces the editor's text in one edit, without saving. */
  async setText(text) {
    await this.press('ControlOrMeta+A');
    await (text ? this.page.keyboard.insertText(text) : this.press('Delete'));
  }

  async type(text) {
    await this.page.keyboard.type(text);
  }

  /** Keys by Playwright's names, one after another: `press('ControlOrMeta+K', 'Enter')`. */
  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async goTo(line, column = 1) {
    await this.#quickInput(`:${line}:${column}`);
    await this.#rows.filter({ hasText: new RegExp(`line ${line}\\b`, 'i') }).waitFor();
    // Were the box still open, the test's next key would go to it.
    await eventually(async () => {
      if (await this.#input.isVisible()) await this.press('Enter');
      await this.#input.waitFor({ state: 'hidden', timeout: 3000 });
    });
    await this.#waitForEditor();
  }

  async select(from, to) {
    await this.goTo(...from);
    await this.runCommand('Set Selection Anchor');
    await this.goTo(...to);
    await this.runCommand('Select from Anchor to Cursor');
  }

  /** `title` as the palette shows it, category included. */
  async runCommand(title) {
    // The palette lists the commands that existed when it opened, and closes if the focus is taken.
    await eventually(async () => {
      await this.#quickInput(`>${title}`);
      await this.#row(title).waitFor({ timeout: 3000 });
      await this.pick(title, { timeout: 10_000 });
    });
  }

  /** Chooses the entry with this label in the open quick pick. An icon before it does not count. */
  async pick(label, { timeout } = {}) {
    await this.#row(label).click({ timeout });
  }

  /** `Light Modern`, `Dark Modern`, `Dark High Contrast` or `Light High Contrast`. */
  async setTheme(name) {
    assert.ok(Object.hasOwn(themeClasses, name), `${name} is not one of the themes known here`);
    await this.runCommand('Preferences: Color Theme');
    await this.#rows
      .filter({ hasText: /Modern|Abyss/ })
      .first()
      .waitFor();
    await this.#input.fill(name);
    await this.pick(name);
    await this.page.locator(`.monaco-workbench[class*="${themeClasses[name]}"]`).waitFor();
  }

  /** Leaves Restricted Mode. */
  async grantTrust() {
    await this.runCommand('Workspaces: Manage Workspace Trust');
    await this.page.locator('.workspace-trust-editor .monaco-button:text-is("Trust")').click();
    await this.page.locator('.workspace-trust-editor.trusted').waitFor();
    await this.runCommand('View: Close Editor');
  }

  /** `{ [line]: text }`, without decorations. */
  async lines() {
    return this.#byLine((line) => line.text);
  }

  /** `{ [line]: text }` for each line with text drawn after its code. Several are joined by a space. */
  async decorations() {
    return this.#byLine(({ after }) => after.map((each) => each.text).join(' ') || undefined);
  }

  /** `{ [line]: [{ text, color, backgroundColor, opacity, fontStyle, x, y }] }` */
  async decorationStyles() {
    return this.#byLine(({ after }) => (after.length > 0 ? after : undefined));
  }

  /** `{ [line]: [cssColor] }` for each line with a background from an extension. */
  async tints() {
    return this.#byLine(({ tints }) => (tints.length > 0 ? tints : undefined));
  }

  /** `{ line, column }`, as the status bar gives them. */
  async cursor() {
    const text = await this.page.locator('[id="status.editor.selection"]').innerText();
    const [line, column] = text.match(/\d+/g).map(Number);
    return { line, column };
  }

  /** Points at the last character of `text` on a line, and gives the hover's text. */
  async hover(line, text) {
    return this.#hoverAt(async () => {
      const view = (await this.#view()).find((each) => each.line === line);
      const index = view?.text.indexOf(text) ?? -1;
      assert.ok(index >= 0, `Line ${line} does not show ${text}`);
      return view.points[index + text.length - 1];
    });
  }

  /** Points at the line's decoration, and gives the hover's text. */
  async hoverDecoration(line) {
    return this.#hoverAt(async () => {
      const [decoration] = (await this.decorationStyles())[line] ?? [];
      assert.ok(decoration, `Line ${line} has no decoration`);
      return decoration;
    });
  }

  async clickHoverLink(text) {
    await this.#hover.getByText(text, { exact: true }).first().click();
  }

  /** Each item as `{ id, text, label, icons }`. An extension's ids start with its own id. */
  async statusBar() {
    return this.page.locator('.statusbar-item:visible').evaluateAll((items) =>
      items.map((item) => ({
        id: item.id,
        text: item.innerText.trim(),
        label: item.getAttribute('aria-label'),
        icons: [...item.querySelectorAll('.codicon')].map(
          (icon) => /codicon-(\S+)/.exec(icon.className)[1],
        ),
      })),
    );
  }

  async notifications() {
    return this.page.locator('.notification-list-item-message').allInnerTexts();
  }

  async clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  log() {
    return extensionLog(this.#profile);
  }

  /** `{ pid, parent, command }` for everything below the server: extension hosts, workers. */
  processes() {
    return descendants(this.#server.pid);
  }

  async screenshot(file, options) {
    await this.page.screenshot({ path: file, ...options });
  }

  get #input() {
    return this.page.locator('.quick-input-widget .quick-input-box input');
  }

  get #rows() {
    return this.page.locator('.quick-input-widget .monaco-list-row:visible');
  }

  get #hover() {
    return this.page.locator(`${activeEditor} .monaco-hover:visible`).first();
  }

  #row(label) {
    const exactly = new RegExp(`^\\s*${label.replace(/[^\w\s]/g, '\\$&')}\\s*$`);
    return this.#rows.locator('.label-name').filter({ hasText: exactly }).first();
  }

  async #quickInput(text) {
    await eventually(async () => {
      await this.press('F1');
      await this.#input.fill(text, { timeout: 2000 });
    });
  }

  async #waitForEditor(attributes = '') {
    await this.page.locator(`${activeEditor}.focused${attributes}`).waitFor();
  }

  async #view() {
    return this.page.locator(activeEditor).first().evaluate(readEditor);
  }

  async #byLine(read) {
    const entries = (await this.#view()).map((view) => [view.line, read(view)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  async #hoverAt(locate) {
    return eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.#hover.waitFor({ state: 'hidden', timeout: 3000 });
      const { x, y } = await locate();
      // The editor takes the first move for the pointer's arrival, and only the second for a hover.
      await this.page.mouse.move(x - 1, y);
      await this.page.mouse.move(x, y);
      await this.#hover.waitFor({ timeout: 3000 });
      return eventually(async () => {
        const text = (await this.#hover.innerText()).replaceAll('\u00a0', ' ').trim();
        assert.doesNotMatch(text, /^Loading\.\.\.$/m);
        return text;
      });
    });
  }
}
