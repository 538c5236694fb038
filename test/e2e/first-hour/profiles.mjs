import assert from 'node:assert/strict';
import { eventually } from '../../support/workbench.mjs';

const PROGRAM = `import { z } from 'zod';
function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}
function check() {
  for (let at = 0; at < 1500; at++) z.object({ at: z.number() }).parse({ at });
}
fib(35);
check();
`;

export function describeProfiles(workbench, gloss) {
  it('draws a profile whose frames lead to their lines, and shows only the latest times', async () => {
    const { inPanel } = gloss;
    const lens = (name) => gloss.locate('.codelens-decoration', { hasText: `${name}: ` });
    await workbench.openFile('busy.js', PROGRAM);
    await workbench.runCommand('Gloss: Profile File');
    await inPanel('g.frame[name="fib"]').first().waitFor();
    const whole = parseFloat(await inPanel('.profile header .place').innerText());
    const row = inPanel('tr', { hasText: 'busy.js:2' });
    const [self, total] = (await row.locator('td').allInnerTexts()).map(parseFloat);
    assert.ok(0 < self && self <= total && total <= whole, `${self} ${total} ${whole}`);
    await Promise.all([lens('fib').waitFor(), lens('check').waitFor()]);
    for (const theme of ['Dark High Contrast', 'Dark Modern', 'Light Modern']) {
      await workbench.setTheme(theme);
      await workbench.page.waitForTimeout(500);
      await gloss.look(`profile-${theme.replaceAll(' ', '-')}`);
    }
    await inPanel('g.frame[name="check"] rect').click();
    await eventually(async () => assert.equal((await workbench.cursor()).line, 5));

    await workbench.goTo(8);
    await workbench.runCommand('Gloss: Profile Selection or Statement');
    await inPanel('.profile .name', { hasText: 'busy.js:8' }).waitFor();
    await lens('check').waitFor({ state: 'hidden' });
    await lens('fib').waitFor();
    await workbench.type(' ');
    await lens('fib').waitFor({ state: 'hidden' });
    await inPanel('button', { hasText: '.cpuprofile' }).click();
    await gloss.locate('.tab', { hasText: '.cpuprofile' }).waitFor();
  });
}
