import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { temporaryFolder } from '../../scripts/temporary-folder.mjs';
import { startApplication, underGloss } from '../support/application.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

const SERVER = `import http from 'node:http';
let served = 0;
function handle(request, response) {
  response.end('old ' + ++served);
}
const server = http.createServer(handle).listen(0, '127.0.0.1', () => console.log('port', server.address().port));
served;
`;

describe('the console and running programs', function () {
  this.timeout(120_000);
  const home = temporaryFolder('state');
  const workbench = useWorkbench({
    files: {
      'setup.js':
        "gloss.command('db:seed', { help: 'Fill the tables' }, (count) => `seeded ${count}`);",
    },
    settings: {
      'typescript.validate.enable': false,
      'javascript.validate.enable': false,
      'terminal.integrated.gpuAcceleration': 'off',
      'gloss.preload': 'setup.js',
    },
    env: { GLOSS_HOME: home },
  });
  const gloss = glossPage(workbench);
  const screen = () => gloss.locate('.terminal-wrapper.active .xterm-rows');
  afterEach(async () => {
    if (await screen().isVisible()) await workbench.runCommand('Terminal: Kill All Terminals');
    await gloss.reset();
  });
  const look = (name) => workbench.screenshot(inCheckout(`.cache/pictures/${name}.png`));
  const shows = (pattern) =>
    eventually(async () =>
      assert.match((await screen().innerText()).replaceAll('\u00a0', ' '), pattern),
    );
  const enter = async (line, pattern) => {
    await workbench.type(`${line}\n`);
    await shows(pattern);
  };

  it('shares the active file’s scope, completes, interrupts and appends', async () => {
    await gloss.evaluateFile('shop.ts', ['const prices: number[] = [3, 4];']);
    await gloss.notes({ 1: '⇒ [ 3, 4 ]' });
    await workbench.press(...keys.console);
    await shows(/shop\.ts>/);
    await workbench.type('const total = pri\t');
    await shows(/= prices/);
    await enter('.reduce((a, b) => a + b)', /\n7\s/);
    await enter('.append', /Added to shop\.ts/);
    await enter('console.log("on" + total); for (;;);', /on7/);
    await workbench.press('Control+c');
    await shows(/Interrupted/);
    await enter('const extra = { tax: 0.2, name: "VAT" }', /tax: 0\.2, name: 'VAT'/);
    await look('console');
    await workbench.goTo(3);
    assert.equal((await workbench.lines())[2], 'const total = prices.reduce((a, b) => a + b)');
    await workbench.type('extra.ta');
    await workbench.press('Control+Space');
    await gloss.locate('.suggest-widget .monaco-list-row', { hasText: /tax.*live number/ }).click();
    await workbench.press(...keys.evaluate);
    await gloss.note(3, /0\.2/);
  });

  it('takes a pasted block as one input, previews a value, and points at a syntax error', async () => {
    await gloss.evaluateFile('sums.ts', ['const sizes: number[] = [3, 4];']);
    await gloss.notes({ 1: '⇒ [ 3, 4 ]' });
    await workbench.press(...keys.console);
    await shows(/sums\.ts>/);
    await gloss.locate('.terminal-wrapper.active .xterm-helper-textarea').evaluate((area) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', 'const twice = sizes\n  .map((n) => n * 2)\n');
      area.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
    });
    await shows(/= sizes\s+\.\.\. {3}\.map\(\(n\) => n \* 2\)\s+\[ 6, 8 \]/);
    await enter('twice +* 2', /\ntwice \+\* 2 *\n {7}\^/);
    await workbench.press('ArrowUp', 'ArrowUp', 'ArrowUp', 'Home');
    await workbench.press(...Array.from('const twice = ', () => 'Delete'));
    await workbench.press('ArrowDown', 'End');
    await workbench.type('.concat(twice)');
    await shows(/> sizes\s+\.\.\. .*concat\(twice\)\s+\[ 6, 8, 6, 8 \]\s*$/);
    await look('console-preview');
  });

  it('runs a project’s command from a quick pick', async () => {
    await workbench.runCommand('Gloss: Run Project Command…');
    await workbench.pick('db:seed');
    await gloss.locate('.quick-input-title', { hasText: 'db:seed' }).waitFor();
    await enter('12', /seeded 12/);
  });

  it('asks for a program’s input in a box, or in the console', async () => {
    await gloss.evaluateFile('ask.mjs', [
      'const rl = readline.promises.createInterface({ input: process.stdin, output: process.stdout });',
      "const name = await rl.question('Your name? ');",
      'rl.close();',
    ]);
    await gloss.locate('.quick-input-title', { hasText: 'Your name?' }).waitFor();
    await workbench.type('Ada\n');
    await gloss.note(2, /'Ada'/);
    await workbench.press(...keys.console);
    await shows(/ask\.mjs>/);
    await workbench.goTo(1);
    await workbench.press(...keys.file);
    await shows(/Your name\?/);
    await gloss.locate('.terminal-wrapper.active .xterm.focus').waitFor();
    await workbench.type('Grace\n');
    await gloss.note(2, /'Grace'/);
  });

  it('attaches to a server, reads its state, and redefines its handler', async () => {
    const app = startApplication(
      underGloss('server.ts'),
      { 'server.ts': SERVER },
      { root: workbench.path('app'), home },
    );
    try {
      const port = await app.prints(/port (\d+)/);
      const get = async () => (await fetch(`http://127.0.0.1:${port}`)).text();
      assert.equal(await get(), 'old 1');
      await workbench.openFile('app/server.ts');
      const liveButton = workbench.page.locator('.editor-actions [aria-label^="Start Live Mode"]');
      await liveButton.waitFor();
      await workbench.runCommand('Gloss: Attach to Application…');
      await workbench.pick('server.ts');
      await gloss.status(new RegExp(`attached to server\\.ts \\(${app.child.pid}\\)`));
      await workbench.goTo(7);
      await workbench.press(...keys.evaluate);
      await gloss.notes({ 6: `› port ${port}`, 7: '⇒ 1' });
      await workbench.select([4, 17], [4, 20]);
      await workbench.type('new');
      await workbench.press(...keys.evaluate);
      await gloss.note(5, /Function: handle/);
      assert.equal(await get(), 'new 2');
      assert.match(await workbench.hover(2, 'served'), /Value now\s+2/);
      await liveButton.waitFor({ state: 'detached' });
      await look('attached');
      await workbench.press(...keys.live);
      await gloss.toast('Live mode is off in a running application').waitFor();
      await gloss.statusItem().click();
      await workbench.pick('Detach');
      await gloss.status(/Gloss: (idle|stopped)/);
      await gloss.notes({});
      await liveButton.waitFor();
      assert.equal(await get(), 'new 3');
      await workbench.runCommand('Gloss: Attach to Application…');
      await workbench.pick('server.ts');
      await gloss.status(/attached/);
      app.child.kill();
      await gloss.toast('server.ts has ended').waitFor();
    } finally {
      await app.stop();
    }
  });
});
