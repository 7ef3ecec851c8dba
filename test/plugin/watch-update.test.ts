import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from 'rollup';
import { build } from 'vite';
import move from 'vite-plugin-sui-move';
import moveForRollup from 'vite-plugin-sui-move/rollup';
import { expect, onTestFinished, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { eventually } from '../support/dev-server.ts';
import { createApp, movePackage } from '../support/files.ts';
import { createRepository } from '../support/git.ts';

const bundle = (root) => ({ input: `${root}/main.js`, external: /^@mysten/, onLog() {} });
const WATCHERS = {
  'vite build --watch': (root) =>
    build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [move()],
      build: { watch: {}, minify: false, rollupOptions: { ...bundle(root), output: { entryFileNames: 'main.js' } } },
    }),
  'rollup --watch': (root) =>
    watch({ ...bundle(root), plugins: [moveForRollup({ root })], output: { file: `${root}/dist/main.js` } }),
};

test.for(Object.keys(WATCHERS))('%s builds again after each update, and its own lock starts no loop', async (name) => {
  const library = (constant) => movePackage('.', 'lib', { m: `const ${constant}: u8 = 1;` });
  const repository = createRepository(library('FIRST'));
  const root = createApp({
    'move-bindings.toml': `packages.lib = { git = "${repository.url}", rev = "main" }`,
    'main.js': "import * as m from 'move:lib/m'; console.log(m);",
  });
  const watcher = await WATCHERS[name](root);
  onTestFinished(() => watcher.close());
  const events = [];
  watcher.on('event', ({ code, result }) => {
    events.push(code);
    result?.close();
  });
  const expectBuilt = (constant) =>
    eventually(() => {
      expect(readFileSync(`${root}/dist/main.js`, 'utf8')).toContain(constant);
      expect(events.at(-1)).toBe('END');
    });

  await expectBuilt('FIRST');
  for (const constant of ['SECOND', 'THIRD']) {
    repository.commit(library(constant));
    expect((await runCli(root, ['update'])).code).toBe(0);
    await expectBuilt(constant);
  }
  events.length = 0;
  await sleep(1000);
  expect(events.filter((code) => code === 'BUNDLE_START').length).toBeLessThanOrEqual(1);
});
