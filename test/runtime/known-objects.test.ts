import { Transaction } from '@mysten/sui/transactions';
import { execute, view } from 'vite-plugin-sui-move/runtime';
import { beforeAll, describe, expect, test } from 'vitest';
import { configFor, createGame, SETUP, scriptGame } from '../publish/app.ts';
import { buildError, importBindings } from '../support/bindings.ts';
import { runCli } from '../support/cli.ts';
import { createApp, createFolder, id } from '../support/files.ts';
import { startNode, TRANSPORTS } from '../support/node/server.ts';
import { importShop, SHOP_FILES, SHOP_PACKAGES, startShopNode } from '../support/shop.ts';
import { checkedCommands, commandsOf, describeCommands, kept, transactionWith } from '../support/transactions.ts';

const SUI = '0x2::sui::SUI';
const OBJECTS = {
  testnet: { 'shop::store::Store<0x2::sui::SUI>': '0x51', 'money::gold::Bar': '0xb7' },
  mainnet: {
    'shop::store::Store<sui::sui::SUI>': '0x53',
    'shop::store::Store< money::gold::GOLD >': '0x52',
    '0x2::coin::TreasuryCap<0x3d::gold::GOLD>': '0xca',
  },
  localnet: { 'shop::store::Store<0x2::sui::SUI>': 'auto' },
};

let [shop, store, gold, coin] = [];
beforeAll(async () => {
  ({ shop, store, gold, coin } = await importShop({ objects: OBJECTS }));
});

/** On mainnet the known store of SUI is not the one at 0x51. */
async function startMainnet() {
  const node = await startShopNode('mainnet');
  node.ledger.addObject('0x53', `0x3a::store::Store<${SUI}>`, undefined, 'shared');
  return node;
}

const price = (more = {}) => store.price({ typeArguments: [SUI], arguments: { name: '', ...more } });
const priceOf = (objectId) => `0x3b::store::price<${SUI}>(${objectId}, #00)`;
const objectsIn = ({ inputs }) => inputs.flatMap((input) => input.Object?.SharedObject.objectId ?? []);

describe.for(TRANSPORTS)('over %s', (transport) => {
  test("a call, a view and `get` have the object on the client's network", async () => {
    const node = await startMainnet();
    const client = node.client(transport);
    const built = await node.check(transactionWith(price()), { client });
    expect(describeCommands(built)).toEqual([priceOf('0x53')]);
    expect(objectsIn(built)).toEqual([id('0x53')]);
    node.ledger.onCall = ({ arguments: [{ bytes }] }) => ({ returns: [Uint8Array.of(bytes[31], 0, 0, 0, 0, 0, 0, 0)] });
    expect(await view(client, price())).toBe(0x53n);
    expect((await store.Store(gold.GOLD).get({ client })).objectId).toBe(id('0x52'));
    expect((await store.Store(SUI).get({ client, objectId: '0x51' })).objectId).toBe(id('0x51'));
  });
});

test('type arguments pick the object, whichever way each side spells them', async () => {
  const node = await startMainnet();
  node.ledger.addObject('0xca', '0x2::coin::TreasuryCap<0x3d::gold::GOLD>');
  const changes = [gold.GOLD, '0x3d::gold::GOLD', `${id('0x2')}::sui::SUI`].map((type) =>
    kept(store.change({ typeArguments: [type] })),
  );
  const commands = await checkedCommands(node, ...changes, coin.totalSupply({ typeArguments: [gold.GOLD] }));
  expect(commands.flatMap((command) => /\((\w+)\)$/.exec(command)?.[1] ?? [])).toEqual([
    '0x52',
    '0x52',
    '0x53',
    '0xca',
  ]);
});

test.for([
  ['the same object, later', [undefined, '0x53'], ['0x53', '0x53']],
  ['the same object, earlier', ['0x53', undefined], ['0x53', '0x53']],
  ["the default network's id, which is another object here", [undefined, '0x51', undefined], ['0x53', '0x51', '0x53']],
])('a given argument wins, and each object is one input: %s', async ([, given, expected]) => {
  const node = await startMainnet();
  const built = await node.check(transactionWith(...given.map((store) => price({ store }))));
  expect(describeCommands(built)).toEqual(expected.map(priceOf));
  expect(objectsIn(built).sort()).toEqual([...new Set(expected)].sort().map(id));
});

