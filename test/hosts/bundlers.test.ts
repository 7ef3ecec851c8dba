import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { REPOSITORY, writeFiles } from '../support/files.ts';
import { bin, counter, installApp, REPORT, startBin, succeed, USE } from './app.ts';

const CONFIG = `
  import move from 'vite-plugin-sui-move/rollup';
  export default { input: 'use.js', external: [/^@mysten/, 'vite-plugin-sui-move/runtime'], plugins: [move({ compile: true })], output: { file: 'out.js' } };`;
const APP = { ...counter('move'), 'use.js': USE, 'config.js': CONFIG };
const reportOf = (root) => succeed(root, 'node', ['-p', "require('./out.js').report"]);

const HOSTS = ['rollup@4.6.0', 'rollup@4', 'rollup@5', 'rolldown@1'];

test.for(HOSTS)('%s builds and watches, with no Vite installed', async (host) => {
  const [name] = host.split('@');
  const root = await installApp(APP, [host]);
  await bin(root, name, '--config', 'config.js');
  expect(await reportOf(root)).toBe(REPORT);

  const { output } = startBin(root, name, '--config', 'config.js', '--watch');
  const hasStep = (step) =>
    new RegExp(`STEP = ${step}|n, ${step}\\b`).test(readFileSync(`${root}/out.js`, 'utf8').replace(/\s+/g, ' '));
  for (const step of [5, 6]) {
    // The save is repeated, as the watcher may not have started yet.
    await vi
      .waitUntil(() => hasStep(step) || !writeFiles(root, counter('move', step)), { timeout: 60_000, interval: 2000 })
      .catch(() => expect.fail(output()));
  }
});

test('an install from a git URL works as the tarball does', async () => {
  const root = await installApp(APP, ['rollup@5'], `git+${pathToFileURL(REPOSITORY).href}`);
  await bin(root, 'rollup', '--config', 'config.js');
  expect(await reportOf(root)).toBe(REPORT);
  await bin(root, 'move-bindings', 'generate', '--out', 'gen', 'sui');
  expect(await succeed(root, 'node', ['-p', "require('./gen/sui/sui.js').SUI.typeTag()"])).toMatch(/^0x0+2::sui::SUI$/);
});
