import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundle } from '../support/bindings.ts';
import { acceptingMain, eventually, openClient, startDevServer } from '../support/dev-server.ts';
import { createApp, id, movePackage, publishedToml, writeFiles } from '../support/files.ts';
import { startNode } from '../support/node/server.ts';
import { localDependency } from './app.ts';

const SOURCE = `use sui::{coin::Coin, table::Table};
public struct Store<phantom T> has key { id: UID, prices: Table<std::string::String, money::money::Price>, mark: Mark }
public struct Mark() has store;
public enum Kind has copy, drop { Plain, Sized(u8), Named { name: vector<u8> } }
public fun buy<T: drop + store>(_store: &mut Store<T>, _coin: Coin<T>, _ctx: &mut TxContext): Option<Kind> { abort 0 }
public fun old() {}
entry fun ping() {}
fun hidden(): u8 { 1 }`;

const shop = (source) => movePackage('shop', 'shop', { store: source }, `[dependencies]\n${localDependency('money')}`);
const FILES = {
  ...shop(SOURCE),
  ...movePackage('money', 'money', { money: 'public struct Price(u64) has store;' }),
  'shop/Published.toml': publishedToml({ testnet: id('0x5a') }),
  'money/Published.toml': publishedToml({ testnet: id('0x5b') }),
  'main.js': acceptingMain('move:shop/store'),
};

async function open(node, more = {}, files = {}) {
  const root = createApp({ ...FILES, ...files });
  const options = { offline: false, networks: { testnet: node.endpoint() }, ...more };
  const dev = await startDevServer(root, options, { optimizeDeps: { noDiscovery: true } });
  const page = await openClient(dev);
  return { root, options, page, said: () => dev.logs.filter((line) => line.includes('[move]')) };
}

test('it says once what a call or a read would trip on, and nothing of what they would not', async () => {
  const node = await startNode();
  await node.deploy(FILES);
  const { root, said } = await open(node);
  await eventually(() => expect(node.requests).toHaveLength(2));
  const harmless = SOURCE.replace('{ 1 }', '{ 2 }')
    .replace('_coin', '_payment')
    .replace('public fun old() {}', 'fun more() {}');
  const withField = harmless.replace('mark: Mark', 'mark: Mark, fee: u64');
  writeFiles(root, shop(withField));
  const heading = '[move] The source of "shop" is not what is published on testnet. Calls and reads will trip on this:';
  await eventually(() => expect(said()).toEqual([`${heading}\n  the field store::Store.fee was added`]));

  writeFiles(root, shop(`${withField.replace('ping()', 'ping(_n: u8)')} public fun sell() {}`));
  await eventually(() => expect(said()).toHaveLength(2));
  expect(said()[1]).toBe(
    `${heading}\n  the parameters of store::ping changed from () to u8\n  the function store::sell was added`,
  );
  expect(node.requests).toHaveLength(2);
  expect(existsSync(join(root, 'move-bindings.lock'))).toBe(false);
});

test("it notices an id that the chain lacks, and a dependency's new publication", async () => {
  const node = await startNode();
  await node.deploy(FILES);
  const { said } = await open(node, {}, { 'money/Published.toml': publishedToml({ testnet: id('0xdead') }) });
  await eventually(() => expect(said()).toHaveLength(2));
  expect(said().join()).toMatch(/"money" has the id 0x0+dead on testnet, where there is no such package/);
  expect(said().join()).toContain('the type of store::Store.prices changed to a namesake');
});

test('it is silent when the node fails, and asks nothing when offline or in a build', async () => {
  const [unasked, failing] = [await startNode(), await startNode()];
  failing.faults.push(...Array(20).fill((response) => response.writeHead(403).end()));
  const offline = await open(unasked, { offline: true });
  await bundle("export * from 'move:shop/store';", { ...offline.options, offline: false, root: offline.root });
  const unreached = await open(failing);
  await eventually(() => expect(failing.requests).toHaveLength(2));
  writeFiles(unreached.root, shop(`${SOURCE} public fun sell() {}`));
  await eventually(() => expect(failing.requests).toHaveLength(4));
  expect([unasked.requests, offline.said(), unreached.said()]).toEqual([[], [], []]);
  expect(unreached.page.overlay()).toBeUndefined();
});