test('one transaction is right for each client in turn, and a call may name its network', async () => {
  const tx = transactionWith(price(), price({ store: '0x53' }));
  for (const [network, expected] of [
    ['mainnet', '0x53'],
    ['testnet', '0x51'],
    ['mainnet', '0x53'],
  ]) {
    const data = Transaction.from(await tx.toJSON({ client: (await startNode(network)).client() })).getData();
    expect(describeCommands(data).map((command) => /\((\w+)/.exec(command)[1])).toEqual([expected, '0x53']);
    expect(data.inputs).toHaveLength(expected === '0x53' ? 3 : 4);
  }
  const options = { network: 'mainnet', typeArguments: [SUI], arguments: { name: '' } };
  expect(commandsOf(store.price(options))).toEqual([priceOf('0x53')]);
});

test('a tuple needs every argument, and a misspelt key is not taken for a missing one', () => {
  expect(() => store.change({ typeArguments: [SUI], arguments: [] })).toThrow('expected an array of 1');
  expect(() => store.change({ typeArguments: [SUI], arguments: [undefined] })).toThrow('expected an object id');
  expect(() => price({ Store: '0x9' })).toThrow('argument store: expected a value, got the unknown key "Store"');
});

test('a network with no id, and an "auto" that finds none, are errors that name the type', async () => {
  const [testnet, localnet] = [(await startNode('testnet')).client(), (await startNode('localnet')).client()];
  const missing = `No object of type shop::store::Store<${id('0x7d')}::gold::GOLD> is known on testnet`;
  const tx = transactionWith(store.change({ typeArguments: [gold.GOLD] }));
  await expect(tx.toJSON({ client: testnet })).rejects.toThrow(missing);
  await expect(store.Store(gold.GOLD).get({ client: testnet })).rejects.toThrow(missing);
  expect(() => commandsOf(store.change({ network: 'testnet', typeArguments: [gold.GOLD] }))).toThrow(missing);
  await expect(view(localnet, price())).rejects.toThrow(
    `shop::store::Store<${id('0x2')}::sui::SUI> is "auto" on localnet, but publishing has created none`,
  );
});

describe("the extension's objects", () => {
  test('outrank the option, for that client alone', async () => {
    const node = await startMainnet();
    node.ledger.addObject('0xb1', '0x3d::gold::Bar');
    const base = node.client();
    const objects = {
      'shop::store::Store<sui::sui::SUI>': '0x51',
      'money::gold::Bar': '0xb1',
      'shop::store::Item': '0x17',
    };
    node.ledger.addObject('0x17', '0x3a::store::Item');
    const client = base.$extend(shop.default({ objects }));
    const storeIn = async (by) => objectsIn(await node.check(transactionWith(price()), { client: by }));
    expect([await storeIn(client), await storeIn(base)]).toEqual([[id('0x51')], [id('0x53')]]);
    expect((await store.Item.get({ client })).objectId, 'the option does not name it').toBe(id('0x17'));
    expect((await gold.Bar.get({ client })).objectId).toBe(id('0xb1'));
    expect((await client.shop.bcs.store.Store(SUI).get({ client: base })).objectId).toBe(id('0x51'));
    const { transaction } = await execute({ client, signer: node.account(), transaction: price() });
    expect(objectsIn(transaction)).toEqual([id('0x51')]);
  });

  test('are checked', async () => {
    const client = (await startNode()).client();
    const extend = (objects) => () => client.$extend(shop.default({ objects }));
    for (const type of ['shop::store::Shop', 'shop::store::Receipt', 'shpo::store::Item', 'money::gold::Barr'])
      expect(extend({ [type]: '0x1' })).toThrow(`got "${type}"`);
    expect(extend({ 'shop::store::Item': 'auto' })).toThrow('objects["shop::store::Item"]: expected an object id');
  });
});

test.for([
  ['shop::store::Itme', '0x1', 'names an unknown type: shop::store has no type "Itme". Did you mean "Item"?'],
  ['shop::stor::Item', '0x1', 'names an unknown type: "shop" has no module "stor".'],
  ['shpo::store::Item', '0x1', 'names a package that cannot be had.'],
  ['shop::store::Receipt', '0x1', 'names no object: Receipt lacks the ability key.'],
  ['shop::store::Store', '0x1', 'gives Store 0 type arguments, but it takes 1.'],
  ['shop::store::Store<money::gold::GLOD>', '0x1', 'names an unknown type: money::gold has no type "GLOD".'],
  ['0x7a::store::Item', '0x1', 'must begin with the name of a package'],
  ['shop::store::Store<u8', '0x1', 'must be a type, such as'],
  ['shop::store::Item', 'Auto', 'must be an object\'s id or "auto", not "Auto".'],
])('the option refuses %s = %s', async ([type, objectId, message]) => {
  const options = {
    root: createFolder(SHOP_FILES),
    packages: SHOP_PACKAGES,
    objects: { testnet: { [type]: objectId } },
  };
  expect(await buildError('move:shop/store', options)).toContain(`The option "objects.testnet.${type}" ${message}`);
});

test('"auto" takes the one object that publishing created, and does not choose among several', async () => {
  const node = await startNode('localnet');
  scriptGame(node);
  const objects = '[objects.localnet]\n"game::counter::Registry" = "auto"\n"game::counter::Counter" = "auto"';
  const { root } = createGame({
    ...configFor(node, `publish = { setup = "move.setup.ts" }\n${objects}`),
    'move.setup.ts': SETUP.replace(/^ {2}await execute.*$/m, '$&\n$&'),
  });
  const published = await runCli(root, ['publish']);
  expect(published.code, published.output).toBe(0);

  const { counter } = await importBindings({ counter: 'move:game/counter' }, { root });
  const client = node.client();
  const { objectId } = await counter.Registry.get({ client });
  await expect(view(client, counter.bump())).rejects.toThrow(
    /game::counter::Counter is "auto" on localnet, but publishing created 2: 0x\w+, 0x\w+\./,
  );
  expect(JSON.parse((await runCli(root, ['status', '--json'])).stdout).objects).toMatchObject([
    { type: 'game::counter::Registry', network: 'localnet', objectId },
    { objectId: null, from: expect.stringContaining('publishing created 2') },
  ]);
});

test('a lasting network has the objects of the deployment that is the default there', async () => {
  const manifest = `${SHOP_FILES['shop/Move.toml']}[environments]\ntestnet_alpha = "4c78adac"\n`;
  const published =
    '[published.testnet_alpha]\nchain-id = "4c78adac"\npublished-at = "0xaa"\noriginal-id = "0xaa"\nversion = 1';
  const { store } = await importShop({
    root: createFolder({
      ...SHOP_FILES,
      'shop/Move.toml': manifest,
      'shop/Published.toml': `${SHOP_FILES['shop/Published.toml']}\n${published}`,
    }),
    network: 'testnet_alpha',
    objects: { testnet_alpha: { [`shop::store::Store<${SUI}>`]: '0xa5' }, testnet: OBJECTS.testnet },
  });
  expect(commandsOf(store.change({ network: 'testnet', typeArguments: [SUI] }))).toEqual([
    `0xaa::store::change<${SUI}>(0xa5)`,
  ]);
});

test('`status` lists them', async () => {
  const root = createApp({
    ...SHOP_FILES,
    'move-bindings.toml':
      '[objects.testnet]\n"shop::store::Item" = "0x17"\n[objects.localnet]\n"shop::store::Item" = "auto"',
  });
  const { stdout } = await runCli(root, ['status'], { MOVE_OFFLINE: '1' });
  expect(stdout).toMatch(new RegExp(`shop::store::Item +testnet +${id('0x17')} +move-bindings.toml`));
  expect(stdout).toMatch(/shop::store::Item +localnet +no id +"auto": publishing created none/);
});
