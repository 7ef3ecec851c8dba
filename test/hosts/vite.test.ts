import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { lacksBrowser, launchBrowser } from '../support/browser.ts';
import { eventually } from '../support/dev-server.ts';
import { createFolder, writeFiles } from '../support/files.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';
import { bin, counter, installApp, OLDEST_SDK, REPORT, startBin, succeed, USE } from './app.ts';

const APP = {
  'vite.config.js':
    "import move from 'vite-plugin-sui-move';\nexport default { plugins: [move({ compile: true })], build: { target: 'es2022' } };",
  'tsconfig.json': tsconfig(),
  'index.html': '<link rel="icon" href="data:,"><script type="module" src="/page.js"></script>',
  'src/use.ts': USE,
  'worker.js': "import { report } from './src/use.ts'; postMessage(report);",
  'page.js': `
    import { report } from './src/use.ts';
    import { step } from 'dependency';
    window.seen = { page: report, dependency: step };
    import('move:counter').then(({ count }) => { seen.dynamic = count.STEP; });
    new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).onmessage = ({ data }) => { seen.worker = data; };`,
};

/** An installed package that imports Move itself. */
const DEPENDENCY = {
  'node_modules/dependency/package.json': '{ "name": "dependency", "type": "module", "exports": "./index.js" }',
  'node_modules/dependency/index.js': "export { STEP as step } from 'move:counter/count';",
};

const noBrowser = lacksBrowser('the hosts in a browser');

async function openInBrowser(root, ...args) {
  const server = startBin(root, 'vite', ...args, '--host', '127.0.0.1', '--port', '0');
  const url = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(server.output())[0]);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  let loads = 0;
  page.on('load', () => loads++);
  await page.goto(url);
  const expectSeen = (report, step) =>
    eventually(async () =>
      expect(await page.evaluate('window.seen'), server.output()).toEqual({
        page: report,
        worker: report,
        dynamic: step,
        dependency: step,
      }),
    );
  await expectSeen(REPORT, 1);
  return { loads, expectSeen, output: server.output };
}

async function expectDevServer(root, movePackages) {
  const { loads, expectSeen, output } = await openInBrowser(root, 'dev');
  expect(loads).toBe(1);
  expect(output()).not.toMatch(/new dependencies|reloading|error/i);
  writeFiles(movePackages, counter('move', 5));
  await expectSeen('add 7 5', 5);
  writeFiles(movePackages, counter('move'));
}

describe.for([['vite@6.0', ...OLDEST_SDK], ['vite@6'], ['vite@7'], ['vite@8']])('%s', (packages) => {
  let root;
  beforeAll(async () => {
    root = writeFiles(await installApp({ ...APP, ...counter('move') }, packages), DEPENDENCY);
  });

  test('sync gives types that check', async () => {
    await bin(root, 'move-bindings', 'sync');
    expect(await typeCheck(root)).toBe('');
  });

  test.skipIf(noBrowser)('the dev server runs a page, a worker, a dependency and a dynamic import, and updates', () =>
    expectDevServer(root, root),
  );

  test.skipIf(noBrowser)('so does the build', async () => {
    await bin(root, 'vite', 'build');
    await openInBrowser(root, 'preview');
  });

  test('the dev server shows no source that server.fs denies', async () => {
    const dev = `
      import { createServer } from 'vite';
      for (const deny of [['**/move/**'], []]) {
        const server = await createServer({ logLevel: 'silent', server: { middlewareMode: true, ws: false, fs: { deny } } });
        console.log(JSON.stringify(await server.environments.ssr.transformRequest('move:counter/count')).includes('c.n + n'));
        await server.close();
      }`;
    expect(await succeed(root, 'node', ['--input-type=module', '-e', dev])).toBe('false\ntrue');
  });

  test('server rendering works in dev and in a build', async () => {
    const dev = `
      import { createServer } from 'vite';
      const server = await createServer({ logLevel: 'silent', server: { middlewareMode: true, ws: false } });
      console.log((await server.ssrLoadModule('/src/use.ts')).report);
      await server.close();`;
    expect(await succeed(root, 'node', ['--input-type=module', '-e', dev])).toBe(REPORT);
    await bin(root, 'vite', 'build', '--ssr', 'src/use.ts', '--outDir', 'ssr');
    expect(await succeed(root, 'node', ['-p', "require('./ssr/use.js').report"])).toBe(REPORT);
  });

  test('library mode leaves no move: import', async () => {
    const config =
      "import config from './vite.config.js';\nexport default { ...config, build: { outDir: 'lib', lib: { entry: 'src/use.ts', formats: ['es'], fileName: 'use' }, rollupOptions: { external: /^@mysten/ } } };";
    await bin(writeFiles(root, { 'lib.config.js': config }), 'vite', 'build', '--config', 'lib.config.js');
    expect(readFileSync(`${root}/lib/use.js`, 'utf8')).not.toMatch(/from ["'](move:|vite-plugin)/);
    expect(await succeed(root, 'node', ['-p', "require('./lib/use.js').report"])).toBe(REPORT);
  });
});

test('Vitest runs tests that import Move, and runs them again on a save', async () => {
  const spec = `import { expect, test } from 'vitest'; import { report } from './src/use.ts'; test('report', () => expect(report).toBe('${REPORT}'));`;
  const root = await installApp({ ...APP, ...counter('move'), 'use.test.js': spec }, ['vite@8', 'vitest@5']);
  expect(await bin(root, 'vitest', 'run')).toContain('1 passed');

  const { output } = startBin(root, 'vitest', 'watch');
  const expectRun = async (files, text) => {
    const before = output().length;
    writeFiles(root, files);
    await eventually(() =>
      expect(output().slice(before)).toMatch(new RegExp(`${text}.*(Waiting|Watching) for file changes`, 's')),
    );
  };
  await expectRun({}, '1 passed');
  await expectRun(counter('move', 5), "expected 'add 7 5'");
  await expectRun({ 'move/sources/count.move': 'module counter::count; const' }, 'Expected a constant name');
  await expectRun(counter('move'), '1 passed');
});

test.skipIf(noBrowser)('a pnpm workspace finds the Move package in a sibling folder', async () => {
  const tools = createFolder({ 'package.json': '{}' });
  await succeed(tools, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', 'pnpm@10']);
  const dependencies = { vite: '8', '@mysten/sui': '2', 'vite-plugin-sui-move': `file:${inject('tarball')}` };
  const workspace = createFolder({
    'pnpm-workspace.yaml': 'packages: [web]\nhoist: false',
    'package.json': '{}',
    ...counter('move'),
  });
  const root = writeFiles(`${workspace}/web`, {
    ...APP,
    'package.json': JSON.stringify({ name: 'web', type: 'module', dependencies }),
  });
  await succeed(workspace, `${tools}/node_modules/.bin/pnpm`, [
    'install',
    '--no-frozen-lockfile',
    '--store-dir',
    `${tools}/store`,
  ]);
  await bin(writeFiles(root, DEPENDENCY), 'move-bindings', 'sync');
  expect(await typeCheck(root)).toBe('');
  await expectDevServer(root, workspace);
  await bin(root, 'vite', 'build');
  await openInBrowser(root, 'preview');
});
