// Two ways to have real VS Code call test/extension-host/index.cjs. Both reject if it fails.
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { version } from '../../scripts/cached-code-server.mjs';
import { inCheckout } from '../../scripts/checkout.mjs';
import { startCodeServer } from '../../scripts/code-server.mjs';
import { launchBrowser } from './browser.mjs';

const extensionTestsPath = inCheckout('test/extension-host/index.cjs');
const timeLimit = 20 * 60_000;

/** The workbench's own log arrives on the same channel as the suite's. */
const workbenchChatter =
  /^(Resolv\w+ connection|Creating a socket|\[[\w :-]+\] |\w+ .*builtin extensions|.* provider 'github')/;

const launchers = { desktop: onDesktop, 'code-server': inCodeServer };

/** Desktop VS Code needs a screen; and a download, which may be out of reach. */
export async function chooseLauncher() {
  const asked = process.env.GLOSS_TEST_HOST;
  if (asked && !Object.hasOwn(launchers, asked)) {
    throw new Error(`GLOSS_TEST_HOST is ${asked}. Set it to desktop or code-server.`);
  }
  if (asked) return launchers[asked];
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return inCodeServer;
  if (process.platform === 'win32') return onDesktop;
  try {
    await desktopExecutable();
    return onDesktop;
  } catch (error) {
    console.error(`Desktop VS Code is not to be had (${error.message}). Using code-server.`);
    return inCodeServer;
  }
}

function desktopExecutable() {
  return (
    process.env.GLOSS_TEST_VSCODE ||
    downloadAndUnzipVSCode({ cachePath: inCheckout('.cache', 'vscode') })
  );
}

async function onDesktop({ extension, workspace, profile, env }) {
  const [, userData, , extensions] = profile.args;
  await runTests({
    vscodeExecutablePath: await desktopExecutable(),
    extensionDevelopmentPath: extension,
    extensionTestsPath,
    // Set in an editor's own tasks, this variable would start VS Code as a plain Node.
    extensionTestsEnv: { ...env, ELECTRON_RUN_AS_NODE: undefined },
    launchArgs: [workspace, `--user-data-dir=${userData}`, `--extensions-dir=${extensions}`],
  });
}

async function inCodeServer({ extension, workspace, profile, env }) {
  // An older code-server runs an extension's tests without this option, and does not know it.
  const driver =
    Number(version.split('.')[1]) < 100 ? [] : ['--vscode-option', 'enable-smoke-test-driver'];
  const args = ['--disable-workspace-trust', ...driver];
  const server = await startCodeServer({ profile, args, env });
  let browser;
  let timer;
  try {
    browser = await launchBrowser();
    const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
    let finish;
    const outcome = new Promise((resolve) => (finish = resolve));
    await page.exposeFunction('codeAutomationLog', (_type, words) => {
      if (!workbenchChatter.test(words[0])) console.log(...words);
    });
    await page.exposeFunction('codeAutomationExit', (code) => finish(code && `code ${code}`));
    page.on('crash', () => finish('a crash of the browser'));
    server.exited.then(() => finish('the end of the server'));
    timer = setTimeout(() => finish('no answer in time'), timeLimit);
    const paths = { extensionDevelopmentPath: extension, extensionTestsPath };
    await page.goto(server.address(workspace, paths), { timeout: 120_000 });
    const failure = await outcome;
    if (failure) throw new Error(`The extension host's run ended with ${failure}.`);
  } finally {
    clearTimeout(timer);
    await server.stop();
    await browser?.close();
  }
}
