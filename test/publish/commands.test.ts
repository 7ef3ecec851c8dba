import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { importBindings } from '../support/bindings.ts';
import { CLI, childEnvironment, runCli } from '../support/cli.ts';
import { compileSource } from '../support/compile.ts';
import { createApp, id, publishedToml, writeFiles } from '../support/files.ts';
import { CHAIN_IDS } from '../support/node/ledger.ts';
import { startNode } from '../support/node/server.ts';
import {
  barePackage,
  configFor,
  createGame,
  localDependency,
  packagesOn,
  readPub,
  recordOf,
  SETUP,
  scriptGame,
} from './app.ts';

const lib = (value, more = '') => barePackage('lib', { lib: `public fun f(): u64 { ${value} } ${more}` });
const app = barePackage('app', { app: 'public fun g(): u64 { lib::lib::f() }' }, localDependency('lib'));

async function published(files) {
  const node = await startNode('localnet');
  const root = createApp({ ...files, ...configFor(node) });
  const { code, output } = await runCli(root, ['publish']);
  expect(code, output).toBe(0);
  return { node, root };
}

test('naming a dependency takes its published dependents along, and no other package', async () => {
  const { node, root } = await published({ ...lib(1), ...app });
  writeFiles(root, { ...lib(2), ...barePackage('other', { m: '' }, localDependency('lib')) });
  const { stdout } = await runCli(root, ['publish', 'lib']);
  expect(stdout).toMatch(
    /^Upgraded "lib".*code of lib::f changed.*\nUpgraded "app".*dependency "lib" has a new version.*\n$/,
  );
  expect(packagesOn(node)).toHaveLength(4);
});

test('a type that an upgrade added keeps its origin in a build that cannot ask the chain', async () => {
  const { root } = await published(lib(1));
  const ids = [];
  for (const value of [1, 2]) {
    writeFiles(root, lib(value, 'public struct Late {}'));
    await runCli(root, ['publish']);
    ids.push(recordOf(root, 'lib').id);
  }
  const { m } = await importBindings({ m: 'move:lib/lib' }, { root, offline: true });
  expect(ids[1]).not.toBe(ids[0]);
  expect(m.Late.typeTag()).toBe(`${ids[0]}::lib::Late`);
});

test('dependencies are linked at any depth, and a failing package holds up no unrelated one', async () => {
  const node = await startNode('localnet');
  const root = createApp({
    ...configFor(node),
    ...barePackage('broken', { m: 'public fun f(): u8 { true }' }),
    ...lib(1),
    ...barePackage(
      'middle',
      { a: 'public fun f() {}', b: 'public fun f(): u64 { lib::lib::f() }' },
      localDependency('lib'),
    ),
    ...barePackage('top', { m: 'public fun f() { middle::a::f() }' }, localDependency('middle')),
  });
  const { code, stderr } = await runCli(root, ['publish']);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/broken\/sources\/m.move:2:\d+.*E04007/)]);
  expect(Object.keys(packagesOn(node).at(-1).linkage)).toContain(recordOf(root, 'lib').id);
  expect(readPub(root).published).toHaveLength(3);
});

test('a package whose dependency is missing holds up no other, and each failure is shown', async () => {
  const node = await startNode('localnet');
  const root = createApp({
    ...configFor(node),
    ...barePackage('broken', { m: 'public fun f(): u8 { true }' }),
    ...barePackage('example', { m: '' }, localDependency('gone')),
    ...barePackage('other', { m: '' }, localDependency('example')),
    ...lib(1),
  });
  const { code, stderr } = await runCli(root, ['publish']);
  expect(code).toBe(1);
  expect(stderr.match(/example\/Move.toml:\d+:\d+.*gone/g)).toHaveLength(1);
  expect(stderr).toContain('E04007');
  expect(packagesOn(node)).toHaveLength(1);
});

test('the same mistake in two packages is shown for each', async () => {
  const m = 'public fun f(): u8 { true }';
  const files = { ...barePackage('one', { m }), ...barePackage('two', { m }) };
  const { stderr } = await runCli(createApp({ ...configFor(await startNode('localnet')), ...files }), ['publish']);
  expect(stderr.match(/\w+(?=\/sources\/m.move:2)/g)?.toSorted()).toEqual(['one', 'two']);
});

test('a published package whose dependency is missing holds up the rest, which might leave it behind', async () => {
  const { node, root } = await published({ ...lib(1), ...app });
  const dependencies = `${localDependency('lib')}\n${localDependency('gone')}`;
  writeFiles(root, { ...lib(2), ...barePackage('app', { app: 'public fun g() {}' }, dependencies) });
  expect(await runCli(root, ['publish'])).toMatchObject({ code: 1, stderr: expect.stringContaining('gone') });
  expect(packagesOn(node)).toHaveLength(2);
});

