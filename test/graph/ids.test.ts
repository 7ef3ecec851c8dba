import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildError, bundle, idsOf } from '../support/bindings.ts';
import { createFolder, FIXTURES, movePackage, oldPackage, publishedToml, writeFiles } from '../support/files.ts';

const MODULES = { m: 'public fun f() {}' };
const oldLock = (version, network, latest, original) =>
  `[move]\n${version ? `version = ${version}` : ''}\n[env.${network}]\noriginal-published-id = "${original}"\nlatest-published-id = "${latest}"\npublished-version = "2"\n`;
const pubFile = (directory, address) =>
  `build-env = "testnet"\nchain-id = "aabbccdd"\n[[published]]\nsource = { local = ${JSON.stringify(directory)} }\npublished-at = "${address}"\noriginal-id = "${address}"\nversion = 1\n`;

test('Published.toml outranks Move.lock, which outranks an old manifest, whose ids hold everywhere else', async () => {
  const root = createFolder({
    ...oldPackage('p', 'P', { p: '0xa1' }, MODULES),
    'p/Move.lock': `${oldLock(3, 'testnet', '0xbad', '0xbad')}[env.mainnet]\nchain-id = "35834a8a"\noriginal-published-id = "0xb1"\nlatest-published-id = "0xb2"`,
    'p/Published.toml': publishedToml({ testnet: '0xc1', staging: '0xc2' }),
  });
  expect(await idsOf('p', { root })).toEqual({
    testnet: '0xc1',
    staging: '0xc2',
    mainnet: '0xb2 from 0xb1',
    devnet: '0xa1',
    localnet: '0xa1',
  });
});

test.for([0, 1, 2, 3])('Move.lock version %i gives ids', async (version) => {
  const root = createFolder({
    ...oldPackage('p', 'P', { p: '0x0' }, MODULES),
    'p/Move.lock': oldLock(version, 'mainnet', '0xb2', '0xb1'),
  });
  expect(await idsOf('p', { root })).toEqual({ mainnet: '0xb2 from 0xb1' });
});

test('a newer Move.lock is refused', async () => {
  const root = createFolder({ ...movePackage('p', 'p', MODULES), 'p/Move.lock': '[move]\nversion = 5' });
  expect(await buildError('move:p/m', { root })).toMatch(
    /Move.lock:2:1: The key "move.version" is 5, and this release reads up to 4/,
  );
});

test('with the address 0x0 a package is unpublished, even beside published-at', async () => {
  const root = createFolder({
    'Move.toml': '[package]\nname = "P"\npublished-at = "0xa2"\n[addresses]\np = "0x0"',
    'sources/m.move': 'module p::m {}',
  });
  expect(await idsOf('p', { root })).toEqual({});
});

test("ids recorded for another chain are not taken for this network's", async () => {
  const root = createFolder({
    ...movePackage('p', 'p', MODULES),
    'p/Published.toml': publishedToml({ testnet: '0xa1' }).replace('testnet', 'mainnet'),
  });
  expect(await idsOf('p', { root })).toEqual({});
  expect((await bundle("export * from 'move:p/m';", { root })).logs.join()).toContain('is not the id of mainnet');
});

