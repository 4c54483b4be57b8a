// Draws resources/icons/icon.png from the cockpit's logo. electron-builder derives the other formats.
import path from 'node:path';
import { withBrowser } from '../engine/browser/page/browser.ts';
import { readText, writeAtomic } from '../engine/support/files.ts';
import { PACKAGE_ROOT, resourcePath } from '../engine/support/installation.ts';

const SIZE = 1024;
/** The margin that macOS leaves around an app's icon. */
const MARGIN = 100;

const logo = await readText(path.join(PACKAGE_ROOT, 'renderer', 'ui', 'logo.svg'));
await withBrowser({}, async (browser) => {
  const page = await browser.newPage({ viewport: { width: SIZE, height: SIZE } });
  await page.setContent(`<body style="margin: ${MARGIN}px">${logo}</body>`);
  const picture = await page.screenshot({ omitBackground: true });
  await writeAtomic(resourcePath('icons', 'icon.png'), picture);
});
