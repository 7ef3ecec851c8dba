import { existsSync, globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import move from 'vite-plugin-sui-move';
import { expect, onTestFinished, test, vi } from 'vitest';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, writeFiles } from '../support/files.ts';
import { CHAIN_IDS } from '../support/node/ledger.ts';
import { startNode } from '../support/node/server.ts';
import {
  barePackage,
  createGame,
  localDependency,
  packagesOn,
  publishingTo,
  readPub,
  recordOf,
  SETUP,
  scriptGame,
} from './app.ts';

const version = (value, more = '') => barePackage('p', { m: `public fun f(): u64 { ${value} } ${more}` });
const createSimpleApp = () => createApp({ ...version(1), 'main.js': acceptingMain('move:p/m') });

async function open(root, options, config) {
  const dev = await startDevServer(root, options, { optimizeDeps: { noDiscovery: true }, ...config });
  const page = await openClient(dev);
  return {
    ...dev,
    page,
    expectOverlay: (pattern) => eventually(() => expect(page.overlay()?.message).toMatch(pattern)),
    /** Waits for that version of the package to be recorded, and to be what the page gets. */
    expectVersion: (folder, number) =>
      eventually(async () => {
        const record = recordOf(root, folder);
        expect(record?.version, dev.logs.join('\n')).toBe(number);
        expect(await page.load()).toContain(record.id);
        expect(page.overlay()).toBeUndefined();
        return record;
      }),
  };
}

const openGame = (root, node, publish) => {
  writeFiles(root, { 'main.js': acceptingMain('move:game/counter') });
  return open(root, publishingTo(node, publish));
};

test('bindings do not wait for the node, and of the saves made meanwhile only the last is published', async () => {
  const node = await startNode('localnet');
  const root = createSimpleApp();
  const app = await open(root, publishingTo(node));
  await app.expectVersion('p', 1);

  const held = [];
  const spy = vi.spyOn(node.requests, 'push').mockImplementation((path) => {
    if (path.endsWith('SimulateTransaction')) node.faults.push((response) => held.push(response));
  });
  for (const step of [2, 3, 4]) {
    writeFiles(root, version(step, `public fun step${step}() {}`));
    await eventually(async () => expect(await app.page.load()).toContain(`step${step}`));
    await eventually(() => expect(held).not.toEqual([]));
  }
  spy.mockRestore();
  for (const response of held) response.writeHead(503).end();
  await app.expectVersion('p', 2);
  expect(app.logs.filter((line) => line.includes('Upgraded'))).toEqual([expect.stringContaining('m::step4 was added')]);
  expect(packagesOn(node)).toHaveLength(2);
});

