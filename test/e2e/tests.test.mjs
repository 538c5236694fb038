import assert from 'node:assert/strict';
import { inCheckout } from '../../scripts/checkout.mjs';
import { linkPackages } from '../support/real-projects.mjs';
import { eventually, useWorkbench } from '../support/workbench.mjs';
import { glossPage, keys } from './gloss-page.mjs';

const TAX = `export function gross(net: number) {
  const tax = net * 0.2;
  if (net < 0) throw new RangeError('negative');
  return { net, total: net + tax };
}
`;
const TESTS = `import { expect, it } from 'vitest';
import { gross } from './tax';

it('adds tax', () => {
  const bill = gross(10);
  expect(bill).toEqual({ net: 10, total: 12 });
});
it('is free', () => {
  console.log('for nothing');
  expect(gross(0).total).toBe(0);
});
it.skip('rounds', () => {});
`;

describe('a test file', function () {
  this.timeout(300_000);
  const workbench = useWorkbench({
    files: { 'package.json': { type: 'module' }, 'tax.ts': TAX, 'tax.test.ts': TESTS },
    settings: { 'typescript.validate.enable': false },
  });
  const gloss = glossPage(workbench);
  before(() => linkPackages(workbench.folder, 'vitest4'));
  afterEach(() => gloss.reset());
  const look = (name) => workbench.screenshot(inCheckout(`.cache/pictures/${name}.png`));

  it('shows why a broken function fails its test, and follows its mending', async () => {
    await workbench.openFile('tax.test.ts');
    await gloss.statusItem().waitFor();
    await workbench.press(...keys.live);
    await gloss.note(4, /^✓ passed in/);
    await gloss.note(12, /^○ skipped$/);

    await workbench.openFile('tax.ts');
    await gloss.note(2, /^◇ ⇒ ×2: 2, 0$/);
    await workbench.goTo(2, 24);
    await workbench.type('5');
    await gloss.note(2, /^◇ ⇒ ×2: 2.5, 0$/);
    assert.match(await workbench.hoverDecoration(2), /adds.tax\s*2\.5.*is.free\s*0/s);
    await look('tests-values');

    await workbench.openFile('tax.test.ts');
    await gloss.note(4, /^✗ failed in/);
    await gloss.note(5, /total: 12.5/);
    assert.match(await workbench.hoverDecoration(6), /Expected:.*12.*Actual:.*12\.5/s);
    await look('tests-failure');
    await workbench.clickHoverLink('Show diff');
    await gloss.locate('.monaco-diff-editor .line-insert').first().waitFor();
    await look('tests-diff');

    await workbench.openFile('tax.ts');
    await workbench.goTo(2, 25);
    await workbench.press('Backspace');
    await gloss.note(2, /^◇ ⇒ ×2: 2, 0$/);
    await workbench.openFile('tax.test.ts');
    await gloss.note(4, /^✓ passed in/);
    await look('tests-passed');
    await workbench.press(...keys.live);
  });

  it('opens a selection’s value in the Values view', async () => {
    await workbench.openFile('tax.test.ts');
    await workbench.select([6, 10], [6, 14]);
    await workbench.press(...keys.evaluate);
    await gloss.note(6, /^◇ ⇒ \{ net: 10, total: 12 \}$/);
    await workbench.hoverDecoration(6);
    await workbench.clickHoverLink('Inspect');
    await gloss.row(/total.*12/).waitFor();
    await eventually(async () => assert.match(await gloss.row('bill').innerText(), /net: 10/));
    await look('tests-selection');
  });

  it('steps back from a failure', async () => {
    await workbench.openFile('broken.test.ts', TESTS.replace('total: 12', 'total: 13'));
    await workbench.goTo(5, 3);
    await workbench.press(...keys.record);
    await gloss.row('test "adds tax"').waitFor();
    await workbench.hoverDecoration(6);
    await workbench.clickHoverLink('Go to this moment');
    await gloss
      .locate('.debug-call-stack .monaco-list-row', { hasText: /broken.test.ts\s*6:/ })
      .waitFor();
    await gloss.locate('.debug-toolbar [aria-label^="Step Back"]').click();
    await gloss
      .locate('.debug-call-stack .monaco-list-row', { hasText: /broken.test.ts\s*5:/ })
      .waitFor();
    await look('tests-recording');
    await workbench.press('Shift+F5');
  });
});
