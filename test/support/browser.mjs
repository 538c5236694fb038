import { chromium } from 'playwright-core';
import { inCheckout } from '../../scripts/checkout.mjs';
import { findOnPath, isExecutable, run } from '../../scripts/commands.mjs';
import { installDebianPackages } from '../../scripts/debian-packages.mjs';

/** A headless Chromium that can reach loopback and nothing else. */
export async function launchBrowser() {
  return chromium.launch({
    executablePath: await ensureBrowser(),
    headless: !process.env.GLOSS_TEST_HEADED,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1',
    ],
  });
}

/** The path of a Chromium, which is installed if there is none. */
export async function ensureBrowser() {
  if (!findBrowser()) await installBrowser();
  const browser = findBrowser();
  if (!browser)
    throw new Error('No Chromium was found. Set GLOSS_TEST_BROWSER to the path of one.');
  return browser;
}

function findBrowser() {
  return (
    process.env.GLOSS_TEST_BROWSER ||
    [
      chromium.executablePath(),
      ...['chromium', 'chromium-browser', 'google-chrome'].map(findOnPath),
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    ].find((file) => file && isExecutable(file))
  );
}

async function installBrowser() {
  console.error('Installing Chromium for the tests');
  if (await installDebianPackages(['chromium'])) return;
  const playwright = inCheckout('node_modules/playwright-core/cli.js');
  await run(process.execPath, [playwright, 'install', '--no-shell', 'chromium']);
}
