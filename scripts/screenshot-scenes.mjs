// What each picture shows. Every value in them is one that Gloss has computed.
import { readFileSync } from 'node:fs';
import { glossPage, keys } from '../test/e2e/gloss-page.mjs';
import { inCheckout } from './checkout.mjs';

const FIRST = `const prices = [3, 12];
Math.max(...prices);

console.log('tea', prices[0]);

throw Error('Sold out');
`;

const hideSideBar = (workbench) => workbench.runCommand('View: Toggle Primary Side Bar Visibility');

export const SCENES = {
  walkthrough: {
    files: { 'first.js': FIRST },
    viewport: { width: 500, height: 600 },
    settings: {
      'editor.padding.top': 12,
      'editor.folding': false,
      'editor.glyphMargin': false,
      'javascript.validate.enable': false,
    },
    async play(workbench, shoot) {
      await workbench.openFile('first.js');
      await hideSideBar(workbench);
      await workbench.runCommand('Gloss: Evaluate File');
      await glossPage(workbench).note(6, /Error/);
      await shoot('walkthrough/evaluate-dark.png', '.editor-instance', 150);
      await workbench.setTheme('Light Modern');
      await shoot('walkthrough/evaluate-light.png', '.editor-instance', 150);
    },
  },
  tour: {
    files: { 'tour.ts': readFileSync(inCheckout('examples', 'tour.ts'), 'utf8') },
    viewport: { width: 1100, height: 710 },
    async play(workbench, shoot) {
      await workbench.openFile('tour.ts');
      await hideSideBar(workbench);
      await workbench.press(...keys.file);
      await glossPage(workbench).note(25, /RangeError/);
      await shoot('screenshot.png', '.part.editor');
    },
  },
};
