import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { createApp, movePackage } from '../support/files.ts';

const OFFLINE = { MOVE_OFFLINE: '1' };
const text = (root, path) => readFileSync(`${root}/${path}`, 'utf8');
const configsIn = (root) => readdirSync(root).filter((name) => name.includes('.config.'));
const manifest = (dependency, scripts = {}) => ({
  'package.json': JSON.stringify({ type: 'module', scripts, dependencies: { [dependency]: '*' } }),
});

async function succeed(root, ...args) {
  const { code, output } = await runCli(root, args, OFFLINE);
  expect(code, output).toBe(0);
  return output;
}

const MOVE = "import move from 'vite-plugin-sui-move';\n";
const WITH_MOVE = "import withMove from 'vite-plugin-sui-move/next';\n";
const NUXT = "'vite-plugin-sui-move/nuxt'";

describe('init', () => {
  test.for([
    [
      'next.config.mjs',
      "// @ts-check\n/** @type {import('next').NextConfig} */\nconst config = {};\nexport default config;",
      `// @ts-check\n${WITH_MOVE}/** @type {import('next').NextConfig} */\nconst config = {};\nexport default withMove(config);`,
    ],
    [
      'next.config.ts',
      'const wrap = (x: object) => x;\nexport default wrap({}) satisfies object;',
      `${WITH_MOVE}const wrap = (x: object) => x;\nexport default withMove(wrap({}) satisfies object);`,
    ],
    [
      'next.config.cjs',
      "'use strict';\nmodule.exports = async (phase) => ({});",
      "'use strict';\nconst withMove = require('vite-plugin-sui-move/next').default;\nmodule.exports = withMove(async (phase) => ({}));",
    ],
    [
      'nuxt.config.ts',
      'export default defineNuxtConfig({\n\tssr: true,\n});',
      `export default defineNuxtConfig({\n\tmodules: [${NUXT}],\n\tssr: true,\n});`,
    ],
    [
      'nuxt.config.ts',
      "export default defineNuxtConfig({ modules: ['a'] });",
      `export default defineNuxtConfig({ modules: ['a', ${NUXT}] });`,
    ],
    ['astro.config.mjs', 'export default {};', `${MOVE}export default {\n  vite: { plugins: [move()] },\n};`],
    [
      'astro.config.ts',
      'export default { vite: { base: "/" } };',
      `${MOVE}export default { vite: { plugins: [move()], base: "/" } };`,
    ],
    [
      'vitest.config.js',
      'const config = { plugins: [] };\nexport default config;',
      `${MOVE}const config = { plugins: [move()] };\nexport default config;`,
    ],
    [
      'rollup.config.js',
      'export default { plugins: [] };',
      "import move from 'vite-plugin-sui-move/rollup';\nexport default { plugins: [move()] };",
    ],
  ])('edits %s once, and writes no other config: %s', async ([name, before, after]) => {
    const root = createApp({ [name]: before });
    await succeed(root, 'init');
    expect(await succeed(root, 'init')).toContain('set up already');
    expect([text(root, name), configsIn(root)]).toEqual([after, [name]]);
  });

  test.for([
    ['next.config.js', 'export default function config() { return {}; }', 'export default withMove(nextConfig);'],
    ['nuxt.config.ts', 'const base = {};\nexport default defineNuxtConfig({ ...base });', `modules: [${NUXT}],`],
    ['nuxt.config.ts', `${MOVE}export default defineNuxtConfig({ vite: { plugins: [move()] } });`, 'server routes'],
    ['astro.config.mjs', 'const vite = {};\nexport default { vite };', 'vite: { plugins: [move()] },'],
    ['rollup.config.js', 'export default [{}, {}];', "import move from 'vite-plugin-sui-move/rollup';"],
    ['vite.config.js', 'const config = {};\nconfig.plugins = [];\nexport default config;', 'plugins: [move()],'],
  ])('prints the lines to paste, and leaves %s alone: %s', async ([name, config, line]) => {
    const root = createApp({ [name]: config }, ['vite']);
    expect(await succeed(root, 'init')).toContain(line);
    expect([text(root, name), configsIn(root)]).toEqual([config, [name]]);
  });

  test.for([
    ['next', ['next.config.mjs']],
    ['nuxt', ['nuxt.config.ts']],
    ['astro', ['astro.config.mjs']],
    ['express', []],
  ])('gives an app of %s that has no config only the one that its host reads', async ([dependency, configs]) => {
    const root = createApp(manifest(dependency));
    const output = await succeed(root, 'init');
    expect(configsIn(root)).toEqual(configs);
    expect(output.includes('--import vite-plugin-sui-move/register')).toBe(configs.length === 0);
  });

  test('puts sync before the type check of each framework', async () => {
    const checks = { a: 'astro check && astro build', n: 'nuxt typecheck', i: 'nuxi typecheck' };
    const root = createApp(manifest('express', { ...checks, dev: 'astro dev' }));
    await succeed(root, 'init');
    const synced = Object.entries(checks).map(([name, script]) => [name, `move-bindings sync && ${script}`]);
    expect(JSON.parse(text(root, 'package.json')).scripts).toEqual({ ...Object.fromEntries(synced), dev: 'astro dev' });
  });

  test('a Vite config that the app cannot load neither misleads it nor breaks generate', async () => {
    const stray = `import 'vite';\n${MOVE}export default { plugins: [move()] };`;
    const root = createApp({ ...manifest('next'), ...movePackage('p', 'p', { m: '' }), 'vite.config.js': stray });
    await succeed(root, 'generate', '--out', 'gen');
    await succeed(root, 'init');
    expect([configsIn(root), text(root, 'vite.config.js')]).toEqual([['next.config.mjs', 'vite.config.js'], stray]);
  });
});

