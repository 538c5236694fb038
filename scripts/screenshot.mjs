// Makes the pictures of the README and the walkthrough, with the packaged extension in real VS Code.
//
//     node scripts/screenshot.mjs [NAME...]
import { openWorkbench } from '../test/support/workbench.mjs';
import { inCheckout } from './checkout.mjs';
import { SCENES } from './screenshot-scenes.mjs';

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !(name in SCENES));
if (unknown)
  throw new Error(`There is no ${unknown}. Name any of ${Object.keys(SCENES).join(', ')}.`);

for (const name of asked.length ? asked : Object.keys(SCENES)) {
  const { files, viewport, settings, play } = SCENES[name];
  const workbench = await openWorkbench({
    files,
    viewport,
    scale: 2,
    settings: {
      'workbench.colorTheme': 'Dark Modern',
      'workbench.activityBar.location': 'hidden',
      'breadcrumbs.enabled': false,
      'editor.renderLineHighlight': 'none',
      'typescript.validate.enable': false,
      ...settings,
    },
  });
  /** Of a part of the window, or of its top. */
  async function shoot(file, part, height) {
    await workbench.page.mouse.move(0, 0);
    await workbench.page.waitForTimeout(1500);
    const box = await workbench.page.locator(part).first().boundingBox();
    await workbench.screenshot(inCheckout('media', file), {
      clip: { ...box, height: height ?? box.height },
    });
  }
  try {
    await play(workbench, shoot);
  } catch (error) {
    await workbench.screenshot(inCheckout('.cache', 'failures', `${name}.png`));
    throw error;
  } finally {
    await workbench.close();
  }
}
