import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { buildError, idsOf, importBindings } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { createApp, createFolder, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { dependencies, gitLine, sampleRepository } from '../support/graphs.ts';
import { tsconfig, typeCheck } from '../support/typescript.ts';

const THING = { m: 'public struct Thing has drop {}' };
const warningsIn = ({ stderr }) => stderr.match(/^warning:/gm)?.length ?? 0;

afterEach(() => vi.unstubAllEnvs());

test.for([
  ['folder-named-sui', 'shop/store', 0],
  ['other-chain', 'maths/ints', 0],
  ['shared-id', 'bank/vault', 0],
  ['stray-packages', 'shop/store', 1],
])('the sample %s needs no configuration', async ([name, module, warnings]) => {
  const root = sampleRepository(name, { 'tsconfig.json': tsconfig() });
  for (const args of [['sync'], ['generate', '--out', 'src/gen']]) {
    const result = await runCli(root, args);
    expect([result.code, warningsIn(result)], result.output).toEqual([0, warnings]);
  }
  expect(existsSync(`${root}/src/gen/${module}.js`)).toBe(true);
  writeFiles(root, { 'src/main.ts': `export * from 'move:${module}';` });
  expect(await typeCheck(root)).toBe('');
  expect(await buildError(`move:${module}`, { root })).toBe('The build succeeded.');
});

describe('a twin for another chain is passed over', () => {
  const manifest = (lines) => `[package]\nname = "Maths"\n[dependencies]\n${lines}\n[addresses]\nmaths = "_"`;
  const iota =
    'Iota = { git = "https://github.com/iotaledger/iota.git", subdir = "crates/iota-framework/packages/iota-framework", rev = "main" }';

  test.for([
    ['by its framework', { 'twin/Move.toml': manifest(iota) }],
    [
      'by its standard library',
      {
        'twin/Move.toml': manifest(
          'MoveStdlib = { git = "https://github.com/aptos-labs/aptos-core.git", rev = "main" }',
        ),
      },
    ],
    [
      'by its sources',
      { 'twin/Move.toml': manifest(''), 'twin/sources/m.move': 'module maths::m { use iota::object::UID; }' },
    ],
    [
      'by a dependency',
      { 'twin/Move.toml': manifest('Base = { local = "../base" }'), 'base/Move.toml': manifest(iota) },
    ],
  ])('%s', async ([, twin]) => {
    const root = createFolder({
      ...movePackage('ours', 'maths', THING),
      'ours/Published.toml': publishedToml({ testnet: '0xa1' }),
      ...twin,
    });
    expect(await idsOf('maths', { root })).toEqual({ testnet: '0xa1' });
  });

  test('and so is an example that asks for Sui but depends on it', async () => {
    const example = `[package]\nname = "Example"\n[dependencies]\nSui = { git = "https://x.invalid/sui.git" }\nMaths = { local = "../twin" }\n[addresses]\nmaths = "0x0"`;
    const root = createFolder({
      ...movePackage('ours', 'maths', THING),
      'twin/Move.toml': manifest(iota),
      'example/Move.toml': example,
    });
    expect(await buildError('move:maths/m', { root })).toBe('The build succeeded.');
  });

  test('but a Sui package that merely speaks of one is not', async () => {
    const root = createFolder({
      ...movePackage('iota', 'iota', THING),
      ...movePackage('bridge', 'relay', { m: 'use iota::m::Thing;' }, dependencies('iota = { local = "../iota" }')),
    });
    expect(await buildError(['move:relay/m', 'move:iota/m'], { root })).toBe('The build succeeded.');
  });
});

test("the repository's own package wins its name, and an example's copy of it is not fetched", async () => {
  const cache = createFolder();
  vi.stubEnv('MOVE_BINDINGS_CACHE', cache);
  const copy = createRepository(movePackage('lib', 'lib', { m: 'const OWN: bool = false;' }));
  const root = createFolder({
    ...movePackage('lib', 'lib', { m: 'const OWN: bool = true;' }),
    ...movePackage('example', 'example', THING, dependencies(gitLine('lib', copy))),
  });
  const isOwn = async () =>
    (await importBindings({ m: 'move:lib/m' }, { root, offline: false, dts: 'move.d.ts' })).m.OWN;
  expect([await isOwn(), readdirSync(cache)]).toEqual([true, []]);
  await importBindings({ example: 'move:example' }, { root, offline: false });
  expect([await isOwn(), readdirSync(cache)]).toEqual([true, ['git']]);
});

test('types never refer to what is not there, whether a dependency was never fetched or has left the cache', async () => {
  vi.stubEnv('MOVE_BINDINGS_CACHE', createFolder());
  const modules = {
    far: 'public struct Plain<T> has drop { t: T } public fun f(_thing: lib::m::Thing): lib::m::Thing { abort 0 }',
    near: 'public fun g(): unused::far::Plain<u8> { abort 0 }',
  };
  const root = createApp({
    ...movePackage(
      'unused',
      'unused',
      modules,
      dependencies(gitLine('lib', createRepository(movePackage('lib', 'lib', THING)))),
    ),
    'tsconfig.json': tsconfig(),
  });
  const checkAfterSync = async (main) => {
    expect(await runCli(writeFiles(root, { 'src/main.ts': main }), ['sync'])).toMatchObject({ code: 0 });
    expect(await typeCheck(root)).toBe('');
  };
  await checkAfterSync('export {};');
  await checkAfterSync("import type { Plain } from 'move:unused/far'; export const t: Plain<number>['t'] = 1;");
  vi.stubEnv('MOVE_BINDINGS_CACHE', createFolder());
  await checkAfterSync('export {};');
});

test('generate passes over an unused package whose declarations need a remote that cannot be had', async () => {
  const far = { far: 'public struct Plain has key { id: UID } public fun f(_thing: lib::m::Thing) {}' };
  const root = createApp({
    ...movePackage('mid', 'mid', far, dependencies(gitLine('lib', { url: 'file:///nowhere' }))),
    ...movePackage(
      'top',
      'top',
      { m: 'public fun f(_plain: &mid::far::Plain) {}' },
      dependencies('mid = { local = "../mid" }'),
    ),
    ...movePackage('sound', 'sound', THING),
  });
  expect(await runCli(root, ['generate', '--out', 'gen'])).toMatchObject({ code: 0 });
  expect(existsSync(`${root}/gen/sound/m.js`)).toBe(true);
});

test('a comment or a string is no import, and an import that fails is shown where it stands', async () => {
  const passedOver = `/*\nimport 'move:p/gone';\n*/ const glob = 'src/**/*.ts'; // import 'move:p/gone';
    const text = \`\n import 'move:p/gone';\`; const quoted = "import 'move:p/gone'";\n`;
  const root = createApp({
    ...movePackage('p', 'p', THING),
    'src/a.ts': passedOver,
    'src/b.vue': "<!--\nimport 'move:p/gone'\n-->",
  });
  expect(await runCli(root, ['sync'])).toMatchObject({ code: 0, stderr: '' });
  writeFiles(root, { 'src/a.ts': `${passedOver}import 'move:p/gone';` });
  expect(await runCli(root, ['sync'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('error: src/a.ts:6:9: The Move package "p" has no module "gone"'),
  });
});

test('however many unused packages are broken there is one warning, but with none sound sync fails', async () => {
  const broken = {
    ...movePackage('a', 'a', { m: 'fun' }),
    'b/Move.toml': '[package',
    ...movePackage('c', 'c', { m: 'public fun f(x: X) {}' }),
  };
  const result = await runCli(createApp({ ...broken, ...movePackage('p', 'p', THING) }), ['sync']);
  expect([result.code, warningsIn(result)]).toEqual([0, 1]);
  expect((await runCli(createApp(broken), ['sync'])).code).toBe(1);
});

test('MOVE_BINDINGS_CACHE may be a relative path', async () => {
  const root = createApp({
    'move-bindings.toml': `[packages]\n${gitLine('lib', createRepository(movePackage('lib', 'lib', THING)))}`,
  });
  expect(await runCli(root, ['sync'], { MOVE_BINDINGS_CACHE: '.cache' })).toMatchObject({ code: 0 });
  expect(readdirSync(`${root}/.cache/git`)).toHaveLength(1);
});

test('NODE_DEBUG=move says what was read, fetched and reused', async () => {
  const root = createApp({
    'move-bindings.toml': `[packages]\n${gitLine('lib', createRepository(movePackage('lib', 'lib', THING)))}`,
  });
  const { stderr } = await runCli(root, ['sync'], { NODE_DEBUG: 'move' });
  expect(stderr).toMatch(
    /fetched file:.*dropped the survey.*read the package "lib".*emitted move:lib\/m.*reused.*wrote \d+ files/s,
  );
  expect((await runCli(root, ['sync'])).stderr).toBe('');
});

test('generate puts no Move text in its source maps', async () => {
  const root = createApp(movePackage('p', 'p', { m: 'public fun f() { /* secret */ }' }));
  await runCli(root, ['generate', '--out', 'gen']);
  const map = JSON.parse(readFileSync(`${root}/gen/p/m.js.map`, 'utf8'));
  expect([map.sources, map.sourcesContent]).toEqual([['../../p/sources/m.move'], undefined]);
});
