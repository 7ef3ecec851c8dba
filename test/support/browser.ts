import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((directory) => join(directory, name)))
  .find((file) => existsSync(file));

/** For `describe.skipIf`. It says what is skipped, and skips nothing under REQUIRE_BROWSER. */
export function lacksBrowser(tests) {
  if (executablePath || process.env.REQUIRE_BROWSER) return false;
  process.stderr.write(`Skipped, as no chromium is on PATH: ${tests}\n`);
  return true;
}

export function launchBrowser() {
  if (!executablePath) throw new Error('No chromium is on PATH.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}
