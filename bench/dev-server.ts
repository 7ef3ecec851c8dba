import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Page } from 'playwright-core';
import { launchBrowser } from '../test/support/browser.ts';
import { madeApp, madeModule } from './apps.ts';
import { runCommand } from './commands.ts';
import { inTurn, type Row } from './measure.ts';

export const WITH_PLUGIN = "import move from 'vite-plugin-sui-move';\nexport default { plugins: [move()] };";

/** Long enough for the types to be rewritten, so that one sample does not run into the next. */
const PAUSE = 700;

/** A page that imports every module, and notes when each value reached it. */
function pageFiles(count: number, specifierOf: (module: string) => string): Record<string, string> {
  const modules = Array.from({ length: count }, (_, index) => `m${index}`);
  const noting = (name: string, from: string): string =>
    `import { REVISION } from '${from}';\nwindow.${name} = { value: REVISION, at: performance.timeOrigin + performance.now() };\nimport.meta.hot.accept();`;
  return {
    'index.html': '<link rel="icon" href="data:,"><script type="module" src="/src/main.js"></script>',
    'src/main.js': `${modules
      .slice(0, -1)
      .map((module) => `import '${specifierOf(module)}';`)
      .join('\n')}\nimport './script.js';\nimport './move.js';`,
    'src/move.js': noting('move', specifierOf(modules.at(-1)!)),
    'src/script.js': noting('script', './revision.ts'),
    'src/revision.ts': 'export const REVISION: number = 0;',
  };
}

export async function withPage<Result>(
  browser: Browser,
  root: string,
  use: (page: Page, startedAt: number) => Promise<Result>,
): Promise<Result> {
  const page = await browser.newPage();
  const server = fork(join(import.meta.dirname, 'children/serve.ts'), { cwd: root });
  const [{ url, startedAt }] = await once(server, 'message');
  await page.goto(url);
  try {
    return await use(page, startedAt);
  } finally {
    await page.close();
    server.disconnect();
    await once(server, 'exit');
  }
}

export async function timeOf(page: Page, name: string, value: number): Promise<number> {
  await page.waitForFunction(`window.${name}?.value === ${value}`, undefined, { polling: 100 });
  return page.evaluate(`window.${name}.at`);
}

/** The Move package lies beside the app. Inside it, Vite's own watcher lists the whole folder again on each save. */
function appBesidePackage(count: number, specifierOf: (module: string) => string, config: string): string {
  const files = Object.entries({ ...pageFiles(count, specifierOf), 'vite.config.js': config });
  return join(
    madeApp(count, { '.git/HEAD': '', ...Object.fromEntries(files.map(([path, text]) => [`web/${path}`, text])) }),
    'web',
  );
}

export async function* hotUpdates(): AsyncGenerator<Row> {
  const browser = await launchBrowser();
  for (const count of [40, 400]) {
    const root = appBesidePackage(count, (module) => `move:made/${module}`, WITH_PLUGIN);
    let revision = 0;
    const samples = await withPage(browser, root, async (page) => {
      await timeOf(page, 'move', 0);
      const save = async (name: string, path: string, text: string): Promise<number> => {
        await sleep(PAUSE);
        const savedAt = performance.timeOrigin + performance.now();
        writeFileSync(join(root, path), text);
        // Polling the page sooner would slow the update that is being timed.
        await sleep(80);
        return (await timeOf(page, name, revision)) - savedAt;
      };
      const last = count - 1;
      const saveMove = (): Promise<number> =>
        save('move', `../made/sources/m${last}.move`, `module made::m${last};\n${madeModule(last, ++revision)}`);
      return inTurn(
        15,
        saveMove,
        () => save('script', 'src/revision.ts', `export const REVISION: number = ${revision};`),
        3,
      );
    });
    yield {
      work: `From a save to the page, ${count} modules`,
      unit: 'ms',
      beside: 'Saving a `.ts` file',
      ...samples,
    };
  }
  await browser.close();
}

export async function* start(): AsyncGenerator<Row> {
  const browser = await launchBrowser();
  const ours = appBesidePackage(40, (module) => `move:made/${module}`, WITH_PLUGIN);
  const theirs = appBesidePackage(40, (module) => `./gen/made/${module}.js`, 'export default {};');
  runCommand(theirs, 'generate', '--out', 'src/gen');
  const firstPage = (root: string): Promise<number> => {
    rmSync(join(root, '.move-bindings'), { recursive: true, force: true });
    return withPage(browser, root, async (page, startedAt) => {
      const shownAt = await timeOf(page, 'move', 0);
      assert.equal(await page.locator('vite-error-overlay').count(), 0);
      return shownAt - startedAt;
    });
  };
  // The warm-up fills Vite's cache of dependencies.
  const samples = await inTurn(
    11,
    () => firstPage(ours),
    () => firstPage(theirs),
    1,
  );
  await browser.close();
  yield {
    work: 'Dev server start to first page, 40 modules',
    unit: 'ms',
    beside: 'Files that `generate` wrote',
    ...samples,
  };
}
