// Makes media/icon.png from media/icon.svg, since the Marketplace refuses an SVG.
import { readFileSync } from 'node:fs';
import { launchBrowser } from '../test/support/browser.mjs';
import { inCheckout } from './checkout.mjs';

const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 256, height: 256 } });
  const svg = readFileSync(inCheckout('media/icon.svg'), 'utf8');
  await page.setContent(`<body style="margin: 0">${svg}</body>`);
  await page.screenshot({ path: inCheckout('media/icon.png'), omitBackground: true });
} finally {
  await browser.close();
}