describe("the command line takes its host's root and options", () => {
  const OPTIONS = "{ packages: { dex: '../p' }, dts: 'types.d.ts' }";
  const IN_WEB = OPTIONS.replace('{', "{ root: 'web',");
  const VITE = `${MOVE}export default { plugins: [move(${OPTIONS})] };`;
  const scripts = (dev) => manifest('vite', { dev });

  test.for([
    ['astro', { 'astro.config.mjs': `${MOVE}export default { root: 'web', vite: { plugins: [move(${OPTIONS})] } };` }],
    [
      'next, under a wrapper',
      {
        'next.config.mjs': `${WITH_MOVE}const inner = withMove({}, ${IN_WEB});\nexport default async (...all) => ({ ...(await inner(...all)) });`,
        'vite.config.js': 'export default {};',
      },
    ],
    ['nuxt', { 'nuxt.config.ts': `export default defineNuxtConfig({ modules: [${NUXT}], move: ${IN_WEB} });` }],
    ['nuxt, inline', { 'nuxt.config.ts': `export default defineNuxtConfig({ modules: [[${NUXT}, ${IN_WEB}]] });` }],
    ['vitest', { 'vitest.config.ts': VITE.replace('{ plugins', "{ root: 'web', plugins") }],
    [
      'rollup',
      { 'rollup.config.js': `${MOVE.replace("';", "/rollup';")}export default [{ plugins: [move(${IN_WEB})] }];` },
    ],
    ['vite web', { ...scripts('vite dev web --open'), 'web/vite.config.ts': VITE }],
    [
      'vite -c',
      { ...scripts('vite -c web/app.js'), 'web/app.js': VITE.replace('{ plugins', "{ root: 'web', plugins") },
    ],
    ['--config', { 'web/vite.config.ts': VITE }, ['--config', 'web/vite.config.ts']],
  ])('%s', async ([, files, flags = []]) => {
    const root = createApp({ ...movePackage('p', 'p', { m: '' }), 'web/index.html': '', ...files }, ['vite']);
    expect(await succeed(root, 'sync', ...flags)).toContain('web/types.d.ts');
    expect(text(root, 'web/.move-bindings/types/index.d.ts')).toContain('dex/m.d.ts');
    expect(readdirSync(root)).not.toContain('.move-bindings');
  });

  test('or fails, when a config that has them cannot be loaded', async () => {
    const root = createApp({ 'astro.config.mjs': `${MOVE}throw new Error('No key.');` });
    expect(await runCli(root, ['sync'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('astro.config.mjs could not be loaded: No key.'),
    });
  });
});
