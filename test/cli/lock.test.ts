import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { idsOf } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, createFolder, FIXTURES, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { createRepository } from '../support/git.ts';
import { dependencies, gitLine } from '../support/graphs.ts';
import { startNode } from '../support/node/server.ts';

const versioned = (name, version, tail) => movePackage(name, name, { m: `const VERSION: u8 = ${version};` }, tail);
const lockIn = (root) => readFileSync(`${root}/move-bindings.lock`, 'utf8');
const appListing = (...lines) => createApp({ 'move-bindings.toml': `[packages]\n${lines.join('\n')}\n` });

async function succeed(root, args, env) {
  const { code, stdout, output } = await runCli(root, args, env);
  expect(code, output).toBe(0);
  return stdout;
}

test('update fetches and reports a package that shares its pin with the one that is named', async () => {
  const repository = createRepository({ ...versioned('a', 1), ...versioned('b', 1), ...versioned('c', 1) });
  const root = appListing(gitLine('a', repository), gitLine('b', repository), 'p = "p"');
  writeFiles(root, {
    ...versioned('p', 1, dependencies(gitLine('c', repository))),
    'src/main.ts': "import 'move:c/m';",
  });
  await succeed(root, ['sync']);
  repository.commit({ ...versioned('a', 2), ...versioned('b', 2), ...versioned('c', 2) });
  const report = await succeed(root, ['update', 'a']);
  expect(report.match(/^\w+:$|(?<=\+ m::VERSION.*= )\d/gm)).toEqual(['a:', '2', 'b:', '2', 'c:', '2']);
  for (const name of ['b', 'c'])
    expect(readFileSync(`${root}/.move-bindings/types/${name}/m.d.ts`, 'utf8')).toContain('= 2');
});

test('a process keeps the pins that another has added since it read the lock', async () => {
  const [ours, theirs] = [createRepository(versioned('ours', 1)), createRepository(versioned('theirs', 1))];
  const root = createApp(versioned('p', 1, dependencies(gitLine('ours', ours))));
  const { server } = await startDevServer(root, { offline: false, dts: false }, { server: { watch: null } });
  await server.ssrLoadModule('move:p/m');
  await succeed(writeFiles(root, { 'move-bindings.toml': `[packages]\n${gitLine('theirs', theirs)}` }), ['sync']);
  await server.ssrLoadModule('move:ours/m');
  expect([ours, theirs].map(({ head }) => lockIn(root).includes(head))).toEqual([true, true]);
});

test('remove with a cold cache keeps the pins that may still be needed', async () => {
  const deep = createRepository(versioned('deep', 1));
  const kept = createRepository(versioned('kept', 1, dependencies(gitLine('deep', deep))));
  const root = appListing(gitLine('kept', kept), gitLine('gone', createRepository(versioned('gone', 1))));
  await succeed(root, ['update']);
  expect(await succeed(root, ['remove', 'gone'], { MOVE_BINDINGS_CACHE: createFolder() })).toContain('Its pins stay');
  expect([kept, deep].map(({ head }) => lockIn(root).includes(head))).toEqual([true, true]);
});

test('a change to the lock reaches a running dev server', async () => {
  const repository = createRepository(versioned('lib', 1));
  const root = writeFiles(appListing(gitLine('lib', repository)), { 'main.js': acceptingMain('move:lib/m') });
  const client = await openClient(
    await startDevServer(root, { offline: false }, { optimizeDeps: { noDiscovery: true } }),
  );
  expect(client.code).toContain('VERSION = 1');
  repository.commit(versioned('lib', 2));
  await succeed(root, ['update']);
  await eventually(async () => expect(client.updates().length > 0 && (await client.load())).toContain('VERSION = 2'));
});

test.for([
  ['localnet', false],
  ['devnet', true],
])('the origins of types on %s are pinned: %s', async ([network, isPinned]) => {
  const node = await startNode(network);
  const { old } = JSON.parse(readFileSync(join(FIXTURES, 'bytecode.json'), 'utf8'));
  node.ledger.addPackage('0xb2', old);
  const root = createFolder({
    ...versioned('p', 1),
    'p/Published.toml': publishedToml({ [network]: ['0xb2', '0xb1'] }),
  });
  await idsOf('p', { root, offline: false, network, networks: { [network]: node.endpoint() } });
  expect([node.requests.length > 0, existsSync(`${root}/move-bindings.lock`)]).toEqual([true, isPinned]);
});

test.for([
  ['acme.sui/app', '@acme/app'],
  ['team.acme.sui/app', 'team@acme/app'],
])('the registry name %s is asked for as %s, which is how the registry keys its reply', async ([mvr, key]) => {
  const [testnet, mainnet] = [await startNode('testnet'), await startNode('mainnet')];
  testnet.ledger.addPackage('0xb1', JSON.parse(readFileSync(join(FIXTURES, 'bytecode.json'), 'utf8')).old);
  testnet.ledger.names[key] = '0xb1';
  const networks = { testnet: testnet.endpoint(), mainnet: mainnet.endpoint() };
  expect(await idsOf('app', { root: createFolder(), offline: false, networks, packages: { app: { mvr } } })).toEqual({
    testnet: '0xb1',
  });
});