test('the ids option overrides the files, also where the package is a dependency', async () => {
  const root = createFolder({
    ...movePackage('lib', 'lib', { m: 'public struct S {}' }),
    'lib/Published.toml': publishedToml({ testnet: '0xd1', mainnet: '0xd2' }),
    ...movePackage(
      'p',
      'p',
      { m: 'public fun f(): lib::m::S { abort 0 }' },
      '[dependencies]\nlib = { local = "../lib" }',
    ),
  });
  const packages = { p: 'p', renamed: { local: 'lib', ids: { testnet: { packageId: '0xe1' } } } };
  expect(await idsOf('renamed', { root, packages })).toEqual({ testnet: '0xe1', mainnet: '0xd2' });
  expect((await bundle("export * from 'move:p/m';", { root, packages })).code).toMatch(
    /testnet: \{\s+packageId: "0x0+e1"/,
  );
});

test('Pub.<env>.toml covers dependencies, and reaches a build only as the default network', async () => {
  const root = createFolder({
    ...movePackage('move/lib', 'lib', MODULES),
    'move/lib/Published.toml': publishedToml({ testnet: '0xd1' }),
    ...movePackage('move/p', 'p', MODULES, '[dependencies]\nlib = { local = "../lib" }'),
    'move/p/Published.toml': publishedToml({ testnet: '0xa1' }),
  });
  writeFiles(root, { 'move/p/Pub.localnet.toml': pubFile(`${root}/move/lib`, '0x1d') });
  const options = { root, packages: { p: 'move/p' } };
  expect(await idsOf('lib', options)).toEqual({ testnet: '0xd1' });
  expect(await idsOf('lib', { ...options, network: 'localnet' })).toEqual({ testnet: '0xd1', localnet: '0x1d' });
  expect(await idsOf('p', { ...options, network: 'localnet' }), "never the build environment's id").toEqual({
    testnet: '0xa1',
  });

  writeFiles(root, { 'Pub.localnet.toml': pubFile(`${root}/move/lib`, '0x2d') });
  utimesSync(`${root}/move/p/Pub.localnet.toml`, 1, 1);
  vi.stubEnv('SUI_NETWORK', 'localnet');
  expect((await idsOf('lib', options)).localnet, 'the newer file counts').toBe('0x2d');
  vi.unstubAllEnvs();
});

test('move-bindings.toml takes the same keys, and options win', async () => {
  const toml = 'network = "mainnet"\n[packages]\na = { local = "p", ids.mainnet.packageId = "0xa1" }\nb = "gone"';
  const root = createFolder({ ...movePackage('p', 'p', MODULES), 'move-bindings.toml': toml });
  const options = { root, packages: { b: { local: 'p', ids: { devnet: { packageId: '0xb1' } } } } };
  expect(await idsOf('a', options)).toEqual({ mainnet: '0xa1' });
  expect(await idsOf('b', options)).toEqual({ devnet: '0xb1' });
  expect((await bundle("export * from 'move:a/m';", options)).code).toContain('network: "mainnet"');
});

test.for([
  [{ pakages: {} }, 'The option "pakages" is not known. Did you mean "packages"?'],
  [
    { packages: { a: { git: 'x', subdirr: 'y' } } },
    'The option "packages.a.subdirr" is not known. Did you mean "subdir"?',
  ],
  [{ packages: { a: { local: 'x', id: '0x1' } } }, '"packages.a" needs exactly one of local, git, id and mvr'],
  [{ packages: { a: { id: 'abc' } } }, '"packages.a.id" must be a string of "0x"'],
  [{ packages: { a: { mvr: 'suins' } } }, 'must be a Move Registry name'],
  [{ packages: { '../a': 'x' } }, 'needs another name'],
  [{ packages: { sui: 'x' } }, 'needs another name'],
  [{ packages: { a: { local: 'x', ids: { devnet: { packageId: '0x0' } } } } }, 'holds the id 0x0'],
  [{ networks: { localnet: { transport: 'grpx' } } }, 'Did you mean "grpc"?'],
  [{ networks: { localnet: { url: 'localhost:9000' } } }, 'must be an http or https URL'],
  [{ network: 'Mainnet' }, '"network" must be "mainnet", not "Mainnet"'],
  [{ compile: 'yes' }, '"compile" must be one of true, false, "auto"'],
  [{ dts: 'src/move.ts' }, 'a path that ends in .d.ts'],
])('the options %j are refused', async ([options, message]) => {
  expect(await buildError('move:sui/coin', { root: createFolder(), ...options })).toContain(message);
});

test('a mistake in move-bindings.toml names the file, the line and the nearest key', async () => {
  const root = createFolder({ 'move-bindings.toml': '# ofline = 1\n\nofline = true' });
  expect(await buildError('move:sui/coin', { root })).toMatch(
    /move-bindings.toml:3:1: The key "ofline" is not known. Did you mean "offline"\?/,
  );
});

test('a move-bindings.toml of the first format opens whole', async () => {
  const toml = readFileSync(join(FIXTURES, 'formats/move-bindings.v1.toml'));
  const root = createFolder({ ...movePackage('p', 'p', MODULES), 'move-bindings.toml': toml });
  expect(await idsOf('short', { root })).toEqual({});
  expect(await idsOf('long', { root })).toEqual({ devnet: '0xd2 from 0xd1' });
  for (const name of ['remote', 'one', 'several', 'named'])
    expect(await buildError(`move:${name}`, { root })).toContain('"offline" is on');
});
