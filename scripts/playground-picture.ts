// Takes the README's picture of the playground. It needs a build, and `chromium` on PATH.
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { launchBrowser } from '../test/support/browser.ts';

const WIDTH = 1100;
const MARGIN = 14;

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// The playground needs nothing fetched.
process.env.MOVE_OFFLINE = '1';

const server = await createServer({ server: { host: '127.0.0.1', port: 0 }, logLevel: 'warn' });
const browser = await launchBrowser();
try {
  await server.listen();
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 900 }, colorScheme: 'light' });
  await page.goto(server.resolvedUrls?.local[0] ?? '');
  // The picture ends below the first row: the form and the curve.
  const bottom = await page
    .locator('section:has(.curve)')
    .evaluate((section) => section.getBoundingClientRect().bottom);
  await page.screenshot({ path: 'docs/playground.png', clip: { x: 0, y: 0, width: WIDTH, height: bottom + MARGIN } });
} finally {
  await browser.close();
  await server.close();
}
