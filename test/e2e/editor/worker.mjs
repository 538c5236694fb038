import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';
import { keys } from '../gloss-page.mjs';

export function describeWorker(workbench, gloss) {
  const evaluateLine = async (line) => {
    await workbench.goTo(line);
    await workbench.press(...keys.evaluate);
  };

  describe('the worker', () => {
    const ways = {
      'by keys': [() => workbench.press(...keys.interrupt), () => workbench.press(...keys.restart)],
      'from the status bar': ['Interrupt', 'Restart'].map((label) => async () => {
        await gloss.statusItem().click();
        await workbench.pick(label);
      }),
    };
    for (const [way, [interrupt, restart]] of Object.entries(ways)) {
      it(`is interrupted with its state kept, and restarted, ${way}`, async () => {
        await gloss.evaluateFile('loop.js', [
          'globalThis.kept = 42;',
          'while (true);',
          'typeof kept;',
        ]);
        await gloss.note(1, /42/);
        await gloss.status(/running/);
        await interrupt();
        await gloss.status(/idle/);
        await evaluateLine(3);
        await gloss.note(3, /'number'/);
        await restart();
        await eventually(async () => {
          const [{ fontStyle }] = (await workbench.decorationStyles())[3];
          assert.equal(fontStyle, 'italic', 'A restart makes notes stale');
        });
        await evaluateLine(3);
        await gloss.note(3, /'undefined'/);
      });
    }

    it('writes to the output channel, without ANSI codes', async () => {
      await gloss.evaluateFile('output.js', [
        "console.log('\\x1b[31mlogged\\x1b[0m');",
        "process.stdout.write('split \\x1b[3');",
        'await new Promise((wake) => setTimeout(wake, 200));',
        "process.stdout.write('2mcode\\n');",
      ]);
      await gloss.note(1, /› logged$/);
      await workbench.press(...keys.output);
      await eventually(async () => {
        const text = await gloss.locate('.part.panel .view-lines').first().innerText();
        assert.match(text, /^logged$/m);
        assert.match(text, /^split\scode$/m);
      });
    });

    it('leaves the editor usable under a flood of logs', async () => {
      await gloss.evaluateFile('flood.js', ['for (let n = 0; ; n++) console.log(n);']);
      await gloss.note(1, /×\d{4}/);
      await workbench.press(...keys.interrupt);
      await gloss.status(/idle/);
    });
  });
}
