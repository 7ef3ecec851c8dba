import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { watch } from 'rollup';
import { build } from 'vite';
import move from 'vite-plugin-sui-move';
import moveForRollup from 'vite-plugin-sui-move/rollup';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { runNode } from '../support/cli.ts';
import { eventually, recordingLogger } from '../support/dev-server.ts';
import { createApp, id, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { SHOP_FILES } from '../support/shop.ts';

const OPTIONS = { offline: true, compile: false };
const MAIN = "import * as store from 'move:shop/store';\nglobalThis.call = store.settle;";

function viteBuild(root, options = {}, more = {}) {
  return build({
    root,
    configFile: false,
    logLevel: 'warn',
    customLogger: recordingLogger(more.logs ?? []),
    plugins: [move({ ...OPTIONS, ...options })],
    build: {
      minify: false,
      rollupOptions: { input: `${root}/main.js`, external: /^@mysten/, output: { entryFileNames: 'main.js' } },
      ...more.build,
    },
  });
}

test('unused bindings, and the runtime that only they need, are shaken out', async () => {
  const { output } = await viteBuild(createApp({ ...SHOP_FILES, 'main.js': MAIN }));
  expect(output[0].code).toContain('"settle"');
  for (const unused of ['"buy"', 'store::Item', 'BcsType', 'Cannot decode', 'gold'])
    expect(output[0].code).not.toContain(unused);
});

test('output is the same from any folder, and holds no absolute path, not even in its maps', async () => {
  const { url, head } = createRepository(movePackage('lib', 'lib', { m: 'public fun f() {}' }));
  const outputs = [];
  for (const round of [1, 2]) {
    const root = createApp({
      ...SHOP_FILES,
      'main.js': `${MAIN}\nimport * as shop from 'move:shop'; import { f } from 'move:lib/m'; console.log(shop, f);`,
    });
    vi.stubEnv('MOVE_BINDINGS_CACHE', `${root}/cache-${round}`);
    const packages = { shop: 'shop', lib: { git: url, rev: head, subdir: 'lib' } };
    await viteBuild(root, { packages, offline: false }, { build: { sourcemap: true, minify: true } });
    outputs.push(['main.js', 'main.js.map'].map((name) => readFileSync(`${root}/dist/${name}`, 'utf8')));
  }
  vi.unstubAllEnvs();
  expect(outputs[0]).toEqual(outputs[1]);
  expect(outputs[0].join()).not.toContain(process.env.MOVE_TEST_SCRATCH);
  expect(JSON.parse(outputs[0][1]).sources).toContain('../shop/sources/store.move');
});

test("a built program's stack trace leads to the Move function", async () => {
  const root = createApp({
    ...movePackage('p', 'p', { m: '\npublic fun first() {}\npublic fun second(n: u8) {}' }),
    'main.js': "import { second } from 'move:p/m'; second({});",
  });
  await viteBuild(root, {}, { build: { sourcemap: true, ssr: true } });
  expect((await runNode(root, ['--enable-source-maps', 'dist/main.js'])).stderr).toContain(
    `${root}/p/sources/m.move:4:12`,
  );
});

test('an error fails the build with its place and frame', async () => {
  const root = createApp({
    ...movePackage('shop', 'shop', { store: 'public fun settle(x: Nope) {}' }),
    'main.js': MAIN,
  });
  await expect(viteBuild(root)).rejects.toThrow(/store.move:2:22: Unknown type "Nope".*2 \| public fun settle/s);
});

test('a build writes the types, never over a file of the user, and says when the tsconfig would miss them', async () => {
  const [root, logs] = [
    createApp({
      ...SHOP_FILES,
      'main.js': MAIN,
      'tsconfig.json': '{ /* a comment */ "include": ["app"] }',
      'mine.d.ts': 'declare const mine: 1;',
    }),
    [],
  ];
  await viteBuild(root, {}, { logs });
  expect(logs.filter((line) => line.includes('[move]'))).toEqual([
    '[move] TypeScript will not see the types of move: imports. Add "src/move.d.ts" to "include" in tsconfig.json.',
  ]);
  await viteBuild(root, { dts: 'mine.d.ts' }, { logs });
  expect(readFileSync(`${root}/mine.d.ts`, 'utf8')).toBe('declare const mine: 1;');
  expect(logs.join()).toContain('Add this as its first line: /// <reference path=".move-bindings/types/index.d.ts" />');

  const bare = createApp({ ...SHOP_FILES, 'main.js': MAIN });
  await viteBuild(bare, { dts: false });
  expect(readdirSync(bare).filter((name) => /^src$|move-bindings/.test(name))).toEqual([]);
});

const WATCHERS = {
  'vite build --watch': (root) => viteBuild(root, {}, { build: { watch: {} } }),
  'rollup --watch': (root) =>
    watch({
      input: `${root}/main.js`,
      external: /^@mysten/,
      plugins: [moveForRollup({ ...OPTIONS, root })],
      output: { file: `${root}/dist/main.js` },
      onLog() {},
    }),
};

describe.for(Object.keys(WATCHERS))('%s', (name) => {
  test('follows edits, new files, ids and errors, and does not loop', async () => {
    const root = createApp({
      ...movePackage('p', 'p', { m: 'const A: u8 = 1;' }),
      'main.js': "import * as p from 'move:p'; console.log(p);",
    });
    const watcher = await WATCHERS[name](root);
    onTestFinished(() => watcher.close());
    const events = [];
    watcher.on('event', ({ code, result }) => {
      events.push(code);
      result?.close();
    });
    const output = () => (existsSync(`${root}/dist/main.js`) ? readFileSync(`${root}/dist/main.js`, 'utf8') : '');
    /** A watcher takes a moment to start on the files of the build that just ended, so the save is repeated. */
    const saveUntil = (files, check) =>
      vi.waitFor(
        () => {
          try {
            check();
          } catch (error) {
            writeFiles(root, files);
            throw error;
          }
        },
        { timeout: 60_000, interval: 700 },
      );

    await eventually(() => expect(events).toContain('END'));
    await saveUntil({ 'p/sources/m.move': 'module p::m; const EDITED: u8 = 1;' }, () =>
      expect(output()).toContain('EDITED'),
    );
    await saveUntil({ 'p/sources/new.move': 'module p::fresh; const FRESH: u8 = 1;' }, () =>
      expect(output()).toContain('FRESH'),
    );
    await saveUntil({ 'p/Published.toml': publishedToml({ testnet: '0xa1' }) }, () =>
      expect(output()).toContain(id('0xa1')),
    );
    await saveUntil({ 'p/sources/m.move': 'module p::m; const' }, () => expect(events).toContain('ERROR'));
    await saveUntil({ 'p/sources/m.move': 'module p::m; const MENDED: u8 = 1;' }, () =>
      expect(output()).toContain('MENDED'),
    );

    events.length = 0;
    writeFiles(root, { 'p/build/p/sources/m.move': 'build output' });
    await new Promise((resolve) => setTimeout(resolve, 1000));
    expect(events.filter((code) => code === 'BUNDLE_START').length).toBeLessThanOrEqual(1);
  });
});
