// In real VS Code: from a key to its painted note, and the extension host's stalls under a flood of logs.
import assert from 'node:assert/strict';
import path from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { cachedCodeServer } from '../scripts/cached-code-server.mjs';
import { inCheckout } from '../scripts/checkout.mjs';
import { run } from '../scripts/commands.mjs';
import { temporaryFolder } from '../scripts/temporary-folder.mjs';
import { ensureBrowser } from '../test/support/browser.mjs';
import { packagedExtension } from '../test/support/packaged-extension.mjs';
import { eventually, openWorkbench } from '../test/support/workbench.mjs';
import { inFolder, inTurns, withGloss } from './measure.mjs';

// Installs happen as a group loads, while a proxy's certificates are still known.
await Promise.all([cachedCodeServer(), ensureBrowser(), packagedExtension()]);

const [CONSTANT, WATCH] = ['Control+Alt+1', 'Control+Alt+2'];
const FLOOD = "for (let n = 0; n < 1e6; n++) console.log('line', n, { n });\n'over'\n";
/** It keeps a processor as busy, and gives the extension host nothing to do. */
const SILENCE = "for (const end = Date.now() + 3000; Date.now() < end; );\n'over'\n";

async function packageYardstick() {
  const out = path.join(temporaryFolder('yardstick'), 'yardstick.vsix');
  const args = [
    'package',
    '--out',
    out,
    '--no-dependencies',
    '--allow-missing-repository',
    '--skip-license',
  ];
  await run(process.execPath, [inCheckout('node_modules/@vscode/vsce/vsce'), ...args], {
    cwd: inCheckout('bench', 'yardstick'),
  });
  return out;
}

/** Runs in the page. From the next key to the frame in which the first line's note has this text. */
function startStopwatch(wanted) {
  window.stopwatch = new Promise((resolve) => {
    let pressed;
    window.addEventListener('keydown', (event) => (pressed = event.timeStamp), true);
    const isShown = (span) => getComputedStyle(span, '::after').content.includes(wanted);
    const observer = new MutationObserver(() => {
      if (![...document.querySelectorAll('.view-line span[class*=ced-]')].some(isShown)) return;
      observer.disconnect();
      resolve(performance.now() - pressed);
    });
    observer.observe(document.querySelector('.editor-instance .view-lines'), {
      childList: true,
      subtree: true,
    });
  });
}

/** Gloss's own share, with no editor beside it on the processors. */
const stallsOfEngine = () =>
  inFolder({}, (root) =>
    withGloss(root, async ({ evaluate }) => {
      const { stalls } = await inTurns(5, {
        async stalls() {
          const delays = monitorEventLoopDelay({ resolution: 1 });
          delays.enable();
          await evaluate(FLOOD);
          delays.disable();
          return delays.max / 1e6;
        },
      });
      return stalls;
    }),
  );

export default async function editor() {
  const alone = await stallsOfEngine();
  const workbench = await openWorkbench({
    files: { 'flood.js': FLOOD, 'silence.js': SILENCE },
    vsix: [await packagedExtension(), await packageYardstick()],
    // The last two start processes from the extension host, which stalls it.
    settings: {
      'typescript.validate.enable': false,
      'editor.cursorBlinking': 'solid',
      'git.enabled': false,
      'remote.autoForwardPorts': false,
    },
  });
  const { page } = workbench;
  let count = 0;
  const timeOf = (key, prefix) => async () => {
    // As a person would: after a pause, and at no particular point of a frame.
    await page.waitForTimeout(350 + ((count * 7) % 17));
    await page.evaluate(startStopwatch, `${prefix}${prefix === 'n' ? ++count : count + 1}`);
    await workbench.press(key);
    return page.evaluate(() => window.stopwatch);
  };
  const longestStall = (name) => async () => {
    await workbench.openFile(name);
    await page.waitForTimeout(1500);
    await workbench.press(WATCH);
    await workbench.press('ControlOrMeta+Shift+Alt+Enter');
    await eventually(async () => assert.match((await workbench.decorations())[2] ?? '', /over/), {
      timeout: 120_000,
    });
    await workbench.press(WATCH);
    const stall = await eventually(
      async () =>
        /stall ([\d.]+)/.exec((await workbench.statusBar()).map(({ text }) => text).join())[1],
    );
    await workbench.press('Escape');
    await eventually(async () => assert.deepEqual(await workbench.decorations(), {}));
    return Number(stall);
  };
  try {
    await workbench.openFile(
      'paint.ts',
      "'n' + (globalThis.count = (globalThis.count ?? 0) + 1 as number)\n",
    );
    await workbench.hover(1, 'globalThis');
    await page.mouse.move(0, 0);
    await page.waitForTimeout(5000);
    const paints = await inTurns(40, {
      constant: timeOf(CONSTANT, 'c'),
      gloss: timeOf('Alt+Enter', 'n'),
    });
    const stalls = await inTurns(5, {
      flood: longestStall('flood.js'),
      silence: longestStall('silence.js'),
    });
    return [
      {
        figure: 'key press to painted note',
        gloss: paints.gloss,
        against: 'a command that paints a constant',
        peer: paints.constant,
        target: 1.1,
      },
      {
        figure: 'longest stall of the extension host under 10⁶ logs',
        gloss: stalls.flood,
        against: 'under a silent loop',
        peer: stalls.silence,
        target: 1.2,
      },
      { figure: 'the same for the engine alone, outside VS Code', gloss: alone, target: 16 },
    ];
  } finally {
    await workbench.close();
  }
}