test('a manifest that cannot be read stops no command for the other packages, unless its own is published', async () => {
  const node = await startNode('localnet');
  const broken = { 'template/Move.toml': '[package]\nname = "template"\npublished-at = "0x"' };
  const root = createApp({ ...configFor(node), ...broken, ...lib(1), ...app });
  expect(await runCli(root, ['publish', 'lib'])).toMatchObject({ code: 0, stderr: '' });
  for (const [command, line] of [
    ['publish', 'Published "app"'],
    ['verify', 'app: same bytecode'],
    ['check', 'app: no errors'],
  ]) {
    const { code, stdout, stderr } = await runCli(root, [command]);
    expect([code, stdout]).toEqual([1, expect.stringContaining(line)]);
    expect(stderr.match(/template\/Move.toml:3:1/g)).toHaveLength(1);
  }
  writeFiles(root, { ...lib(2), 'app/Move.toml': '[package' });
  expect(await runCli(root, ['publish', 'lib'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('app/Move.toml'),
  });
  expect(packagesOn(node)).toHaveLength(2);
});

test("it goes on from the Sui CLI's file: what is unchanged stays, and what it cannot upgrade is published anew", async () => {
  const { node, root } = await published({ ...lib(1), ...app });
  const file = join(root, 'Pub.localnet.toml');
  const foreign = `[[published]]\nsource = { local = "/elsewhere" }\npublished-at = "${id('0xe2')}"\noriginal-id = "${id('0xe1')}"\nversion = 2\ntoolchain-version = "1.60.0"\n`;
  const text = `${readFileSync(file, 'utf8').replace(/chain-id = .*/, `chain-id = "${node.ledger.chainId}"`)}\n${foreign}`;
  writeFiles(root, { 'Pub.localnet.toml': text.replace('"testnet"', '"mainnet"') });
  const before = recordOf(root, 'app');
  const cap = node.ledger.objects.get(before.cap);
  node.ledger.addObject(before.cap, cap.type, cap.content, '0xb0b');
  expect((await runCli(root, ['publish'])).stdout).toMatch(/"app" is up to date/);

  writeFiles(root, { 'app/sources/app.move': 'module app::app; public fun g(): u64 { lib::lib::f() + 1 }' });
  expect((await runCli(root, ['publish'])).stdout).toMatch(/Published "app" anew.*our key does not hold its cap/);
  expect(readFileSync(file, 'utf8')).toContain(foreign);
  expect(readPub(root)['build-env']).toBe('mainnet');
  expect(packagesOn(node)).toHaveLength(3);
});

test('a package that the chain has is used, whichever record says so, and one that it lacks is published', async () => {
  const node = await startNode('localnet');
  const known = id('0x11b');
  // This links the framework, so its dependents must, though they do not use it.
  node.ledger.addPackage(known, await compileSource('module lib::lib; public fun f(): u64 { 1 }', { lib: known }));
  const given = (packageId) =>
    `[packages]\napp = "app"\nlib = { local = "lib", ids.localnet.packageId = "${packageId}" }`;
  const root = createApp({ ...lib(2), ...app, ...configFor(node, given(known)) });
  expect((await runCli(root, ['publish'])).stderr).toContain('so edits to it are not published');
  expect(Object.keys(packagesOn(node).at(-1).linkage)).toContain(known);
  writeFiles(root, configFor(node, given('0xdead')));
  expect(await runCli(root, ['publish'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no package. Remove'),
  });

  const stale = createApp({
    ...lib(1),
    'lib/Published.toml': publishedToml({ localnet: id('0xdead') }),
    ...configFor(node),
  });
  expect((await runCli(stale, ['publish'])).stdout).toContain('Published "lib" on localnet, which did not have it');
});

test('a newer Pub file of a chain that is gone does not hide the ids, and a package of tests only is passed over', async () => {
  const { root } = await published({
    ...lib(1),
    ...barePackage('checks', {}),
    'checks/tests/t.move': '#[test_only] module checks::t;',
  });
  const { id: current } = recordOf(root, 'lib');
  const old = readFileSync(join(root, 'Pub.localnet.toml'), 'utf8').replaceAll(current, id('0xdead'));
  writeFiles(root, { 'lib/Pub.localnet.toml': old.replace(/chain-id = .*/, 'chain-id = "0badc0de"') });
  expect((await runCli(root, ['publish'])).stdout).toContain(`is up to date on localnet: ${current}`);
  expect((await runCli(root, ['status'])).stdout).toContain(current);
});

test('after a kill at any request, the Pub file is usable and the next run finishes the work', async () => {
  const { node, root } = await published({ ...lib(0), ...app });
  const first = [recordOf(root, 'lib').id, recordOf(root, 'app').id];
  const steps = [
    ['SimulateTransaction', 1],
    ['ExecuteTransaction', 1],
    ['GetTransaction', 1],
    ['GetTransaction', 2],
  ];
  for (const [index, [method, count]] of steps.entries()) {
    writeFiles(root, lib(index + 1));
    const child = spawn(process.execPath, [CLI, 'publish'], { cwd: root, env: childEnvironment(), stdio: 'ignore' });
    let seen = 0;
    const spy = vi.spyOn(node.requests, 'push').mockImplementation((path) => {
      if (path.endsWith(`/${method}`) && ++seen === count) child.kill('SIGKILL');
    });
    expect((await once(child, 'exit'))[1]).toBe('SIGKILL');
    spy.mockRestore();
    expect(readPub(root).published.map((record) => record['published-at'])).toEqual(first);
  }
  const sent = packagesOn(node).length;
  expect((await runCli(root, ['publish'])).code).toBe(0);
  expect(packagesOn(node)).toHaveLength(sent);
  expect([recordOf(root, 'lib'), recordOf(root, 'app')]).toMatchObject([
    { originalId: first[0], version: 4, id: packagesOn(node).at(-2).id },
    { originalId: first[1], id: packagesOn(node).at(-1).id },
  ]);
});

test('a setup that did not finish runs in the next command, with the options and aliases of the Vite config', async () => {
  const node = await startNode('localnet');
  scriptGame(node);
  const options = {
    network: 'dev',
    networks: { dev: { url: `${node.url}/graphql`, transport: 'graphql', faucet: node.faucetUrl } },
    publish: { setup: 'move.setup.ts' },
  };
  const { root } = createGame({
    'vite.config.js': `import move from 'vite-plugin-sui-move';
      export default { resolve: { alias: { run: 'vite-plugin-sui-move/runtime' } }, plugins: [move(${JSON.stringify(options)})] };`,
    'move.setup.ts': 'export default () => process.exit(3);',
  });
  expect(await runCli(root, ['publish'])).toMatchObject({ code: 3 });
  writeFiles(root, { 'move.setup.ts': 'export default () => new Promise(() => {});' });
  expect((await runCli(root, ['publish'], { MOVE_SETUP_TIMEOUT: '0.2' })).stderr).toContain('it ran over 0.2 s');
  writeFiles(root, { 'move.setup.ts': SETUP.replace('vite-plugin-sui-move/runtime', 'run') });
  expect(await runCli(root, ['publish'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('setup module has run'),
  });
  expect(node.ledger.executed.filter(({ commands }) => JSON.stringify(commands).includes('create'))).toHaveLength(1);
  expect(readPub(root, 'dev').published).toHaveLength(1);
});

test('mainnet and testnet are refused by chain id, before the faucet is asked, and a missing node gets advice', async () => {
  for (const chain of ['mainnet', 'testnet']) {
    const node = await startNode('localnet', { chainId: CHAIN_IDS[chain] });
    const root = createApp({ ...lib(1), ...configFor(node, '', 'sandbox') });
    expect(await runCli(root, ['publish'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`serves ${chain}`),
    });
    expect(node.requests).toEqual([expect.stringContaining('GetServiceInfo')]);
    expect(existsSync(join(root, 'Pub.sandbox.toml'))).toBe(false);
  }
  const root = createApp({ ...lib(1), ...configFor(await startNode('localnet', { isListening: false })) });
  expect(await runCli(root, ['publish'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('sui start --with-faucet'),
  });
});

test('verify works on any network, from interfaces alone where there is no compiler, and says what is not there', async () => {
  const { node, root: first } = await published({ ...lib(1, 'public struct S {}'), ...app });
  const [libId, appId] = [recordOf(first, 'lib').id, recordOf(first, 'app').id];
  node.ledger.chainId = CHAIN_IDS.mainnet;
  const unasked = await startNode();
  const config = (more = '') => ({
    'move-bindings.toml': `${more}\n[networks]\nmainnet.url = "${node.url}"\ntestnet.url = "${unasked.url}"`,
  });
  const root = createApp({
    ...lib(1, 'public struct S {}'),
    ...app,
    ...barePackage('example', { m: '' }),
    'lib/Published.toml': publishedToml({ mainnet: libId, testnet: [id('0xb2'), id('0xb1')] }),
    'app/Published.toml': publishedToml({ mainnet: appId }),
    ...config(),
  });
  const verify = (...names) => runCli(root, ['verify', ...names, '--network', 'mainnet']);
  expect(await verify()).toMatchObject({
    code: 0,
    stdout: `app: same bytecode (${appId} on mainnet)\nexample: not published on mainnet\nlib: same bytecode (${libId} on mainnet)\n`,
  });
  expect((await verify('example')).code).toBe(1);

  writeFiles(root, { ...lib(2, 'public struct S {}'), ...config('compile = false') });
  expect(await verify('lib')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/same interface.*\n.*not compared/),
  });
  writeFiles(root, lib(1, 'public struct S {} public fun h() {}'));
  expect(await verify('lib')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/pending.*\n.*lib::h was added/),
  });
  writeFiles(root, { 'lib/Published.toml': publishedToml({ mainnet: id('0xdead') }) });
  expect(await verify('lib')).toMatchObject({ code: 1, stderr: expect.stringContaining('no such package') });
  expect(unasked.requests).toEqual([]);
});
