// Makes the README's screenshot: the tour, evaluated by the packaged extension in real VS Code.
//
//     node scripts/screenshot.mjs [--theme NAME] [--out FILE]
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { eventually, openWorkbench } from '../test/support/workbench.mjs';
import { inCheckout } from './checkout.mjs';

const { values } = parseArgs({
  options: {
    theme: { type: 'string', default: 'Dark Modern' },
    out: { type: 'string', default: inCheckout('media', 'screenshot.png') },
  },
});

const workbench = await openWorkbench({
  files: { 'tour.ts': await readFile(inCheckout('examples', 'tour.ts'), 'utf8') },
  viewport: { width: 1100, height: 710 },
  scale: 2,
  settings: {
    'workbench.colorTheme': values.theme,
    'workbench.activityBar.location': 'hidden',
    'breadcrumbs.enabled': false,
    'editor.renderLineHighlight': 'none',
    // The temporary folder has no @types/node, which the checkout has.
    'typescript.validate.enable': false,
  },
});
try {
  await workbench.openFile('tour.ts');
  await workbench.runCommand('View: Toggle Primary Side Bar Visibility');
  await workbench.runCommand('Gloss: Evaluate File');
  await eventually(async () => {
    assert.match(Object.values(await workbench.decorations()).join(), /RangeError/);
    assert.ok((await workbench.statusBar()).some(({ text }) => text.startsWith('Gloss: idle')));
  });
  // The language server's progress is no part of the picture.
  await workbench.hover(11, 'planets');
  await workbench.page
    .locator('.statusbar .codicon-modifier-spin:visible')
    .first()
    .waitFor({ state: 'hidden', timeout: 120_000 });
  await workbench.page.mouse.move(0, 0);
  await workbench.page.locator('.monaco-hover:visible').waitFor({ state: 'hidden' });
  const { y } = await workbench.page.locator('.part.editor').boundingBox();
  const { width, height } = workbench.page.viewportSize();
  await workbench.screenshot(values.out, { clip: { x: 0, y, width, height: height - y } });
} finally {
  await workbench.close();
}