test('a compile error, or a package that is too large, shows its cause and keeps the ids', async () => {
  const node = await startNode('localnet');
  const root = createSimpleApp();
  const app = await open(root, publishingTo(node));
  const first = await app.expectVersion('p', 1);
  writeFiles(root, version('true'));
  await app.expectOverlay(/E04007/);
  const large = (name) => `public fun ${name}(): vector<u8> { b"${name.repeat(60_000)}" }`;
  writeFiles(root, version(1, large('a') + large('b')));
  await app.expectOverlay(/"p" is too large to publish: its size is 120\d{3} bytes, and Sui's limit is 102400/);
  expect(recordOf(root, 'p')).toEqual(first);
  writeFiles(root, version(2));
  await app.expectVersion('p', 2);
  expect(node.ledger.executed.filter(({ failure }) => failure)).toEqual([]);
});

test('a dependency and its dependent change ids together, or not at all', async () => {
  const node = await startNode('localnet');
  const lib = (fields) => barePackage('lib', { lib: `public struct S has drop { ${fields} } public fun f() {}` });
  const { root } = createGame(
    { ...lib('a: u8'), 'game/sources/user.move': 'module game::user; public fun g() { lib::lib::f() }' },
    localDependency('lib'),
  );
  const app = await openGame(root, node);
  await app.expectVersion('game', 1);
  const before = readPub(root);

  writeFiles(root, barePackage('lib', { lib: 'public fun renamed() {}' }));
  await app.expectOverlay(/E03003/);
  expect(packagesOn(node)).toHaveLength(2);

  // The code of an `assert!` that has none, on line 6.
  node.ledger.onInit = () => ({ abort: { raw: 0xc0ff_0006_ffff_ffffn } });
  writeFiles(root, lib('a: u8, b: u8'));
  await app.expectOverlay('"game" was not published, as its init aborted in counter::init with an assertion on line 6');
  expect(app.page.overlay().loc).toMatchObject({ file: join(root, 'game/sources/counter.move'), line: 6 });
  expect(readPub(root)).toEqual(before);

  node.ledger.onInit = () => ({});
  writeFiles(root, { 'game/sources/user.move': 'module game::user; public fun h() { lib::lib::f() }' });
  await eventually(() => expect(readPub(root)).not.toEqual(before));
  expect([recordOf(root, 'lib').id, recordOf(root, 'game').id]).toEqual(
    packagesOn(node)
      .slice(2)
      .map(({ id }) => id),
  );
});

test.for([
  ['refusing', /The faucet at .* refused \(HTTP 500\): \w+/],
  ['limited', /too many requests.*429/],
  ['overloaded', /refused \(HTTP 503\): \w+/],
])('a faucet that is %s shows why, and the next save tries again', async ([mode, cause]) => {
  const node = await startNode('localnet');
  node.faucet.mode = mode;
  const root = createSimpleApp();
  const app = await open(root, publishingTo(node));
  await app.expectOverlay(cause);
  expect(app.page.overlay().message).not.toContain('undefined');
  node.faucet.mode = 'open';
  writeFiles(root, version(2));
  await app.expectVersion('p', 1);
});

test('with no node one line says how to start it, and a node that appears or starts afresh gets the package', async () => {
  const node = await startNode('localnet', { isListening: false });
  const root = createSimpleApp();
  const app = await open(root, publishingTo(node));
  const advice = () => app.logs.filter((line) => line.includes('sui start --with-faucet --force-regenesis'));
  await eventually(() => expect(advice()).toHaveLength(1));
  writeFiles(root, version(2, 'public fun more() {}'));
  await eventually(async () => expect(await app.page.load()).toContain('more'));
  expect(app.page.overlay()).toBeUndefined();
  await node.start();
  const first = await app.expectVersion('p', 1);
  expect(advice()).toHaveLength(1);

  const chain = readPub(root)['chain-id'];
  await node.restart();
  await eventually(() => expect(readPub(root)['chain-id']).not.toBe(chain));
  expect((await app.expectVersion('p', 1)).id).not.toBe(first.id);
  expect(readPub(root).published).toHaveLength(1);
});

test('a node that answers but fails a request shows that, and is tried again unasked', async () => {
  const node = await startNode('localnet');
  const spy = vi.spyOn(node.requests, 'push').mockImplementation((path) => {
    if (path.endsWith('ExecuteTransaction')) node.faults.push((response) => response.writeHead(403).end());
  });
  const app = await open(createSimpleApp(), publishingTo(node));
  await app.expectOverlay('access was refused (HTTP 403)');
  spy.mockRestore();
  await app.expectVersion('p', 1);
  expect(app.logs.join()).not.toContain('sui start');
});

test('two servers publish each change once, and one that restarts publishes nothing', async () => {
  const node = await startNode('localnet');
  const root = createSimpleApp();
  const apps = await Promise.all([open(root, publishingTo(node)), open(root, publishingTo(node))]);
  for (const app of apps) await app.expectVersion('p', 1);
  writeFiles(root, version(2));
  for (const app of apps) await app.expectVersion('p', 2);
  for (const app of apps) await app.server.close();

  node.requests.length = 0;
  const again = await open(root, publishingTo(node));
  // It has read the package and its cap.
  await eventually(() => expect(node.requests.filter((path) => path.endsWith('Objects')).length).toBeGreaterThan(1));
  writeFiles(root, version(3));
  await again.expectVersion('p', 3);
  expect(packagesOn(node).map(({ version }) => version)).toEqual([1, 2, 3]);
  expect(node.faucet.requests).toHaveLength(1);
});

test('an error in setup shows where it is, and setup runs again once it is saved', async () => {
  const node = await startNode('localnet');
  scriptGame(node);
  const broken = SETUP.replace('transaction: counter.create() });', "$&\n  throw new Error('No luck');");
  const { root, edit } = createGame({ 'move.setup.ts': broken });
  const app = await openGame(root, node, { setup: 'move.setup.ts' });
  const creations = () => node.ledger.executed.filter(({ commands }) => JSON.stringify(commands).includes('create'));
  await app.expectOverlay('The setup module failed: No luck');
  expect(app.page.overlay().loc).toMatchObject({ file: join(root, 'move.setup.ts'), line: 6 });
  expect(await app.page.load()).toContain(recordOf(root, 'game').id);

  edit({ more: '// A comment changes no bytecode.' });
  writeFiles(root, { 'move.setup.ts': 'export const notDefault = 1;' });
  await app.expectOverlay('its default export must be a function');
  expect(creations()).toHaveLength(1);
  writeFiles(root, { 'move.setup.ts': SETUP });
  await eventually(() => expect(app.logs.join('\n')).toContain('The setup module has run'));
  await app.expectVersion('game', 1);
  expect(creations()).toHaveLength(2);
});

test('a package that only setup imports is published first, and aliases work there', async () => {
  const node = await startNode('localnet');
  const root = createApp({
    ...version(1),
    ...barePackage('seed', { m: 'public fun plant() {}' }),
    ...barePackage('unused', { m: 'public fun f() {}' }),
    'main.js': acceptingMain('move:p/m'),
    'lib/send.ts': "export { execute } from 'vite-plugin-sui-move/runtime';",
    'setup.ts': `import { execute } from '~/send'; import { plant } from 'move:seed/m';
      export default (context) => execute({ ...context, transaction: plant() });`,
  });
  const app = await open(root, publishingTo(node, { setup: 'setup.ts' }), {
    resolve: { alias: { '~': join(root, 'lib') } },
  });
  await eventually(() => expect(app.logs.join('\n')).toContain('The setup module has run'));
  expect(readPub(root).published).toHaveLength(2);
  expect(node.ledger.transactions.at(-1)).toMatchObject([{ package: recordOf(root, 'seed').id, function: 'plant' }]);
});

test.for(['mainnet', 'testnet'])('a "localnet" that turns out to be %s gets no signature', async (chain) => {
  const node = await startNode('localnet');
  const root = createSimpleApp();
  const app = await open(root, publishingTo(node));
  const first = await app.expectVersion('p', 1);
  // The node changes at the last moment: after the round's first look, as the transaction is built.
  vi.spyOn(node.requests, 'push').mockImplementation((path) => {
    if (path.endsWith('SimulateTransaction')) node.ledger.chainId = CHAIN_IDS[chain];
  });
  writeFiles(root, version(2));
  await app.expectOverlay(`serves ${chain}, and publishing never signs on mainnet or testnet`);
  expect(packagesOn(node)).toHaveLength(1);
  expect(recordOf(root, 'p')).toEqual(first);
});

test('the key is private to the user, and is never served or logged, even from a cache in the app', async () => {
  const node = await startNode('localnet');
  const root = createSimpleApp();
  vi.stubEnv('MOVE_BINDINGS_CACHE', join(root, 'cache'));
  onTestFinished(() => vi.unstubAllEnvs());
  const app = await open(root, publishingTo(node));
  await app.expectVersion('p', 1);
  const holdsKey = (path) =>
    statSync(join(root, path)).isFile() && readFileSync(join(root, path)).includes('suiprivkey');
  const [path, ...copies] = globSync('{cache,.move-bindings}/**', { cwd: root }).filter(holdsKey);
  expect(copies).toEqual([]);
  expect(statSync(join(root, path)).mode & 0o777).toBe(0o600);
  for (const base of [
    `/${path}`,
    `/@fs${root}/${path}`,
    `/@id/${root}/${path}`,
    `/${path.replace('.key', '%2Ekey')}`,
  ]) {
    for (const query of ['', '?raw', '?import&raw', '?import&inline']) {
      expect((await fetch(app.url + base + query)).status, base + query).toBe(403);
    }
  }
  expect(app.logs.join() + (await app.page.load())).not.toContain('suiprivkey');
});

test('a build, an offline server and a server without the compiler ask the node nothing', async () => {
  const node = await startNode('localnet');
  const root = createSimpleApp();
  const lib = { entry: 'main.js', formats: ['es'] };
  await build({ root, configFile: false, logLevel: 'silent', plugins: [move(publishingTo(node))], build: { lib } });
  const offline = await open(root, { ...publishingTo(node), offline: true });
  await eventually(() => expect(offline.logs.join()).toContain('Nothing is published, as "offline" is on'));
  const uncompiled = await open(root, { ...publishingTo(node), compile: false });
  await uncompiled.expectOverlay('Publishing needs the compiler');
  expect(node.requests).toEqual([]);
  expect(existsSync(join(root, 'Pub.localnet.toml'))).toBe(false);
});
